"""The errors and warnings that the package raises on purpose."""

__all__ = [
    "AssumptionError",
    "CertificateError",
    "InputError",
    "PersuasionError",
    "RepairError",
    "RescaledWarning",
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
