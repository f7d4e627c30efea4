"""The checker accepts what is proved, and nothing else."""

import json
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.instances import random_instance
from persuasion import (
    CertificateError,
    InputError,
    check_certificate,
    kernel,
    load_example,
    solve,
    strategies,
)
from persuasion._solver.lp import glpk
from persuasion.model import Action, no_information
from persuasion.numerics import Vector
from persuasion.programs import Leaf
from tests import oracle
from tests.support import game

MARKET = load_example("marketplace")
TINY = F(1, 10**40)
COURT, SPLIT = load_example("prosecutor"), [[1, 0], ["3/7", "4/7"]]
# With prices (2, 0): acquitting is worth (0, 0), and convicting (1, 1) − 1·d = (2, 0).
ACQUIT, CONVICT = Leaf(((0, Action.A0),), Vector([0])), Leaf(((0, Action.A1),), Vector([1]))


def test_a_proof_written_by_hand_is_accepted_with_no_solver(monkeypatch):
    monkeypatch.delattr(glpk, "glp")
    assert check_certificate(COURT, "3/5", SPLIT, [2, 0], [ACQUIT, CONVICT]) is None
    assert check_certificate(COURT, "3/5", SPLIT, [2, 0]) is None


@pytest.mark.parametrize(
    ("proof", "cause"),
    [
        ([], "the proof does not cover"),
        ([ACQUIT], "the proof does not cover"),
        ([CONVICT], "the proof does not cover"),
        ([Leaf((), Vector([]))], "the multipliers do not bound V"),
        (
            [ACQUIT, replace(CONVICT, multipliers=Vector([1 - TINY]))],
            "the multipliers do not bound V",
        ),
        (
            [ACQUIT, replace(CONVICT, multipliers=Vector([1 + TINY]))],
            "the multipliers do not bound V",
        ),
        ([replace(ACQUIT, multipliers=Vector([TINY])), CONVICT], "the multipliers do not bound V"),
        ([replace(ACQUIT, multipliers=Vector([-1])), CONVICT], "the actions .* non-negative"),
        ([replace(ACQUIT, multipliers=Vector([])), CONVICT], "the actions .* non-negative"),
        (
            [Leaf(((1, a),), Vector([0])) for a in Action],
            "the proof names a private signal that does not exist$",
        ),
        (
            [ACQUIT, *(Leaf(((0, Action.A1), (0, a)), Vector([1, 1])) for a in Action)],
            "the proof does not cover",
        ),
    ],
)
def test_a_broken_proof_is_rejected(proof, cause):
    with pytest.raises(CertificateError, match="^" + cause):
        check_certificate(COURT, "3/5", SPLIT, [2, 0], proof)


@pytest.mark.parametrize("method", ["corners", "generation"])
def test_a_wrong_value_scheme_or_price_is_rejected(method):
    solution = solve(MARKET, method)
    p, mu = solution.prices, MARKET.prior
    for changes, cause in [
        ({"value": solution.value + TINY}, "the scheme does not attain the value$"),
        ({"scheme": no_information(MARKET)}, "the scheme does not attain the value$"),
        ({"prices": (p[0] + TINY, *p[1:])}, "the prices do not add up to the value at the prior$"),
        (
            {"prices": (p[0] - TINY / mu[0], p[1] + TINY / mu[1], p[2])},
            "(V is above|the multipliers)",
        ),
        ({"prices": None}, "there are no prices, so nothing bounds the value$"),
    ]:
        with pytest.raises(CertificateError, match="^" + cause):
            replace(solution, **changes).check()


@given(strategies.instances(max_signals=3, max_actions=3, zeros=True), st.data())
def test_no_suboptimal_scheme_can_be_certified(instance, data):
    solution, scheme = solve(instance, "generation"), data.draw(strategies.schemes(instance))
    gap = solution.value - oracle.scheme_value(instance, scheme)
    for proof in (None, solution.proof) if gap else ():
        with pytest.raises(CertificateError):
            check_certificate(
                instance, solution.value - gap, scheme, [p - gap for p in solution.prices], proof
            )


