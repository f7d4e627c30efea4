"""The offline problem: `solve` and `evaluate`."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import inf
from time import monotonic

from persuasion import kernel, limits
from persuasion._io.formats.certificates import certificate_json
from persuasion._io.formats.outputs import EvaluateOutput, SolveOutput, row_names
from persuasion._io.formats.spellings import Json
from persuasion._io.results import Result, columns, describe_game, describe_scheme, named_values
from persuasion._solver.baselines import dictators_value, receivers_value, revealing, uninformed
from persuasion._solver.certificate import (
    accepted,
    check_certificate,
    for_kernel,
    kernel_value,
    preorder,
)
from persuasion._solver.lp.deadline import Deadline, OutOfTime, Progress
from persuasion._solver.master import Leaf
from persuasion._solver.optimal_splits import METHODS, Answer, Problem, SolveMethod
from persuasion._solver.repairing import near_tie_loss
from persuasion._solver.sizes import has_few_cells, require_room
from persuasion.errors import CertificateError, InputError
from persuasion.model import read
from persuasion.model.arguments import checked
from persuasion.model.domain import CheckedScheme, PayoffRow, SchemeLike
from persuasion.model.geometry import distinct_signals
from persuasion.model.instance import Instance
from persuasion.model.receiver import scheme_value
from persuasion.model.schemes import no_information
from persuasion.numerics.rationals import Number, rational
from persuasion.numerics.text import approximate, readable, with_decimal

MILP_SECONDS = 60
_BOUND_SECONDS = 0.5


@dataclass(frozen=True, repr=False)
class Solution(Result):
    """The offline optimum, with its certificate.

    Attributes:
        value: V*. If the solution is not certified, the scheme's exact value, which may be less.
        scheme: A scheme of at most n signals that attains it, as `[state][signal]`.
        certified: Whether the kernel accepted the certificate. It is false only if time ran out.
        prices: What a unit of prior probability on each state is worth at most: prices·μ ≥ V(μ)
            at every posterior, and prices·μ0 = V*. None if the solution is not certified.
        method: The method that was used.
        repaired: Whether GLPK's answer to the MILP was not optimal, and so was replaced.
        instance: What was solved.
        proof: Why the prices bound V, for `check_certificate`.
        upper_bound: The least bound on V* that was proved. If the solution is certified, it is V*.
    """

    value: Fraction
    scheme: CheckedScheme
    certified: bool
    prices: PayoffRow | None
    method: SolveMethod
    repaired: bool
    instance: Instance
    proof: tuple[Leaf, ...] | None = field(compare=False)
    upper_bound: Fraction | None = field(default=None, compare=False)

    @cached_property
    def silent_value(self) -> Fraction:
        """The sender's value of saying nothing."""
        return kernel_value(self.instance, no_information(self.instance))

    @cached_property
    def revealing_value(self) -> Fraction:
        """The sender's value of telling the state."""
        return kernel_value(self.instance, revealing(self.instance))

    @cached_property
    def receiver_value(self) -> Fraction:
        """The receiver's expected utility under `scheme`. Another optimal scheme may differ."""
        return receivers_value(self.instance, self.scheme)

    @cached_property
    def receiver_silent_value(self) -> Fraction:
        """The receiver's expected utility from the private signal alone."""
        return receivers_value(self.instance, no_information(self.instance))

    @cached_property
    def receiver_revealing_value(self) -> Fraction:
        """The receiver's expected utility if told the state."""
        return receivers_value(self.instance, revealing(self.instance))

    def check(self) -> None:
        """Have the kernel verify the certificate again.

        Raises:
            CertificateError: If there is none, or it does not prove `value` and `upper_bound`.
        """
        check_certificate(self.instance, self.value, self.scheme, self.prices, self.proof)
        if self.upper_bound not in (None, self.value):
            raise CertificateError("upper_bound is not the value that the certificate proves")

    @property
    def states(self) -> tuple[str, ...]:
        """The names of the scheme's rows."""
        return self.instance.states

    def certificate(self) -> dict[str, Json]:
        """What `persuade solve --certificate` writes: all that a stranger needs to check V*.

        Raises:
            CertificateError: If the solution is not certified.
        """
        claim = accepted(self.instance, self.value, self.scheme, self.prices, self.proof)
        return certificate_json(self.instance, claim)

    def to_json(self) -> dict[str, Json]:
        """What `persuade solve --json` prints."""
        return SolveOutput.write(self, states=row_names(self.states))

    def __str__(self) -> str:
        """What `persuade solve` prints."""
        sender = self.value, self.silent_value, self.revealing_value
        receiver = self.receiver_value, self.receiver_silent_value, self.receiver_revealing_value
        values = [
            ["value to", "this scheme", "saying nothing", "telling the state"],
            ["sender", *map(readable, sender)],
            ["receiver", *map(readable, receiver)],
        ]
        scheme = f"{describe_scheme(self.instance, self.scheme)}\n\n{columns(values)}"
        if self.prices is None:
            most = "" if self.upper_bound is None else f", up to {with_decimal(self.upper_bound)}"
            return (
                f"NOT CERTIFIED: {self.method} reached the time limit.\n"
                f"The best scheme found is worth {with_decimal(self.value)}; V* may be higher"
                f"{most}.\n\n{scheme}\n\n{describe_game(self.instance)}"
            )
        repaired = "; GLPK's answer was repaired" if self.repaired else ""
        return (
            f"V* = {with_decimal(self.value)}, certified (method: {self.method}{repaired})\n\n"
            f"{scheme}\n\nPrices: {named_values(self.instance.states, self.prices)}\n"
            "They prove V*: no belief is worth more than its expected price, and the prior's is V*."
            "\n\n"
            f"{describe_game(self.instance)}"
        )


