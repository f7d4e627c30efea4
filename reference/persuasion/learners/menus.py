"""The columns from which the learner builds the scheme that it earns with, and their values."""

from dataclasses import dataclass

import numpy as np

from persuasion.learners.fitting import groups
from persuasion.learners.float_game import TINY, FloatGame, Floats, as_columns
from persuasion.learners.ledger import Ledger
from persuasion.learners.likelihood import BlurredLikelihood
from persuasion.learners.mixtures import NUDGE, Mixture

_RETREATS = np.array([0.7, 1.4, 2, 2.8, 4])
"""In standard deviations of a hyperplane's position."""
_TOLL = 0.6
"""In blurs a round: a new column must promise this much more than one that has been played."""
_WORTHLESS = -1.0


@dataclass(frozen=True)
class Menu:
    """Its first columns reveal the states."""

    columns: Floats
    forecasts: Floats
    """What a column is taken to be worth until it has been played."""

    def values(
        self, game: FloatGame, ledger: Ledger, fits: Floats, blur: float, adventurous: bool
    ) -> Floats:
        """Of each column. Unless `adventurous`, one that has never been played is ruled out."""
        counts = ledger.counts(self.columns)
        played = counts.any(axis=(1, 2))
        values = np.where(adventurous, self.forecasts, _WORTHLESS)
        if played.any():
            modelled = _modelled_values(game, self.columns[played], counts[played], fits, blur)
            mean, error = _earnings(game, self.columns[played], counts[played])
            # The guard: whatever the fits say, a column is worth about what it has earned.
            values[played] = np.clip(modelled, mean - 3.5 * error, mean + 2.5 * error)
        values[: game.n] = game.values(fits[0], self.columns[: game.n])
        return values


def full_menu(
    game: FloatGame, ledger: Ledger, fits: Floats, best: list[Mixture], guesses: Floats, blur: float
) -> Menu:
    """All that has been played, with silence and the retreats from each fit's `best` columns.

    A new column is forecast to earn its mean over the guesses, less a toll for each round.
    """
    pairs = zip(fits, best, strict=True)
    safer = [_retreats(game, x, fit, guesses, blur) for fit, mix in pairs for x in mix.columns]
    played = ledger.columns()
    old = np.vstack([np.eye(game.n), played[np.count_nonzero(played, axis=1) > 1]])
    new = np.unique(np.vstack([np.ones(game.n), *safer]), axis=0)
    new = new[(np.count_nonzero(new, axis=1) > 1) & ~ledger.counts(new).any(axis=(1, 2))]
    forecasts = game.values(guesses, new).mean(axis=0) - _TOLL * blur * (new @ game.prior)
    return Menu(np.vstack([old, new]), np.append(np.full(len(old), _WORTHLESS), forecasts))


def _retreats(game: FloatGame, corner: Floats, fit: Floats, guesses: Floats, blur: float) -> Floats:
    """A corner of the fit, moved to safety by various margins.

    It moves from each of its hyperplanes in proportion to how far the guesses disagree on that one.
    """
    terms = game.normals(np.concatenate([fit[None], guesses])) * corner
    terms /= abs(terms).sum(axis=-1, keepdims=True) + TINY
    margins = terms[0].sum(axis=-1)
    taken = game.actions(fit, corner[None])
    decisive = (game.pairs[:, 0] == taken) | (game.pairs[:, 1] == taken)
    touching = decisive & (abs(margins) < 100 * NUDGE)
    terms = terms[:, touching] * np.sign(margins[touching])[:, None]
    guessed = terms[1:].sum(axis=-1)
    shifts = np.outer(_RETREATS, guessed.std(axis=0) + blur) - guessed.mean(axis=0)
    changes = shifts @ np.linalg.pinv(terms[0]).T
    return as_columns(corner * np.maximum(1 + changes, 0))


def _modelled_values(
    game: FloatGame, columns: Floats, counts: Floats, fits: Floats, blur: float
) -> Floats:
    """The mean over the fits, each with the patterns that the column's own counts point to."""
    likelihood, total = BlurredLikelihood(game, fits.shape[1], columns), np.zeros(len(columns))
    for group in groups(len(fits), game.k ** fits.shape[1] * len(columns)):
        some = fits[group]
        _, shares = likelihood.explain(some, counts.reshape(len(columns), -1), np.array(blur))
        chances = likelihood.chances(some).reshape(len(some), -1, game.k, game.n)
        total += ((chances * game.payoffs).sum(axis=2) @ columns.T * shares).sum(axis=(0, 1))
    return total / len(fits)


def _earnings(game: FloatGame, columns: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """What each column has earned, with its states in their true proportions; and the error."""
    rounds = counts.sum(axis=1)
    frequencies = (counts + 0.5) / (rounds[:, None] + 0.5 * game.k)
    payoffs = columns[:, None] * game.payoffs
    means = (frequencies * payoffs).sum(axis=1)
    variances = (frequencies * (payoffs - means[:, None]) ** 2).sum(axis=1)
    return means.sum(axis=1), np.sqrt((variances / (rounds + 0.5)).sum(axis=1))
