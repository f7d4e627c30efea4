"""Two ways to play one call of Estimate-Profile. Their outcomes have exactly the same law."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from math import lcm
from typing import Literal, TypeAlias

from flint import fmpq

from persuasion.algorithms import Counts, Round, observe_rounds
from persuasion.model import Instance, SchemeLike, read
from persuasion.model.arguments import checked
from persuasion.model.receiver import pattern, pattern_profile
from persuasion.model.schemes import to_joints
from persuasion.numerics import Randomness, binomial, hypergeometric, multinomial, negative_binomial
from persuasion.numerics.vector import ZERO, Numbers, Vector


@dataclass(frozen=True)
class Batch:
    """The outcome of one call: how long it ran, and what it counted."""

    rounds: int
    """The rounds played, whichever signal was sent."""
    counts: Counts
    """For each state, how often s1 led to a0 and to a1."""


Simulator: TypeAlias = Literal["aggregated", "literal"]
"""`aggregated` draws a whole call at once, and `literal` plays it round by round."""

Sampler: TypeAlias = Callable[[Instance, Vector, int, int, Randomness], Batch]
"""Takes the instance, φ(s1|·), the quota N, the rounds that are left, and the random bits."""


def literal(instance: Instance, s1: Vector, N: int, left: int, randomness: Randomness) -> Batch:
    """Algorithm 2's own loop, one round at a time."""
    play = round_player(instance, [(x, 1 - x) for x in s1], randomness)
    counts, t = observe_rounds(play, instance.n, N, 1, left)
    return Batch(t - 1, counts)


@checked
def round_player(
    instance: Instance, scheme: SchemeLike, randomness: Randomness
) -> Callable[[], Round]:
    """The protocol of one round under φ, as `[state][signal]`: state, two signals, and action.

    Each call of the result plays a round, and says what the sender saw.
    """
    scheme = read.scheme(instance, scheme)
    draw_state = _die(instance.prior, randomness)
    draw_signal = [_die(row, randomness) for row in scheme]
    draw_private = [_die(row, randomness) for row in instance.private_scheme]
    responses = [pattern(instance, joint) for joint in to_joints(instance, scheme)]

    def play() -> Round:
        theta = draw_state()
        s, r = draw_signal[theta](), draw_private[theta]()
        return Round(theta, s, responses[s][r])

    return play


def aggregated(instance: Instance, s1: Vector, N: int, left: int, randomness: Randomness) -> Batch:
    """The whole call at once. Given the state and s1, the actions are independent coin flips."""
    joint = instance.mu_0 * s1
    rounds, seen = _wait(joint, N, left, randomness)
    chances = pattern_profile(instance, pattern(instance, joint)).raw
    a0 = [binomial(count, p, randomness) for count, p in zip(seen, chances, strict=True)]
    return Batch(rounds, tuple((x, count - x) for x, count in zip(a0, seen, strict=True)))


def _wait(joint: Vector, N: int, left: int, randomness: Randomness) -> tuple[int, list[int]]:
    """The rounds played, and how often s1 came with each state.

    The loop cannot stop before any given state meets its quota, so jump to that round: the wait
    is negative binomial, and the other rounds are multinomial. Repeat for a state still short.
    """
    q = [*joint.raw, 1 - sum(joint.raw, ZERO)]  # The last outcome is s2.
    seen, rounds = [0] * len(q), 0
    while rounds < left and (short := [i for i in range(len(joint)) if seen[i] < N]):
        theta = min(short, key=q.__getitem__)
        hits, span = _until(N - seen[theta], q[theta], left - rounds, randomness)
        others = multinomial(span - hits, [*q[:theta], ZERO, *q[theta + 1 :]], randomness)
        seen = [a + b for a, b in zip(seen, others, strict=True)]
        seen[theta] += hits
        rounds += span
    return rounds, seen[:-1]


def _until(needed: int, chance: fmpq, left: int, randomness: Randomness) -> tuple[int, int]:
    """The successes and the trials, stopping at `needed` successes or at `left` trials."""
    if not chance:
        return 0, left
    span = needed + negative_binomial(needed, chance, randomness)
    if span <= left:
        return needed, span
    # The last trial is a success. The earlier successes fall uniformly among the earlier trials.
    return hypergeometric(needed - 1, span - 1, left, randomness), left


def _die(probabilities: Numbers, randomness: Randomness) -> Callable[[], int]:
    chances = Vector(probabilities)
    faces = lcm(*(p.denominator for p in chances))
    ends = list(accumulate(int(p * faces) for p in chances))
    return lambda: bisect_right(ends, randomness.below(faces))


SAMPLERS: dict[Simulator, Sampler] = {"aggregated": aggregated, "literal": literal}
