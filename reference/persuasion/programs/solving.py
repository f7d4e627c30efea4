"""The offline problem: `solve` and `evaluate`."""

from dataclasses import dataclass, field
from fractions import Fraction
from time import monotonic

from persuasion import limits
from persuasion.errors import InputError
from persuasion.files.encoding import Json, exact
from persuasion.lp.deadline import Deadline, OutOfTime, Progress
from persuasion.model import fields
from persuasion.model.corners import most_corners
from persuasion.model.domain import Scheme
from persuasion.model.fields import Rows
from persuasion.model.geometry import distinct_signals, most_cells
from persuasion.model.instance import Instance
from persuasion.model.receiver import scheme_value
from persuasion.numerics.text import with_decimal
from persuasion.programs.certificate import Leaf, check_certificate
from persuasion.programs.methods import METHODS, unproved
from persuasion.results import Result, describe_scheme, named_values

MILP_SECONDS = 60


@dataclass(frozen=True, repr=False)
class Solution(Result):
    """V*, a scheme of at most n signals that attains it, and the prices that prove it."""

    value: Fraction
    scheme: Scheme
    certified: bool
    """False if time ran out. `value` is then the scheme's exact value, which may be below V*."""
    prices: tuple[Fraction, ...] | None
    method: str
    repaired: bool
    """Whether GLPK's answer to the MILP was not optimal, so that the exact step replaced it."""
    instance: Instance
    proof: tuple[Leaf, ...] | None = field(compare=False)
    """For `check_certificate`. The method `corners` needs none."""

    def check(self) -> None:
        """Verify the certificate with no solver, or raise `CertificateError`."""
        check_certificate(self.instance, self.value, self.scheme, self.prices, self.proof)

    def to_json(self) -> dict[str, Json]:
        return {
            "value": exact(self.value),
            "scheme": exact(self.scheme),
            "certified": self.certified,
            "prices": exact(self.prices),
            "method": self.method,
            "repaired": self.repaired,
        }

    def __str__(self) -> str:
        scheme = describe_scheme(self.instance, self.scheme)
        if self.prices is None:
            return (
                f"NOT CERTIFIED: {self.method} reached the time limit.\n"
                f"The best scheme found is worth {with_decimal(self.value)}; V* may be higher.\n\n"
                f"{scheme}"
            )
        repaired = "; GLPK's answer was repaired" if self.repaired else ""
        return (
            f"V* = {with_decimal(self.value)}, certified (method: {self.method}{repaired})\n\n"
            f"{scheme}\n\nPrices: {named_values(self.instance.states, self.prices)}"
        )


@dataclass(frozen=True, repr=False)
class Evaluation(Result):
    """V(φ, φ^R)."""

    value: Fraction
    scheme: Scheme
    instance: Instance

    def to_json(self) -> dict[str, Json]:
        return {"value": exact(self.value)}

    def __str__(self) -> str:
        return f"V = {with_decimal(self.value)}\n\n{describe_scheme(self.instance, self.scheme)}"


def evaluate(instance: Instance, scheme: Rows) -> Evaluation:
    """The exact value of a scheme, given as `[state][signal]`, against the exact receiver."""
    rows = fields.scheme(scheme, "scheme", instance.n)
    return Evaluation(scheme_value(instance, rows), rows, instance)


def solve(
    instance: Instance,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Solution:
    """The optimal scheme of a sender who knows φ^R, exactly and with a certificate.

    `method` is `auto`, `generation`, `corners`, `patterns` or `milp`. `time_limit` is in seconds;
    by default the MILP has 60 and the others have none.
    """
    fields.refuse_unknown([method], ["auto", *METHODS], "method")
    if time_limit is not None and not time_limit > 0:
        raise InputError("time_limit: must be a positive number of seconds")
    merged = distinct_signals(instance)
    if most_cells(merged.n, merged.m) > limits.SOLVE_CELLS:
        raise InputError(
            f"{merged.n} states and {merged.m} distinct private signals can make more cells than "
            f"the limit of {limits.SOLVE_CELLS:,}"
        )
    method = _fastest(merged.n, merged.m) if method == "auto" else method
    seconds = time_limit or (MILP_SECONDS if method == "milp" else float("inf"))
    try:
        answer = METHODS[method](merged, Deadline(monotonic() + seconds, progress))
    except OutOfTime:
        answer = unproved(merged)
    prices = None if answer.prices is None else tuple(answer.prices)
    return Solution(
        value=answer.value,
        scheme=answer.scheme,
        certified=prices is not None,
        prices=prices,
        method=method,
        repaired=answer.repaired,
        instance=instance,
        proof=answer.proof,
    )


def _fastest(n: int, m: int) -> str:
    """Corners while they are few, or few for so many signals (see docs/performance.md)."""
    few = min(limits.CORNERS, 250 + min(2**m // 8, m**3))
    return "corners" if most_corners(n, m) <= few else "generation"
