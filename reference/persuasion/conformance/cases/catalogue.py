"""The test vectors' cases. Each is built to catch one mistake, and as few others as it can."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from persuasion.conformance.cases.building import game, rows
from persuasion.conformance.cases.case import Case, Op
from persuasion.files.instances import load_example
from persuasion.model.domain import Posterior
from persuasion.model.instance import Instance


@dataclass(frozen=True)
class Entry:
    name: str
    catches: str
    case: Case
    exact_only: bool = False
    """Float64 cannot be expected to pass it, so it is used only at tolerance 0."""


@cache
def catalogue() -> tuple[Entry, ...]:
    return (*_solving(), *_responding(), *_parameters(), *_learning())


def _solving() -> list[Entry]:
    def entry(name: str, catches: str, instance: Instance, exact_only: bool = False) -> Entry:
        return Entry(name, catches, Case(Op.SOLVE, instance), exact_only)

    three = game([-2, 2, 3], [[7, 1], [2, 6], [8, 0]])
    five = [[2, 5, 1, 0], [2, 4, 1, 1], [1, 2, 2, 3], [0, 2, 3, 3], [1, 0, 2, 5]]
    costs = Instance(
        prior=["1/2", "1/2"],
        sender_utility=[[-2, -1], [3, -4]],
        receiver_utility=[[3, -7], [0, -5]],
    )
    return [
        entry("tie-to-a1", "not letting the sender have a1 at a tie", game([3, -1])),
        entry("tie-to-a0", "not letting the sender have a0 at a tie", game([1, -3], gain=[-1, -1])),
        entry("prior", "leaving the prior out of the incentive rows", load_example("prosecutor")),
        entry("private-signal", "dropping a private signal", game([2, -1], [[3, 1], [1, 3]])),
        entry("three-signals", "giving the sender too few signals", three),
        entry(
            "five-signals",
            "giving the sender fewer than n signals",
            game([-3, -2, 1, -1, 3], five, [0, -1, -1, 1, 1]),
        ),
        entry(
            "state-dependent",
            "assuming that the sender always wants a1",
            game([1, -1], gain=[-1, 1]),
        ),
        entry(
            "indifferent",
            "searching only the cells that have an interior",
            load_example("indifferent"),
        ),
        entry(
            "null-signal",
            "dividing by the norm of a zero normal",
            game([2, -1], [[1, 0, 1], [1, 0, 1]]),
        ),
        entry(
            "fully-informed",
            "dividing by the chance of an impossible signal",
            game([1, -1], [[1, 0], [0, 1]]),
        ),
        entry("negative-utility", "assuming that utilities lie in [0, 1]", costs),
        entry(
            "marketplace",
            "an error that needs a skewed prior and three private signals",
            load_example("marketplace"),
        ),
        entry("hairline", "a tolerance on the incentive rows", load_example("hairline"), True),
        entry(
            "light-signal",
            "pruning a tiny likelihood",
            game([2, -1], [[10**25, 1], [10**25, 3]]),
            True,
        ),
    ]


def _responding() -> list[Entry]:
    """`evaluate` and `profile`. The ties are exact in float64 too, so rounding is no excuse."""
    half = Posterior([Fraction(1, 2)] * 2)
    noisy = [[1, 3], [3, 1]]
    at_the_prior = [
        ("tie-to-a1", "breaking a tie for a0 when the sender wants a1", game([1, -1]), False),
        (
            "tie-to-a0",
            "breaking a tie for a1 when the sender wants a0",
            game([1, -1], gain=[-1, -1]),
            False,
        ),
        (
            "tie-under-both-signals",
            "breaking a tie under mu_s, not mu_{s,r}",
            game([3, -1], noisy, [-1, 1]),
            False,
        ),
        (
            "tie-under-both-signals-a0",
            "breaking a tie under mu_s, not mu_{s,r}",
            game([3, -1], noisy, [1, -1]),
            False,
        ),
        ("private-signal", "dropping a private signal", game([2, -1], noisy), False),
        (
            "last-signal",
            "dropping the last private signal",
            game([-2, 1], [[4, 3, 1], [1, 2, 5]], [-1, -1]),
            False,
        ),
        (
            "null-signal",
            "dividing by the chance of an impossible signal",
            game([2, -1], [[1, 0], [1, 0]]),
            False,
        ),
        (
            "hairline",
            "a tolerance on the receiver's comparison",
            game([10**30 + 1, -(10**30)]),
            True,
        ),
    ]
    entries = []
    for name, catches, instance, exact_only in at_the_prior:
        entries.append(
            Entry(name, catches, Case(Op.EVALUATE, instance, rows([[1], [1]])), exact_only)
        )
        entries.append(Entry(name, catches, Case(Op.PROFILE, instance, posterior=half), exact_only))
    skewed, tied = game([1, -1], prior=[3, 1]), game([1, -1], gain=[1, -1])
    # s1 induces (1/2, 1/2, 0), where the sender wants a1. Under the prior it wants a0.
    turning = game([1, -1, 1], gain=[1, 0, -1], prior=[1, 1, 2])
    face = Case(Op.PROFILE, game([1, -1], [[1, 0], [1, 1]]), posterior=Posterior([1, 0]))
    return [
        *entries,
        Entry(
            "prior",
            "leaving the prior out of Bayes' rule",
            Case(Op.EVALUATE, skewed, rows([[1, 1], [3, 1]])),
        ),
        Entry(
            "tie-not-under-prior",
            "breaking a tie under the prior",
            Case(Op.EVALUATE, turning, rows([[1, 0], [1, 0], [0, 1]])),
        ),
        Entry(
            "unsent-signal",
            "dividing by the chance of a signal never sent",
            Case(Op.EVALUATE, game([1, -2]), rows([[1, 0], [1, 0]])),
        ),
        Entry(
            "double-tie",
            "not taking a0 when both are indifferent",
            Case(Op.PROFILE, tied, posterior=half),
        ),
        Entry("face", "not counting an impossible signal as a0", face),
    ]


def _parameters() -> list[Entry]:
    wide = game([1, 2, -1, -4, -1], [[1, 2], [2, 1], [1, 3], [4, 1], [1, 1]])
    listed = [
        (
            "two-states",
            "using the closed form of eta_sep at n = 2, or not clipping",
            load_example("school-70"),
            10**30,
        ),
        ("one-signal", "dividing by m(m - 1) at m = 1", game([1, 2, -1]), 10**30),
        ("short-horizon", "not clipping rho at 1", load_example("marketplace"), 1000),
        (
            "closed-form",
            "a wrong constant in (A2) to (A4) or in eta_sep",
            load_example("marketplace"),
            10**40,
        ),
        ("five-states", "a wrong factorial or exponent in C_{a,b}", wide, 10**40),
    ]
    entries = [
        Entry(name, catches, Case(Op.PARAMETERS, x, horizon=T)) for name, catches, x, T in listed
    ]
    beyond = Case(Op.PARAMETERS, wide, horizon=10**400)
    return [*entries, Entry("past-floats", "overflow and underflow", beyond, True)]


def _learning() -> list[Entry]:
    school, market = load_example("school-70"), load_example("marketplace")
    tilted = game([2, -1, 1], prior=[2, 1, 1])
    centred = game([1, 1, -1], [[1, 3], [3, 1], [2, 2]])
    unbalanced = game([1, -1], [[1, 99], [1, 0]], prior=[1, 2])
    mu = Posterior(["7/10", "3/10"])
    many = Case(Op.CONSTRUCT_SEARCH_LINE, game([1, 1, 1, -1, -1, -1, -1]), repeats=1200)
    # Beside a heavy signal, one of mass exactly p_min, and one of mass just under p_min/6.
    light = game([1, -1], [[20, 3, 977], [30, 5, 965]])
    return [
        Entry("uniform", "a fixed line, or one that is not uniform", many),
        Entry("threshold", "a wrong threshold for a jump", Case(Op.FIND_CROSSINGS, light)),
        Entry(
            "midpoint",
            "losing a crossing at a midpoint",
            Case(Op.FIND_CROSSINGS, game([1, -1], prior=[4, 5])),
        ),
        Entry("ends", "a wrong t_min, or swapped ends", Case(Op.CONSTRUCT_SEARCH_LINE, school)),
        Entry("centre", "a line through the centre", Case(Op.CONSTRUCT_SEARCH_LINE, centred)),
        Entry(
            "skewed",
            "a scheme that ignores the prior, or too few samples",
            Case(Op.ESTIMATE_PROFILE, school, posterior=mu),
        ),
        Entry(
            "two-crossings",
            "following only one half of an interval",
            Case(Op.FIND_CROSSINGS, school),
        ),
        Entry(
            "jump",
            "not halving epsilon and delta, or a signed jump",
            Case(Op.ESTIMATE_LIKELIHOOD, school),
        ),
        Entry(
            "two-states",
            "a flipped normal, or no branch for d = 1",
            Case(Op.LEARN_HYPERPLANE, school),
        ),
        Entry("three-states", "a wrong slope", Case(Op.LEARN_HYPERPLANE, tilted)),
        Entry("two-signals", "not sharing delta among the pairs", Case(Op.LEARN_SIGNALS, school)),
        Entry("margin", "no margin, or the wrong cap", Case(Op.COMPUTE_SIGNALING, school)),
        Entry("three-signals", "too few signals in S", Case(Op.COMPUTE_SIGNALING, market)),
        Entry(
            "unbalanced",
            "assuming that all m signals were detected",
            Case(Op.COMPUTE_SIGNALING, unbalanced),
        ),
        Entry("whole-run", "r0 and r1 swapped or left out", Case(Op.LEARN, unbalanced)),
        Entry("cut-short", "playing on after round T", Case(Op.LEARN, school, horizon=10**6)),
    ]
