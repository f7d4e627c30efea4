"""What a user reads when a lemma check fails: the fault first, and a near tie if there is one."""

import os
import subprocess
import sys
from fractions import Fraction as F

import pytest

from persuasion import lemmas
from persuasion.algorithms import LearnedSignal
from tests.support import ROOT, game

COIN, THREE = game([1, -1]), game([1, 1, -1], [[0.2, 0.8], [0.7, 0.3], [0.5, 0.5]])
COURT = game([1, -1], prior=[0.7, 0.3])
U, V, NORMAL = [0.6, 0.4], [0.4, 0.6], ["0.70711", "-0.70711"]
SMALL, LONG = {"z_min": 0.01, "delta": 0.01}, {"queries": 1, "rounds": 10**40}
P, M, H = {"p_min": 0.01}, {"epsilon_m": 0.01}, {"epsilon_h": 0.01}
EXACT = {"gamma_min": 0.5, "z_min": 0, "p_min": 0, "epsilon_m": 0, "epsilon_h": "1e-9"}


FAILURES = {
    "Assumption 1 is VIOLATED: depth": lambda: lemmas.assumption_1(COIN, 1),
    "Lemma 2 is VIOLATED: (i) balanced": lambda: lemmas.lemma_2(COIN, U, U, z_min=0, eta_sep=0),
    "Lemma 3 is VIOLATED: rounds is 1e40, not <=": lambda: lemmas.lemma_3(
        COIN, U, [1, 1], epsilon=0.1, delta=0.1, rounds=10**40
    ),
    "Lemma 4 is VIOLATED: rounds": lambda: lemmas.lemma_4(
        COIN, U, V, [(U, V)], eta=1, **SMALL, **P, **LONG
    ),
    "Lemma 5 is VIOLATED: rounds": lambda: lemmas.lemma_5(
        COIN, [(U, V)], [LearnedSignal(NORMAL, [1, 1])], **SMALL, **P, **M, **H, **LONG
    ),
    "Lemma 6 is VIOLATED: V* - V(phi) is 0.6": lambda: lemmas.lemma_6(COURT, [[1], [1]], **EXACT),
    "Lemma B1 is VIOLATED: distance": lambda: lemmas.lemma_b1(
        THREE, 0, 1, [0.396, 0.594, 0.01], [0.004, 0.006, 0.99], **SMALL
    ),
    "Lemma B2 is VIOLATED: distance": lambda: lemmas.lemma_b2(THREE, 0, 1, gamma_min=1),
    "Lemma C1 is VIOLATED: trials": lambda: lemmas.lemma_c1(99, p=1, successes=1, delta=1),
    "Lemma E1 is VIOLATED: rounds": lambda: lemmas.lemma_e1(
        COIN, U, V, [1, 1], **SMALL, **M, **LONG
    ),
    "Lemma E2 is VIOLATED: rounds": lambda: lemmas.lemma_e2(
        COIN, U, V, NORMAL, **SMALL, **P, **H, **LONG
    ),
    "Theorem 1 is VIOLATED: loss per": lambda: lemmas.theorem_1(
        COURT, 10**60, 0, exploration_rounds=1, scheme=[[1], [1]]
    ),
    "Event E_0 is VIOLATED: error of r0 is 2, not <= 0.01 (a posterior is within float rounding of "
    "the hyperplane of 'signal 0')": lambda: lemmas.event_0(COIN, [0.5, 0.5], [1, 1], **M),
}


def test_pytest_prints_the_failing_check_first(tmp_path):
    (tmp_path / "test_user.py").write_text(
        "import pytest\nfrom tests.lemmas.test_failures import FAILURES\n"
        "@pytest.mark.parametrize('check', FAILURES.values())\n"
        "def test(check):\n    assert check()\n",
        "utf-8",
    )
    paths = os.pathsep.join([str(ROOT), str(ROOT / "reference")])
    printed = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": paths, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    ).stdout
    assert [start for start in FAILURES if f"assert {start}" not in printed] == [], printed


def at(gap):
    """A posterior on the side of a0, which floats round to the tie if the gap is small."""
    return [F(1, 2) + gap, F(1, 2) - gap]


@pytest.mark.parametrize(
    "check",
    [
        lambda gap: lemmas.lemma_2(COIN, U, at(gap), z_min=0, eta_sep=0),
        lambda gap: lemmas.lemma_3(COIN, at(gap), [0, 0], epsilon=0.1, delta=0.1),
        lambda gap: lemmas.event_0(COIN, at(gap), [0, 0], **M),
        lambda gap: lemmas.event_1(COIN, at(gap), [1, 1], **M),
        lambda gap: lemmas.lemma_4(COIN, U, V, [(U, at(gap))], eta=1, **SMALL, **P),
        lambda gap: lemmas.lemma_e1(COIN, U, at(gap), [1, 1], **SMALL, **M),
        lambda gap: lemmas.lemma_e2(COIN, U, at(gap), NORMAL, **SMALL, **P, **H),
        lambda gap: lemmas.lemma_5(
            COIN, [(U, at(gap))], [LearnedSignal(NORMAL, [1, 1])], **SMALL, **P, **M, **H
        ),
        lambda gap: lemmas.lemma_6(COURT, [[F(4, 7) - gap, F(3, 7) + gap], [0, 1]], **EXACT),
        lambda gap: lemmas.theorem_1(
            COURT, 10**60, 0, scheme=[[F(4, 7) - gap, F(3, 7) + gap], [0, 1]]
        ),
    ],
)
def test_a_failure_at_a_near_tie_says_so_and_one_further_off_does_not(check):
    near, far = check(F(1, 10**16)), check(F(1, 10**10))
    assert (near.holds, far.holds) == (False, False)
    assert "within float rounding" in str(near)
    assert "within float rounding" in repr(near)
    assert "rounding" not in str(far)


def test_a_near_tie_is_not_blamed_for_what_it_cannot_explain():
    light = game([1, -1], [[0.01, 0.99], [0.02, 0.98]])
    tie, bounds = ["2/3", "1/3"], {"epsilon": 0.001, "delta": 0.1}
    assert "rounding" in str(lemmas.lemma_3(light, tie, [1, 1], **bounds))
    assert "rounding" not in str(lemmas.lemma_3(light, tie, [0, 0], **bounds))
    assert "rounding" not in str(lemmas.lemma_3(light, tie, [0.99, 0.98], **bounds, rounds=10**40))
