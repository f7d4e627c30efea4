"""The arguments that the checks read in a way of their own. The rest use `model.read`."""

from persuasion.errors import InputError
from persuasion.model.accuracy import Accuracy, AccuracyLike
from persuasion.numerics.rationals import rational
from persuasion.numerics.text import readable


def accuracy_or_zero(value: AccuracyLike, field: str) -> Accuracy:
    """An accuracy in a bound that still means something at 0, as for estimates with no error."""
    if (number := rational(value, field)) < 0:
        raise InputError(f"{field}: must not be negative, got {readable(number)}")
    return Accuracy(number)