def test_a_proof_with_three_actions_written_by_hand():
    """With no private signal, the stake is large up to μ(slump) = 1/4, and small up to 2/3."""
    instance = replace(load_example("adviser"), private_scheme=None, private_signals=None)
    scheme = [["6/7", "1/7"], [0, 1]]

    def proof(small, large):
        return [Leaf(((0, Action(a)),), Vector(x)) for a, x in enumerate([[0, 0], small, large])]

    with pytest.raises(CertificateError, match="do not bound V"):  # V(2/3) = 2/5 is below 4/9 ...
        check_certificate(instance, "2/5", scheme, [0, "4/3"], proof([0, 0], [0, "1/3"]))
    good = proof(["2/5", 0], [0, "1/3"])  # ... but it takes a multiplier to show it.
    assert check_certificate(instance, "2/5", scheme, [0, "4/3"], good) is None
    for broken, cause in [
        (good[:2], "does not cover"),
        (proof(["2/5", 0], ["1/3", 0]), "do not bound V"),
        (proof(["2/5"], [0, "1/3"]), "one non-negative multiplier for each of their 2 rivals$"),
        ([*good, Leaf(((0, Action(3)),), Vector([0, 0]))], "names an action that does not exist$"),
    ]:
        with pytest.raises(CertificateError, match=cause):
            check_certificate(instance, "2/5", scheme, [0, "4/3"], broken)


@pytest.mark.parametrize("method", ["corners", "generation"])
def test_the_price_of_a_state_that_never_occurs_is_checked_too(method):
    solution = solve(game([2, 1, -1], prior=[0.7, 0, 0.3]), method)
    with pytest.raises(CertificateError):
        replace(solution, prices=(0, F(1, 2) - TINY, F(3, 2))).check()


@pytest.mark.parametrize(
    "proof",
    [
        iter(solve(COURT, "generation").proof),
        {ACQUIT, CONVICT},
        {0: ACQUIT, 1: CONVICT},
        "",
        [ACQUIT, None],
        [ACQUIT, (CONVICT.path, CONVICT.multipliers)],
        [ACQUIT, ACQUIT, CONVICT],
        [ACQUIT, CONVICT, CONVICT],
        [Leaf((), Vector([])), ACQUIT, CONVICT],
        [ACQUIT, replace(CONVICT, multipliers=[1])],
        *(
            [ACQUIT, replace(CONVICT, path=path)]
            for path in [
                [(0, 1)],
                ([0, 1],),
                ((False, 1),),
                ((0, True),),
                ((0.0, 1),),
                ((0, 1.0),),
                ((0, float("nan")),),
                ((-1, 1),),
                ((0, -1),),
                (("0", 1),),
                ((0, 1, 0),),
                (0, 1),
                None,
            ]
        ),
    ],
)
@pytest.mark.parametrize("claim", [("3/5", SPLIT, [2, 0]), (0, [[1], [1]], [0, 0])])
def test_a_malformed_proof_is_bad_input_whether_or_not_the_claim_is_true(claim, proof):
    with pytest.raises(InputError) as refusal:
        check_certificate(COURT, *claim, proof)
    assert isinstance(refusal.value, CertificateError)


def test_a_solution_with_no_leaves_still_gives_a_certificate():
    """As one does that was pickled when the method `corners` kept none."""
    document = replace(solve(MARKET), proof=None).certificate()
    assert kernel.verify(json.dumps(document).encode(), F) == F(3317, 9600)


def test_a_large_instance_needs_its_proof():
    solution = solve(instance := random_instance(30, 6, 0))
    assert solution.check() is None
    with pytest.raises(InputError, match="more corners than the limit"):
        check_certificate(instance, solution.value, solution.scheme, solution.prices)


def test_every_leaf_of_a_deep_proof_is_needed():
    solution = solve(random_instance(4, 4, 0), "generation")
    assert len(solution.proof) > 4
    for missing in solution.proof:
        with pytest.raises(CertificateError, match="does not cover"):
            replace(
                solution, proof=[leaf for leaf in solution.proof if leaf is not missing]
            ).check()


def test_an_open_signal_is_credited_with_its_whole_gain():
    """Silence is worth 7/8 here. With no action fixed, the bound on V is 1 in each state."""
    instance = game([1, -1], [[0.75, 0.25], [1, 0]])
    with pytest.raises(CertificateError, match="do not bound V"):
        check_certificate(instance, "7/8", [[1], [1]], ["7/8", "7/8"], [Leaf((), Vector([]))])
    with pytest.raises(InputError, match=r"^value: expected a number"):
        check_certificate(instance, None, [[1], [1]], [1, 1])


@pytest.mark.parametrize("bound", [F(1, 2), F(7, 10)])
def test_a_solution_whose_upper_bound_is_not_its_value_fails_its_check(bound):
    solution = solve(load_example("prosecutor"))
    replace(solution, upper_bound=F(3, 5)).check()
    replace(solution, upper_bound=None).check()  # As in a pickle of the first release.
    with pytest.raises(CertificateError, match="upper_bound"):
        replace(solution, upper_bound=bound).check()