@dataclass(frozen=True, repr=False)
class Evaluation(Result):
    """What a scheme is worth to the sender.

    Attributes:
        value: V(φ, φ^R), exactly.
        scheme: The scheme, as it was read.
        instance: The game and the private scheme.
    """

    value: Fraction
    scheme: CheckedScheme
    instance: Instance

    @cached_property
    def near_tie_loss(self) -> Fraction:
        """How much more the scheme would be worth if `repair` made its near-ties exact.

        Rounding an optimal scheme to floats often costs much, as its ties go against the sender.
        """
        return near_tie_loss(self.instance, self.scheme, self.value)

    def to_json(self) -> dict[str, Json]:
        """What `persuade evaluate --json` prints."""
        return EvaluateOutput.write(self, near_tie_loss=self.near_tie_loss or None)

    def __str__(self) -> str:
        """What `persuade evaluate` prints."""
        parts = [f"V = {with_decimal(self.value)}", describe_scheme(self.instance, self.scheme)]
        if loss := self.near_tie_loss:
            parts.append(
                f"Near-ties cost {approximate(loss)}: the receiver is all but indifferent, and "
                "goes against the sender.\nRounding to floats does this. `repair` gives an exact "
                f"scheme worth about {approximate(self.value + loss)}, or more."
            )
        return "\n\n".join([*parts, describe_game(self.instance)])


@checked
def evaluate(instance: Instance, scheme: SchemeLike) -> Evaluation:
    """The exact value of a scheme, against a receiver who decides exactly.

    Args:
        instance: The game and the private scheme.
        scheme: The sender's scheme, as `[state][signal]`. A float stands for the shortest
            decimal that prints it.

    Returns:
        The value. If near-ties cost some of it, `near_tie_loss` says how much.

    Raises:
        InputError: If a row of the scheme is not a distribution, or a state has no row.

    Example:
        >>> from persuasion import load_example
        >>> court = load_example("prosecutor")
        >>> print(evaluate(court, [[1, 0], ["3/7", "4/7"]]).value)
        3/5
        >>> rounded = evaluate(court, [[1, 0], [0.42857143, 0.57142857]])
        >>> print(rounded.value, rounded.near_tie_loss)
        0 3/5
    """
    rows = read.scheme(instance, scheme)
    return Evaluation(scheme_value(instance, rows), rows, instance)


