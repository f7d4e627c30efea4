"""What the properties share: strategies, a search to start from, and the hard places."""

from dataclasses import dataclass, replace
from fractions import Fraction as F
from functools import cached_property

from hypothesis import assume, event
from hypothesis import strategies as st

from persuasion import Instance, Overrides, algorithms, model, strategies
from persuasion.numerics import Randomness
from persuasion.simulation import SimulatedWorld, Truth
from tests import oracle

ANY = strategies.instances(min_states=1, max_actions=4, zeros=True)
BINARY = strategies.instances()
SMALL = strategies.instances(max_states=3, max_signals=3, max_actions=3, zeros=True)
SEEDS = st.integers(0, 999)
SHARES = st.fractions(F(1, 1000), 1, max_denominator=1000)
THIN = F(1, 1000)


def hard_places(instance, mu=None, p=None):
    """Those that an example reaches. Each is also an event in Hypothesis's statistics."""
    found = {}
    if mu is not None:
        live = (
            a for a in oracle.normals(instance) if any(x * y for x, y in zip(a, mu, strict=True))
        )
        found["a tie"] = any(oracle.dot(a, mu) == 0 for a in live)
    if p is not None:
        a0 = [x > y for x, y in zip(*instance.receiver_utility, strict=True)]
        masses = [(sum(r), oracle.dot(r, a0)) for r in oracle.signals(instance)]
        found["a light signal"] = any(mass < p.p_min for mass, _ in masses)
        found["an unbalanced signal"] = any(min(x, mass - x) < p.z_min * mass for mass, x in masses)
        found["a thin cell"] = p.gamma_min < THIN
    for place, is_reached in found.items():
        event(place, "yes" if is_reached else "no")
    return {place for place, is_reached in found.items() if is_reached}


@dataclass
class Search:
    """A learnable instance with parameters, against which one algorithm is run at a time."""

    instance: Instance
    p: algorithms.Parameters
    seed: int

    @cached_property
    def truth(self):
        return Truth(self.instance)

    def world(self):
        return SimulatedWorld(self.truth, 10**1000, Randomness(self.seed, [1]))

    def uniform(self):
        return Randomness(self.seed).uniforms(100)

    @cached_property
    def ends(self):
        line = algorithms.construct_search_line(self.truth.known, self.p.z_min, self.uniform())
        return line.mu_minus, line.mu_plus

    @cached_property
    def crossings(self):
        """Each signal that the line crosses, by the share of the way at which it does."""
        sides = ([oracle.dot(a, mu) for mu in self.ends] for a in oracle.normals(self.instance))
        return dict(sorted((u / (u - v), r) for r, (u, v) in enumerate(sides) if u > 0 > v))

    def at(self, t):
        return [(1 - t) * x + t * y for x, y in zip(*self.ends, strict=True)]

    @cached_property
    def pairs(self):
        """Around each heavy signal's crossing, a pair such as Find-Crossings may return."""
        step, signals = self.p.eta_sep / 24, oracle.signals(self.instance)
        heavy = ((t, r) for t, r in self.crossings.items() if sum(signals[r]) >= self.p.p_min)
        return {r: (self.at(t - step), self.at(t + 2 * step)) for t, r in heavy}


@st.composite
def searches(draw, max_states=3, max_signals=3):
    """δ is so small that no seeded example meets a failure that the paper allows."""
    instance = draw(
        strategies.learnable_instances(max_states=max_states, max_signals=max_signals, exponent=4)
    )
    if instance.m < max_signals and draw(st.booleans()):  # The strategy's own are seldom so light.
        faint = [max(row) * F(draw(st.integers(1, 9)), 10**6) for row in instance.private_scheme]
        rows = [
            [*(p * (1 - x) for p in row), x]
            for row, x in zip(instance.private_scheme, faint, strict=True)
        ]
        instance = replace(instance, private_scheme=rows, private_signals=None)
        assume(model.distinct_signals(instance).m == instance.m)
    overrides = Overrides(delta="1e-9", rho=draw(st.sampled_from([1, "1/10", "1/1000"])))
    p = algorithms.assign_parameters(Truth(instance).known, 10**9, overrides)
    hard_places(instance, p=p)
    return Search(instance, p, draw(SEEDS))


def l1(xs, ys):
    return sum(abs(x - y) for x, y in zip(xs, ys, strict=True))


def rebuilt(instance, **tables):
    """With other tables, and no names."""
    names = ("prior", "sender_utility", "receiver_utility", "private_scheme")
    return Instance(**{name: getattr(instance, name) for name in names} | tables)
