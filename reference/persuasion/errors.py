"""The errors and warnings that the package raises on purpose."""

import inspect
import warnings

__all__ = [
    "AssumptionError",
    "CertificateError",
    "InputError",
    "LabelWarning",
    "NearTieWarning",
    "PersuasionError",
    "RepairError",
    "RescaledWarning",
    "TransposedWarning",
]


class PersuasionError(Exception):
    """The base of every error below."""


class InputError(PersuasionError, ValueError):
    """The input is malformed or past a limit. The message names the field and the cause."""


class AssumptionError(InputError):
    """The instance is valid, but lies outside what the learner assumes."""


class CertificateError(PersuasionError):
    """A claimed optimum is not proved by its certificate."""


class RepairError(PersuasionError):
    """No exact scheme keeps the value of the approximate one."""


class RescaledWarning(UserWarning):
    """A distribution missed 1 by a rounding error, and was rescaled."""


class TransposedWarning(UserWarning):
    """A table of utilities may have been written `[state][action]`."""


class LabelWarning(UserWarning):
    """Entries were matched to the states, the actions or the signals in a way that may surprise."""


class NearTieWarning(UserWarning):
    """The last digits of a computed float may decide what the receiver does."""


def warn(warning: Warning) -> None:
    """Issue a warning from the user's line: the first one outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "persuasion":
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