@checked
def solve(
    instance: Instance,
    method: SolveMethod = "auto",
    *,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Solution:
    """The optimal scheme of a sender who knows φ^R, exactly and with a certificate.

    This is the paper's program (3). It also takes more than two actions, and zeros in the prior.

    Args:
        instance: The game and the private scheme.
        method: How to solve it; docs/methods.md compares them. All give the same value.
        time_limit: Seconds after which the best scheme so far is returned, not certified. By
            default `milp` has 60. The others have no limit, but give up on a search that may be
            hopeless (docs/limits.md); `math.inf` makes them go on.
        progress: Is told, many times a second, what the solver is doing.

    Returns:
        V*, a scheme that attains it, and the prices that prove it.

    Raises:
        InputError: If the instance is past a limit (docs/limits.md), or an option is not valid.

    Example:
        >>> from persuasion import load_example
        >>> court = load_example("prosecutor")
        >>> solution = solve(court)
        >>> print(solution.value, solution.certified, *solution.prices)
        3/5 True 2 0
    """
    seconds = _seconds(time_limit, MILP_SECONDS if method == "milp" else inf)
    start = monotonic()
    require_room(instance)
    merged = distinct_signals(instance)
    method = _fastest(merged.n, merged.m, merged.k) if method == "auto" else method
    is_patient = has_few_cells(merged.n, merged.k, merged.m) or method == "milp"
    may_give_up = time_limit is None and not is_patient
    seconds = limits.SOLVE_SECONDS if may_give_up else seconds
    problem = Problem(merged)
    try:
        answer = METHODS[method](problem, Deadline(start + seconds, progress, not may_give_up))
    except OutOfTime:
        answer = problem.unproved()
    if answer.prices is None and may_give_up:
        raise InputError(
            f"{merged.n} states and {merged.m} distinct private signals were not solved in "
            f"{seconds} seconds, and may have too many cells to search. Give a time limit, which "
            "returns the best scheme so far with a bound on V*; or merge some private signals"
        )
    if answer.prices is None:
        simple = problem.unproved(), problem.unproved(revealing(instance))
        answer = max(answer, *simple, key=lambda x: x.value)
    prices = None if answer.prices is None else PayoffRow(tuple(answer.prices))
    return Solution(
        value=_confirmed(instance, answer, prices),
        scheme=answer.scheme,
        certified=prices is not None,
        prices=prices,
        method=method,
        repaired=answer.repaired,
        instance=instance,
        proof=answer.proof,
        upper_bound=_upper_bound(merged) if prices is None else answer.value,
    )


def _upper_bound(instance: Instance) -> Fraction | None:
    """V* against a receiver with no private signal, to whom the sender could send that as well."""
    if instance.m == 1:
        return dictators_value(instance)
    return solve(uninformed(instance), time_limit=_BOUND_SECONDS).upper_bound


def _confirmed(instance: Instance, answer: Answer, prices: PayoffRow | None) -> Fraction:
    """The answer's value, on the kernel's word. Every result of `solve` passes through here."""
    if prices is None:
        return kernel_value(instance, answer.scheme)
    try:
        tree = preorder(answer.proof or (), instance.k)
        kernel.check(for_kernel(instance, answer.value, answer.scheme, prices, tree))
    except (kernel.Malformed, kernel.Unproved, CertificateError) as error:
        raise CertificateError(f"the solver has a bug; the kernel refused it: {error}") from None
    return answer.value


def _seconds(time_limit: Number | None, default: float) -> float:
    if time_limit is None:
        return default
    if time_limit == inf:
        return inf
    if (seconds := rational(time_limit, "time_limit")) <= 0:
        raise InputError("time_limit: must be a positive number of seconds")
    return float(min(seconds, Fraction(10**18)))


def _fastest(n: int, m: int, k: int) -> SolveMethod:
    """Corners for tiny instances, where the floats of generation cost more than they save."""
    return "corners" if n <= 3 and k**m <= 9 else "generation"
