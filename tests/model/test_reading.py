"""What `@checked` makes of an argument that is matched against a game."""

from fractions import Fraction as F
from typing import Literal

import pytest

from persuasion import InputError, RescaledWarning, algorithms, model
from persuasion.model import Game, Posterior, read
from persuasion.model.arguments import Size, checked
from persuasion.model.estimate import LearnedSignal
from persuasion.numerics import Vector
from tests.support import game

THREE_SIGNALS = game([1, -1], [["1/2", "1/3", "1/6"], ["1/2", "1/8", "3/8"]])
HALF = [0.5, 0.5]


def test_a_method_reads_its_arguments_against_the_first_after_self():
    class Holder:
        @checked
        def echo(self, game: Game, mu: Posterior, x: F | None = None, way: Literal["a"] = "a"):
            return mu, x, way

    echo, named = Holder().echo, game([1, -1], states=["s", "t"])
    assert echo(named, {"t": 0.9, "s": 0.1}, "1/3") == ((F(1, 10), F(9, 10)), F(1, 3), "a")
    assert echo(named, HALF, None)[1] is None
    with pytest.raises(InputError, match="unknown way"):
        echo(named, HALF, way="b")


def test_an_annotation_may_carry_its_own_reader():
    @checked
    def echo(n: Size):
        return n

    with pytest.raises(InputError, match=r"^n: expected a whole number"):
        echo(0)


def test_a_world_that_knows_no_game_is_refused():
    with pytest.raises(InputError, match=r"^world: expected a World"):
        algorithms.estimate_profile(object(), HALF, 1, 1)


def test_a_private_signal_is_an_index_as_in_a_list():
    assert [read.signal(THREE_SIGNALS, r, "r") for r in range(-3, 3)] == [0, 1, 2] * 2
    for r in (-4, 3):
        with pytest.raises(InputError, match=r"^r: expected a private signal, from 0 to 2$"):
            model.mass(THREE_SIGNALS, r)


@pytest.mark.parametrize("function", [model.pattern, model.profile])
def test_an_exact_vector_of_the_wrong_length_is_named(function):
    with pytest.raises(InputError, match=r"^mu: "):
        function(THREE_SIGNALS, Vector([1, 0, 0]))


def test_rounding_is_forgiven_with_a_warning_but_not_in_an_exact_vector():
    three, typed, thirds = game([1, 1, -1]), [0.333333] * 3, (F(1, 3),) * 3
    with pytest.warns(RescaledWarning):
        assert read.posterior(three, typed, "mu") == thirds
    with pytest.warns(RescaledWarning):
        assert read.scheme(three, [typed] * 3) == (thirds,) * 3
    with pytest.raises(InputError, match="must sum to exactly 1"):
        read.posterior(three, Vector(typed), "mu")


@pytest.mark.parametrize(
    ("reader", "entry", "message"),
    [
        (read.pairs, [HALF], ": expected two posteriors, got 1"),
        (read.pairs, [HALF] * 3, ": the list is past the limit of 2"),
        (read.learned_signals, HALF, ": expected a LearnedSignal"),
        (read.learned_signals, LearnedSignal([1], HALF), ".normal: "),
        (read.learned_signals, LearnedSignal(HALF, [1]), ".likelihood: "),
    ],
)
def test_a_bad_entry_of_a_list_is_named(reader, entry, message):
    with pytest.raises(InputError, match=rf"^x\[0\]{message}"):
        reader(THREE_SIGNALS, [entry], "x")


def test_checked_refuses_to_decorate_what_it_cannot_read():
    def half(x: "F") -> "F":  # As `from __future__ import annotations` leaves every annotation.
        return x / 2

    with pytest.raises(TypeError, match="cannot read half's annotation of x"):
        checked(half)
