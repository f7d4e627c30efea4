"""The scheme φ*_rob, with which the proof of Lemma 6 shows that the margin costs little."""

from collections.abc import Sequence

from persuasion._solver.arrangement import Cell, cells
from persuasion.errors import InputError
from persuasion.model import Accuracy, Action, CheckedScheme, Instance, Posterior
from persuasion.model.arguments import checked
from persuasion.model.receiver import pattern_payoff
from persuasion.model.schemes import from_joints, to_posteriors
from persuasion.numerics.text import approximate
from persuasion.numerics.vector import Vector, vector_sum
from persuasion.simulation.truth import Truth, WholeTruth, with_every_state


@checked
def tilted_scheme(instance: WholeTruth, epsilon_h: Accuracy) -> CheckedScheme:
    """An optimal scheme, with each posterior moved towards the deepest point of its cell.

    It is feasible for Algorithm F1 whenever the estimated normals are within ε_h of the true ones,
    and loses at most 4√2·ε_h/(γ_min·μ_min) + 8ε_h/γ_min of a utility in [0, 1]. It is made from
    the private scheme, so it is a witness for the proof, and no learner could play it. It has a
    signal for each state that can occur, and then s^b. ε_h may be at most γ_min/4.

    Example:
        >>> from persuasion import evaluate, load_example
        >>> court = load_example("prosecutor")  # V* is 3/5.
        >>> round(float(evaluate(court, tilted_scheme(court, "1/1000")).value), 4)
        0.5966
    """
    gamma_min = instance.known.gamma_min
    if 4 * epsilon_h > gamma_min:
        raise InputError(
            f"epsilon_h: must be at most gamma_min/4 = {approximate(gamma_min / 4)}, or the tilt "
            "would pass the deepest point of a cell"
        )
    return with_every_state(instance, _tilt(instance, epsilon_h, gamma_min))


def _tilt(truth: Truth, epsilon_h: Accuracy, gamma_min: Accuracy) -> CheckedScheme:
    instance, every_cell = truth.instance, cells(truth.instance)
    n, mu_0 = instance.n, instance.mu_0
    lam = 4 * epsilon_h / gamma_min
    tilted = []  # π_s·μ'_s, for each signal s of the optimal scheme
    for s in to_posteriors(instance, truth.solution.scheme):
        mu_C = _cell_of(instance, s.posterior, every_cell).centre
        tilted.append(s.probability * ((1 - lam) * s.posterior + lam * mu_C))
    drifted = vector_sum(tilted, n)  # μ'_0, which is no longer the prior
    kept = 1 / (drifted / mu_0).max()  # 1 − b: the most of it that fits under the prior
    spare = mu_0 - kept * drifted  # s^b takes the rest
    unused = [Vector.zeros(n)] * (n - len(tilted))
    return from_joints(instance, [*(kept * joint for joint in tilted), *unused, spare])


def _cell_of(instance: Instance, mu: Posterior, every_cell: Sequence[Cell]) -> Cell:
    """Of the cells that touch μ, the one whose actions the sender likes best at μ, as in a tie."""
    leans = [direction.dot(mu) for direction in instance.directions]

    def touches(cell: Cell) -> bool:
        pairs = zip(leans, cell.actions, strict=True)
        return all(lean >= 0 if action == Action.A0 else lean <= 0 for lean, action in pairs)

    touching = filter(touches, every_cell)
    return max(touching, key=lambda cell: pattern_payoff(instance, cell.actions).dot(mu))
