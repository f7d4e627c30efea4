"""What the learner makes of its evidence: an estimate of φ^R, its spread, and a test of fit."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.random import Generator

from persuasion._io.formats.outputs import row_names
from persuasion._io.formats.racing import AssessmentOutput
from persuasion._io.formats.spellings import Json
from persuasion._io.results import Result, columns
from persuasion.learners.fitting import final_blur, groups, refit
from persuasion.learners.float_game import TINY, FloatGame, Floats
from persuasion.learners.ledger import Ledger
from persuasion.learners.likelihood import pattern_table
from persuasion.learners.mixtures import corners
from persuasion.model import CheckedScheme, Game, SchemeRow

_SEARCHES = 6
_ALARM = 5.0
_PLACES = 10**9


@dataclass(frozen=True, repr=False)
class Assessment(Result):
    """An estimate from floats, which is not certified.

    Actions cannot reveal the order of the private signals, nor tell apart two after which the
    receiver has always acted alike. If m is too large, some signals are split or nearly null.
    """

    private_scheme: CheckedScheme
    """The best fit, as `[state][private signal]`. Each row sums to exactly 1."""
    spread: tuple[tuple[float, ...], ...]
    """For each entry, the root mean square distance to the other plausible fits."""
    consistent: bool
    """False if no private scheme of m signals was found that explains the counts."""
    rounds: int
    """How many have been observed."""
    states: tuple[str, ...]

    def to_json(self) -> dict[str, Json]:
        """The estimate, its spread, the verdict and the rounds."""
        return AssessmentOutput.write(self, states=row_names(self.states))

    def __str__(self) -> str:
        m = len(self.private_scheme[0])
        rows = [["state", *(f"signal {r}" for r in range(m))]]
        for name, row, spread in zip(self.states, self.private_scheme, self.spread, strict=True):
            cells = (f"{float(x):.3f} ± {error:.3f}" for x, error in zip(row, spread, strict=True))
            rows.append([name, *cells])
        verdict = (
            "The counts are consistent with it."
            if self.consistent
            else f"NO FIT: no private scheme with m = {m} was found that explains the counts. "
            "Perhaps m is too small, the utilities are wrong, or the receiver has changed."
        )
        title = "The private scheme, as the adaptive learner estimates it (measured, not proved)"
        return f"{title}\n\n{columns(rows)}\n\n{verdict}"


def assess(
    game: Game, rounded: FloatGame, ledger: Ledger, fits: Floats, rng: Generator
) -> Assessment:
    """Fit all the evidence, starting from `fits`. A misfit is reported only after more searches."""
    possible = _possible(rounded, ledger)
    for search in range(_SEARCHES):
        fits = refit(rounded, ledger, fits, rng)
        consistent = possible and any(_explains(rounded, ledger, fit) for fit in fits)
        if search and (consistent or not possible):
            break
    m = fits.shape[1]
    # Nothing is known of a state that never occurs, so it gets the flat law's mean and spread.
    best = np.full((game.n, m), 1 / m)
    spread = np.full((game.n, m), np.sqrt((m - 1) / (m + 1)) / m)
    best[rounded.states] = fits[0].T
    spread[rounded.states] = np.sqrt(((fits[1:] - fits[0]) ** 2).mean(axis=0)).T
    return Assessment(
        private_scheme=tuple(map(_exact_row, best)),
        spread=tuple(map(tuple, spread.tolist())),
        consistent=consistent,
        rounds=ledger.rounds,
        states=game.states,
    )


def _exact_row(chances: Floats) -> SchemeRow:
    ends = np.round(np.cumsum(chances) / chances.sum() * _PLACES).astype(int)
    return SchemeRow(tuple(Fraction(x, _PLACES) for x in np.diff(ends, prepend=0).tolist()))


def _possible(game: FloatGame, ledger: Ledger) -> bool:
    """Whether each action that was seen is best at some belief over the states that were left."""
    beliefs, played = corners(game, np.ones((1, game.n)), 0), ledger.columns()
    best = 1 - _ruled_out(game, np.ones((1, game.n)), beliefs, 1e-9)
    within = (beliefs > 0) @ (played == 0).T == 0
    return not ledger.counts(played)[(best @ within == 0).T].any()


def _explains(game: FloatGame, ledger: Ledger, fit: Floats) -> bool:
    """A likelihood-ratio test, of each column and of all together, that errs towards a pass.

    The deviance is about χ², though up to a third larger where counts are small, and the square
    root of a χ² has a standard deviation below 1.
    """
    played, table = ledger.columns(), pattern_table(game.k, len(fit))
    logs = np.log(table @ fit + TINY).reshape(len(table), -1)
    slack = 20 * final_blur(ledger.rounds)
    counts, deviances = ledger.counts(played), np.zeros(len(played))
    for group in groups(len(played), len(table)):
        seen = counts[group]
        frequencies = seen / (seen.sum(axis=1, keepdims=True) + TINY)
        perfect = (seen * np.log(frequencies + TINY)).sum(axis=(1, 2))
        fitted = logs @ seen.reshape(len(seen), -1).T
        ruled_out = _ruled_out(game, fit, played[group], slack)
        fitted[table.reshape(len(table), -1) @ ruled_out > 0] = -np.inf
        deviances[group] = np.maximum(2 * (perfect - fitted.max(axis=0)), 0)
    freedom = 1.3 * (game.k - 1) * np.count_nonzero(counts.sum(axis=1), axis=1)
    excess = np.sqrt([*deviances, deviances.sum()]) - np.sqrt([*freedom, freedom.sum()])
    return bool(excess.max() < _ALARM)


def _ruled_out(game: FloatGame, fit: Floats, played: Floats, slack: float) -> Floats:
    """1 where an action stays beaten if the fit changes by `slack`: `[action·signal][column]`.

    No entry changes by more than a quarter, or a light signal could excuse any action.
    """
    margins = game.normals(fit) @ played.T
    doubt = abs(game.normals(np.minimum(slack, fit / 4))) @ played.T
    beaten = np.zeros((game.k, len(fit), len(played)))
    for pair, (a, b) in enumerate(game.pairs):
        beaten[a][margins[:, pair] < -doubt[:, pair]] = 1
        beaten[b][margins[:, pair] > doubt[:, pair]] = 1
    return beaten.reshape(game.k * len(fit), len(played))
