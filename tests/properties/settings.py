"""What the properties share: strategies, a search to start from, and the hard places."""

from dataclasses import dataclass, replace
from fractions import Fraction as F
from functools import cached_property

from hypothesis import assume, event
from hypothesis import strategies as st

from persuasion import Instance, Overrides, algorithms, model, strategies
from persuasion.numerics import Randomness
from persuasion.simulation import SimulatedWorld, Truth
from tests import formulas, oracle
from tests.properties.adversaries import WorstEstimate

ANY = strategies.instances(min_states=1, max_actions=4, zeros=True)
BINARY = strategies.instances()
SMALL = strategies.instances(max_states=3, max_signals=3, max_actions=3, zeros=True)
SEEDS = st.integers(0, 999)
SHARES = st.fractions(F(1, 1000), 1, max_denominator=1000)
ACCURACIES = st.builds(lambda x, k: F(x, 100 * 10**k), st.integers(10, 100), st.integers(0, 7))
SIGNS = st.sampled_from([1, -1])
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
    """A learnable instance with accuracies, against which one algorithm is run at a time.

    δ is so small that no seeded example meets a failure that the paper allows.
    """

    instance: Instance
    seed: int = 0
    z_min: F = F(1, 2)
    p_min: F = F(1, 100)
    epsilon_m: F = F(1, 100)
    epsilon_h: F = F(1, 100)
    eta_sep: F | None = None
    split: F = F(1, 3)
    """The share of the way through each of `pairs` at which its crossing lies."""
    corner: bool = False
    """Whether the line starts from corners, where the first state of each face has only x_min."""

    @cached_property
    def truth(self):
        return Truth(self.instance)

    @cached_property
    def p(self):
        names = ("z_min", "p_min", "epsilon_m", "epsilon_h", "eta_sep")
        overrides = Overrides(delta="1e-9", **{name: getattr(self, name) for name in names})
        return algorithms.assign_parameters(self.truth.known, 10**9, overrides)

    def given(self, *names):
        """δ and these parameters, as keywords for a check."""
        return {name: getattr(self.p, name) for name in (*names, "delta")}

    def world(self, listener=None):
        return SimulatedWorld(self.truth, 10**1000, Randomness(self.seed, [1]), listener=listener)

    def uniform(self):
        return Randomness(self.seed).uniforms(100)

    @cached_property
    def ends(self):
        uniform = (lambda: F(1, 10**9)) if self.corner else self.uniform()
        line = algorithms.construct_search_line(self.truth.known, self.p.z_min, uniform)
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
        width, signals = self.p.eta_sep / 8, oracle.signals(self.instance)
        heavy = ((t, r) for t, r in self.crossings.items() if sum(signals[r]) >= self.p.p_min)
        starts = {r: min(max(t - self.split * width, 0), 1 - width) for t, r in heavy}
        return {r: (self.at(t), self.at(t + width)) for r, t in starts.items()}


@st.composite
def with_faint_signals(draw, max_states=3, max_signals=3):
    """The strategy's own signals are seldom so light."""
    instance = draw(
        strategies.learnable_instances(max_states=max_states, max_signals=max_signals, exponent=4)
    )
    if instance.m < max_signals and draw(st.booleans()):
        faint = [max(row) * F(draw(st.integers(1, 9)), 10**6) for row in instance.private_scheme]
        rows = [
            [*(p * (1 - x) for p in row), x]
            for row, x in zip(instance.private_scheme, faint, strict=True)
        ]
        instance = replace(instance, private_scheme=rows, private_signals=None)
        assume(model.distinct_signals(instance).m == instance.m)
    return instance


@st.composite
def accuracies(draw, instance):
    """Each is drawn by itself. z_min and p_min often put a signal on the edge of a hypothesis."""
    signal = draw(st.sampled_from(oracle.signals(instance)))
    on_0 = oracle.dot(signal, [d > 0 for d in formulas.gaps(instance)]) / sum(signal)
    edges = st.sampled_from([1, F(1001, 1000), F(6, 5), 6])
    z_min = draw(ACCURACIES | edges.map(lambda x: x * min(on_0, 1 - on_0)).filter(bool))
    p_min = draw(ACCURACIES | edges.map(lambda x: x * sum(signal)))
    rest = {"epsilon_m": draw(ACCURACIES), "epsilon_h": draw(ACCURACIES)}
    return {"z_min": min(z_min, F(1, 2)), "p_min": min(p_min, F(1)), **rest}


@st.composite
def searches(draw, max_states=3, max_signals=3):
    instance = draw(with_faint_signals(max_states, max_signals))
    split = F(draw(st.integers(1, 63)), 64)
    search = Search(instance, draw(SEEDS), **draw(accuracies(instance)), split=split)
    hard_places(instance, p=search.p)
    return search


@st.composite
def estimates(draw):
    """The accuracies are small, so that Lemma 6 seldom allows a loss of 1."""
    instance = draw(with_faint_signals(max_signals=4))
    chosen = draw(accuracies(instance))
    chosen["epsilon_h"] *= Truth(instance).known.gamma_min * min(instance.prior) / 20
    chosen["epsilon_m"] /= 20
    kept = {name: x for name, x in chosen.items() if draw(st.booleans())}
    return WorstEstimate(instance, **kept, lean=draw(SIGNS))


def l1(xs, ys):
    return sum(abs(x - y) for x, y in zip(xs, ys, strict=True))


def rebuilt(instance, **tables):
    """With other tables, and no names."""
    names = ("prior", "sender_utility", "receiver_utility", "private_scheme")
    return Instance(**{name: getattr(instance, name) for name in names} | tables)
