"""Algorithm 1 from its first round to round T, and Theorem 1."""

from fractions import Fraction as F
from itertools import count

from hypothesis import event, given
from hypothesis import strategies as st

from persuasion import Overrides, algorithms, audit, learn, lemmas, strategies
from persuasion.numerics import Randomness
from persuasion.simulation import Truth, knowledge
from tests import formulas
from tests.properties.holding import hold, reaches
from tests.properties.settings import SEEDS, with_faint_signals
from tests.queries import LOOSE
from tests.simulation.test_learning import assert_learned
from tests.support import NoisyWorld, examples

LEARNABLE = strategies.learnable_instances(max_states=3, max_signals=3, exponent=4)
COARSE = Overrides(delta="1e-9", rho="1/10")
"""The paper's other constants follow from these, and a run takes a third of the queries."""


def biting_horizon(truth):
    """The first T, of every other power of ten, at which ρ < 10^-11. Theorem 1 then allows T/10."""
    known, horizons = truth.known, (10**k for k in count(50, 2))
    return next(T for T in horizons if algorithms.rho(known, T) < F(1, 10**11))


@reaches({"Theorem 1: regret": 1e-6, "Theorem 1: exploration rounds": 1e-6})
@examples(25 / 60)
@given(with_faint_signals(), SEEDS)
def test_theorem_1_holds_with_the_papers_own_constants_where_it_bites(instance, seed):
    truth = Truth(instance)
    run = learn(truth, T := biting_horizon(truth), seed)
    verdict = lemmas.theorem_1(
        truth, T, run.regret, exploration_rounds=run.exploration_rounds, scheme=run.scheme
    )
    names = ("gamma_min", "z_min", "p_min", "epsilon_m", "epsilon_h")
    accuracies = {name: getattr(run.parameters, name) for name in names}
    hold(verdict, lemmas.lemma_6(truth, run.scheme, **accuracies))
    assert verdict.bound < F(T, 10)
    event("an undetected signal", "yes" if len(run.signals) < instance.m else "no")
    assert_learned(instance, run)


@examples(1 / 30)
@given(strategies.learnable_instances(max_states=3, max_signals=2, exponent=2), SEEDS)
def test_every_lemma_holds_in_a_run_with_the_papers_own_constants(instance, seed):
    result = audit(instance, biting_horizon(Truth(instance)), seed)
    assert result.passed, result
    assert result.run.committed
    assert not any(check.vacuous for verdict in result.verdicts for check in verdict.checks)


@examples(1 / 6)
@given(LEARNABLE, strategies.horizons(min_exponent=10, max_exponent=30), SEEDS)
def test_wherever_round_T_comes_the_run_is_the_papers_algorithm(instance, T, seed):
    result = audit(instance, T, seed, overrides=COARSE)
    event("stopped in", str(result.run.stopped_in))
    assert result.passed, result


@given(LEARNABLE, strategies.horizons(min_exponent=25, max_exponent=300))
def test_theorem_1_rho_falls_as_the_fourth_root_of_T_but_for_logarithms(instance, T):
    known = knowledge(instance)
    now, later = algorithms.rho(known, T), algorithms.rho(known, T * 10**4)
    assert now / 10 < later <= now
    assert now == 1 or later < now / 9


@examples(0.25)
@given(strategies.instances(min_states=1, strict=True), strategies.horizons(max_exponent=9))
def test_a_short_run_stops_at_exactly_T(instance, T):
    run = learn(instance, T)
    assert 0 <= run.regret <= T
    if instance.theta_0 and instance.theta_1:
        assert (run.committed, run.exploration_rounds, run.scheme, run.scheme_value) == (
            False,
            T,
            None,
            None,
        )
        assert run.horizon_needed > T
        assert f"during {run.stopped_in}" in str(run)
    else:
        assert (run.committed, run.regret) == (True, 0)


@examples(0.5)
@given(
    strategies.learnable_instances(max_states=3, max_signals=3, exponent=2),
    st.integers(0, 999),
    st.sampled_from([0.02, 0.3, 1]),
    st.integers(0, 80),
)
def test_a_noisy_receiver_ends_the_learner_cleanly_within_its_budgets(
    instance, seed, share, honest
):
    world = NoisyWorld(instance, seed, share, honest)
    found = algorithms.learn_to_persuade(
        world, Randomness(seed), Overrides(**LOOSE, eta_sep="1e-6")
    )
    p, n, m = found.parameters, instance.n, instance.m
    crossing = 3 + m * formulas.halvings(4 * formulas.root(2) / p.eta_sep)
    assert (
        len(world.queries)
        <= crossing + len(found.crossings) * (2 + formulas.q_h(n, p.epsilon_h)) + 2
    )
    assert (found.scheme is None) != (found.failure is None)
    assert world.commitments == [found.scheme or ((1,),) * n]
    assert all(sum(row) == 1 and min(row) >= 0 for row in world.commitments[0])
