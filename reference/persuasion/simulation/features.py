"""Instances that are built to have named features. docs/testing.md defines each one.

The receiver prefers a0 in state 0 and a1 in state 1. Both states occur, and private signal 0 is an
ordinary one that every state can send. States, signals and actions are reordered at the end.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Literal, TypeAlias

from persuasion._io.inputs.tables import ByAction
from persuasion.errors import InputError
from persuasion.model import Instance, Posterior
from persuasion.numerics.vector import Vector
from persuasion.simulation.generators import Choose, Shape, Weights, balanced, draw, to_scheme

Feature: TypeAlias = Literal[
    "persuasion_helps", "thin_cell", "light_signal", "unbalanced_signal", "near_parallel"
]


def narrowed(shape: Shape, having: set[Feature]) -> Shape:
    """The shape, without the sizes at which the features cannot be had."""
    for feature in sorted(having):
        m = 1 if feature in ("persuasion_helps", "thin_cell") else 2
        if shape.states[1] < 2 or shape.signals[1] < m:
            needs = "max_states" if shape.states[1] < 2 else "max_signals"
            raise InputError(f"having: {feature} needs {needs} to be at least 2")
        if feature not in ("persuasion_helps", "light_signal"):
            if shape.actions[0] > 2:
                raise InputError(f"having: {feature} is defined only for two actions")
            shape = replace(shape, actions=(2, 2))
        shape = replace(shape, states=(max(2, shape.states[0]), shape.states[1]))
        shape = replace(shape, signals=(max(m, shape.signals[0]), shape.signals[1]))
    return shape


def instance_having(choose: Choose, shape: Shape, having: set[Feature]) -> Instance:
    """An instance of a `narrowed` shape."""
    n, m = choose(*shape.states), choose(*shape.signals)
    small = Fraction(1, 10 ** choose(3, max(3, shape.exponent)))
    twin, lopsided = "near_parallel" in having, "unbalanced_signal" in having
    if "thin_cell" in having and m > 1 and not (twin or lopsided):
        twin = choose(0, 1) == 0  # The cell is between two hyperplanes, or else beside a face.
        lopsided = not twin
    d, prior = draw(choose, n), draw(choose, n)
    d[1] = -d[1]
    for theta in range(2, n):
        d[theta] *= (1, -1, 1, -1, 0)[choose(0, 3 if shape.strict else 4)]
        prior[theta] *= choose(0, 1) if shape.zeros else 1

    # With no signal to spare, a receiver who barely prefers a0 brings every hyperplane to a face.
    is_crowded = ("thin_cell" in having and m == 1) or (twin and lopsided and m == 2)
    if is_crowded:
        d = [x * small / (30 * n) if x > 0 else x for x in d]
    side = 1 if is_crowded else (-1) ** choose(0, 1)
    columns = [draw(choose, n, zeros=1 < r < m - 2 and choose(0, 3) == 3) for r in range(m)]
    columns = list(map(list, zip(*to_scheme(columns, shape.distinct), strict=True)))
    if twin:
        columns[1] = list(columns[0])
        columns[1][max(theta for theta in range(n) if d[theta] * prior[theta])] *= 1 + small / 4

    # Shrink the lopsided signal where it is to be rare, and the light one everywhere. Each step
    # changes the rows' sums, so it is repeated. The 6 is the most by which the |d_θ| differ.
    light, rare = max(1, m - 1 - lopsided), [theta for theta in range(n) if d[theta] * side >= 0]
    while True:
        private = to_scheme(columns, distinct=False)
        share = sum(private[theta][-1] for theta in rare) / private[side > 0][-1]
        if lopsided and (excess := 6 * share // small):
            columns[-1] = [x / (excess + 1) if i in rare else x for i, x in enumerate(columns[-1])]
        elif "light_signal" in having and (excess := sum(x[light] for x in private) // small):
            columns[light] = [x / (excess + 1) for x in columns[light]]
        else:
            break

    u0, u1 = ([Fraction(choose(0, 4), 4) for _ in range(n)] for _ in range(2))
    if "persuasion_helps" in having:
        for theta in (0, *(theta for theta in range(n) if d[theta] <= 0)):
            u0[theta], u1[theta] = Fraction(choose(0, 1), 4), Fraction(4 - choose(0, 2), 4)
        gains = [max(y - x, Fraction(0)) for x, y in zip(u0, u1, strict=True)]
        prior = _just_short(prior, Vector([row[0] for row in private]), d, gains)
    sender, receiver = [u0, u1], [Vector(d), Vector.zeros(n)]
    for _ in range(choose(*shape.actions) - 2):  # It is best on a part of a0's side, and as bad.
        sender.append(u0)
        receiver.append(Vector(d) * choose(2, 3) - Vector(draw(choose, n)) / 2)

    first, r, order = choose(0, n - 1), choose(0, m - 1), (-1) ** choose(0, 1)
    states = [(first + theta) % n for theta in range(n)]
    return Instance(
        prior=Posterior(Vector([prior[theta] for theta in states]).normalised()),
        sender_utility=ByAction([row[theta] for theta in states] for row in sender[::order]),
        receiver_utility=ByAction([row[theta] for theta in states] for row in receiver[::order]),
        private_scheme=[private[theta][r:] + private[theta][:r] for theta in states],
    )


def _just_short(prior: Weights, likelihood: Vector, d: Weights, gains: Weights) -> Weights:
    """A prior at which persuasion helps a sender who wants a1 in state 0 and wherever d ≤ 0.

    The states in which a1 is a gain are balanced on the signal's hyperplane, and state 0 then gets
    extra weight. Revealing that weight, and the other states, wins the signal over, which is worth
    twice what it costs: so silence is beaten. Revealing is beaten by pooling state 1 with a little
    of state 0.
    """
    pooled = [x if gain else 0 * x for x, gain in zip(d, gains, strict=True)]
    first, *rest = on_it = balanced(prior, list(likelihood * Vector(pooled)))
    return [first + (likelihood * Vector(gains)).dot(on_it) / (2 * gains[0]), *rest]
