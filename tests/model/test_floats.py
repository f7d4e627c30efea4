"""Going to NumPy's floats and back."""

import pydoc
import warnings
from fractions import Fraction as F

import numpy as np
import pytest

from persuasion import InputError, Instance, RescaledWarning, evaluate, random_instance
from persuasion.model import Game, Knowledge, Posterior, profile
from tests.support import game

pytestmark = pytest.mark.filterwarnings("error")


def test_arrays_are_the_four_tables_under_their_keywords():
    tables = {
        "prior": [0.25, 0.25, 0.5],
        "sender_utility": [[0, 0, 0], [1, 0.5, 1]],
        "receiver_utility": [[3, 0, 0], [0, 0.1, -2]],
        "private_scheme": [[1, 0], [0.3, 0.7], [0.5, 0.5]],
    }
    x = Instance(**tables)
    assert [(k, a.tolist()) for k, a in x.arrays()._asdict().items()] == list(tables.items())
    assert {a.dtype for a in x.arrays()} == {np.dtype(np.float64)}
    x.arrays().prior[0] = 9
    assert Instance(**x.arrays()._asdict()) == x


def test_arrays_take_long_fractions_but_not_what_overflows():
    assert game([F(10**400 + 1, 3 * 10**400), -1]).arrays().receiver_utility[0, 0] == 1 / 3
    with pytest.raises(InputError, match="too large for float64"):
        game([10**400, -1]).arrays()


@pytest.mark.parametrize("n", [3, 7, 200])
@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, np.vectorize(F)])
def test_the_rounding_of_float64_draws_no_warning(n, form):
    x, rng = random_instance(n, 3), np.random.default_rng(n)
    assert sum(Instance(**{k: form(a) for k, a in x.arrays()._asdict().items()}).prior) == 1
    assert 0 < evaluate(x, form(rng.dirichlet([1] * 3, n))).value < 1
    assert len(profile(x, form(rng.dirichlet([1] * n)))) == n


@pytest.mark.parametrize(
    "prior", [np.float32([1, 1, 1]) / 3, [0.5, 0.25, 0.25 + 1e-14], [F(1, 3), F(1, 3), F(1, 3) + F(1, 10**20)]], ids=["float32", "more", "ratios"]
)  # fmt: skip
def test_any_other_miss_still_does(prior):
    with warnings.catch_warnings(record=True, action="always") as caught:
        game([1, 1, -1], prior=list(prior))
    assert [w.category for w in caught] == [RescaledWarning]


def test_an_exact_posterior_shows_by_how_much_it_misses():
    with pytest.raises(InputError, match="off by -1e-16"):
        Posterior([1 / 3] * 3)


@pytest.mark.parametrize("kind", [Game, Instance, Knowledge])
def test_help_names_the_types_instead_of_spelling_them_out(kind):
    assert max(map(len, pydoc.plain(pydoc.render_doc(kind)).splitlines())) < 400
