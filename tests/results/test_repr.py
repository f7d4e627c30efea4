"""`repr` works however long the numbers are, and can be read back."""

import sys
from dataclasses import fields, is_dataclass
from fractions import Fraction
from importlib import import_module

import pytest

from persuasion import FloatScheme, Instance, float_scheme, solve
from persuasion._io.results import Result
from persuasion.comparing import Lap
from tests.project.test_architecture import PUBLIC

LONG = Fraction(10**5000 + 1, 3)
MODULES = [import_module("persuasion" + suffix) for suffix in PUBLIC]
KINDS = {
    x
    for module in MODULES
    for name in module.__all__
    if is_dataclass(x := getattr(module, name)) and isinstance(x, type)
}


@pytest.mark.parametrize(
    "kind", sorted(KINDS - {*Result.__subclasses__()}, key=str), ids=lambda x: x.__name__
)
def test_every_public_record_shows_long_numbers_whole(kind):
    record = object.__new__(kind)
    for field in fields(kind):
        object.__setattr__(record, field.name, ((LONG,),))
    assert f"=((Fraction(1{'0' * 4999}1, 3),),)" in repr(record)


def test_a_short_record_looks_as_a_dataclass_does():
    lap = Lap("it's", 10, 0, Fraction(-1, 2))
    assert repr(lap) == """Lap(learner="it's", horizon=10, seed=0, regret=Fraction(-1, 2))"""


def test_a_real_long_result_reads_back():
    tiny = [Fraction(1, 10**1500 + k) for k in (1, 3, 7, 9)]
    instance = Instance(
        prior=[0.25] * 4,
        sender_utility=[[0] * 4, tiny],
        receiver_utility=[[0] * 4, [1, 1, 1, -4]],
    )
    safe, limit = float_scheme(instance, solve(instance).scheme), sys.get_int_max_str_digits()
    text = repr(safe)
    assert safe.value.denominator > 10**limit
    sys.set_int_max_str_digits(0)
    try:
        assert eval(text, {"FloatScheme": FloatScheme, "Fraction": Fraction}) == safe
    finally:
        sys.set_int_max_str_digits(limit)
