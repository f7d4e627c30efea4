"""The learner's time is cut into epochs. Each refits, then earns, and ends with an experiment.

The constants here, in `fitting` and `menus` were tuned on random instances. No theorem gives them.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.random import Generator

from persuasion.learners.fitting import SETTLED, final_blur, random_fits, refit
from persuasion.learners.float_game import TINY, FloatGame, Floats
from persuasion.learners.ledger import MOST_ROUNDS, Ledger
from persuasion.learners.menus import Menu, full_menu
from persuasion.learners.mixtures import NUDGE, Mixture, best_mixture, optimal_mixture

_GUESSES = 64
_SOLVED = 10
"""The first guesses, whose optimal schemes are worked out."""
_RETREATING = 4
"""The last of those, whose corners give the menu its new columns."""
_WAGERS = 8
"""The best fits, of which the most hopeful is tested as it stands."""
_FIRST_TRIAL = 100
"""The rounds for which a new column is played before it is judged."""
_GROWTH = 3
"""A batch may play a column this many times as often as all earlier ones, plus a first trial."""
_TRYING = 6 * _FIRST_TRIAL
"""The rounds at the start of an epoch in which new columns may be tried."""
_LEAST_COST = 0.02
"""Of a round of an experiment, however harmless it looks."""


@dataclass(frozen=True)
class Epoch:
    """Its times count all the rounds that have been observed, old logs among them."""

    number: int
    start: int
    experiment_start: int
    end: int
    clock: int
    """The rounds that the epochs so far were meant to last. This sets the pace, since a long log
    may have taught little."""
    fits: Floats
    menu: Menu
    experiment: Mixture

    def next_batch(self, game: FloatGame, ledger: Ledger) -> tuple[Mixture, int]:
        """What to play now, and for how long."""
        now = ledger.rounds
        if now >= self.experiment_start:
            return self.experiment, self.end - now
        elapsed, left = now - self.start, self.experiment_start - now
        blur = final_blur(self.start)
        values = self.menu.values(game, ledger, self.fits, blur, elapsed < _TRYING)
        mixture, _ = best_mixture(self.menu.columns, values)
        # A mistake is seen before it has cost much more than the rounds that it takes to see it.
        seen = ledger.counts(mixture.columns).sum(axis=(1, 2))
        risky = (np.count_nonzero(mixture.columns, axis=1) > 1) & (seen < MOST_ROUNDS / 2)
        if not risky.any():
            return mixture, left
        use = mixture.weights * (mixture.columns @ game.prior) / (_GROWTH * seen + _FIRST_TRIAL)
        safe = int(1 / (use[risky].max() + TINY))
        return mixture, min(max(safe, elapsed // 16), left)


def next_epoch(game: FloatGame, m: int, ledger: Ledger, last: Epoch | None, seed: int) -> Epoch:
    """Fit the evidence afresh, and plan the rounds until that is next worth doing."""
    number, clock = (0, 0) if last is None else (last.number + 1, min(last.clock, ledger.rounds))
    rng, now = np.random.default_rng([number, seed]), ledger.rounds
    earlier = random_fits(rng, 1, m, game.n) if last is None else last.fits
    fits, blur = refit(game, ledger, earlier, rng), final_blur(now)
    guesses = _guesses(fits, rng)
    solved = guesses[: _SOLVED if m > 1 else 1]
    optima = [optimal_mixture(game, guess) for guess in solved]
    menu = full_menu(game, ledger, solved[-_RETREATING:], optima[-_RETREATING:], guesses, blur)
    values = menu.values(game, ledger, fits, blur, adventurous=True)
    best, prices = best_mixture(menu.columns, values)
    value = float(prices.sum())

    # What each guess says that a round of the best scheme loses.
    hoped = [optimum.value(game, guess) for guess, optimum in zip(solved, optima, strict=True)]
    hopes = np.maximum(np.array(hoped) - np.maximum(value, best.value(game, solved)), 0)
    if clock >= SETTLED:
        end = now + clock**2
        return Epoch(number, now, end, end, clock + clock**2, fits, menu, best)
    doubt = float(hopes.mean())
    length = _length(clock, doubt)

    # The boldest guesses are tested, with a typical one, a wager and one that is far-fetched.
    tested = list(dict.fromkeys([*np.argsort(-hopes, kind="stable")[:2].tolist(), len(hopes) - 1]))
    trials = [*(optima[i] for i in tested), optimal_mixture(game, _stray(guesses[-1], rng))]
    wager, hope = _wager(game, fits, value, rng)
    trials.insert(-1, wager)
    losses = np.array([value - trial.value(game, guesses).mean() for trial in trials])
    costs = np.maximum(losses, 0) + doubt + _LEAST_COST
    at_stake = np.append(hopes[tested], hope)
    rounds = _trial_rounds(at_stake, costs, doubt, clock, length, game.n * (m - 1))
    parts = zip(trials, rounds / rounds.sum(), strict=True)
    experiment = Mixture(
        np.vstack([trial.columns for trial in trials]),
        np.concatenate([trial.weights * part for trial, part in parts]),
    )
    end, exploring = now + length, round(min(rounds.sum(), 0.9 * length))
    return Epoch(number, now, end - exploring, end, clock + length, fits, menu, experiment)


def recommendation(
    game: FloatGame, ledger: Ledger, fits: Floats, rng: Generator
) -> tuple[Mixture, float]:
    """A scheme to keep for good, and its value. No mistake will be put right, so it is wary."""
    for _ in range(2):
        fits = refit(game, ledger, fits, rng)
    blur = final_blur(ledger.rounds if fits.shape[1] > 1 else SETTLED)
    guesses = _guesses(fits, rng)
    # After few posteriors the fits agree more than they should, so the guesses are moved apart.
    apart = min(1, fits[0].size / (len(ledger.columns()) + 1))
    guesses = np.maximum(guesses + apart * (guesses - fits.mean(axis=0)), guesses / 4)
    guesses /= guesses.sum(axis=1, keepdims=True)
    optima = [optimal_mixture(game, fit) for fit in fits[:_RETREATING]]
    menu = full_menu(game, ledger, fits[:_RETREATING], optima, guesses, blur)
    values = menu.values(game, ledger, fits, blur, adventurous=True)
    untried = ~ledger.counts(menu.columns).any(axis=(1, 2))
    risks = untried * game.values(guesses, menu.columns).std(axis=0)
    best, _ = best_mixture(menu.columns, values - risks)
    used = (best.columns[:, None] == menu.columns).all(axis=2).argmax(axis=1)
    return best, float(values[used] @ best.weights)


def _wager(game: FloatGame, fits: Floats, value: float, rng: Generator) -> tuple[Mixture, float]:
    """A scheme that stakes on the most hopeful fit, and how much more than `value` that promises.

    Fits can fall into camps, as when two close hyperplanes may or may not cross. A guess between
    the camps is wrong for both. So this trusts one fit, and gives up a part of the hope for safety.
    """
    hopes = [optimal_mixture(game, fit).value(game, fit) - value for fit in fits[:_WAGERS]]
    hope = max(float(max(hopes)), 0)
    nudge = min(hope * 10 ** rng.uniform(-1, 0), 0.05) + NUDGE
    return optimal_mixture(game, fits[np.argmax(hopes)], nudge), hope


def _length(clock: int, doubt: float) -> int:
    """From 20% to 60% of the time so far: less while the loss may be large beside 1/√t."""
    share = min(max(0.15 / (doubt * sqrt(clock) + TINY), 0.2), 0.6)
    return max(40, min(clock, 300), int(share * clock))


def _trial_rounds(
    hopes: Floats, costs: Floats, doubt: float, clock: int, length: int, parameters: int
) -> Floats:
    """The rounds for each tested guess, and last for the stray one, at these costs for a round.

    Two budgets of regret are spent. One is about what the doubt costs in the epoch, and a little
    more early on, when knowledge has longest to pay. The other is insurance against fits that
    agree and are wrong. It is spent whatever they say, and half of it goes to the stray guess.
    """
    on_doubt = 7 * doubt * length / (clock + 10**4) ** 0.2
    insurance = 0.1 * parameters * ((clock + length) ** 0.4 - clock**0.4)
    shares = hopes + doubt / 2 + TINY
    per_regret = shares / shares.sum() / costs[:-1]
    enough = 4 / (hopes**2 + 1e-30)  # To see whether a hope of this size is true.
    tested = np.minimum(on_doubt * per_regret, enough) + insurance / 2 * per_regret
    rounds: Floats = np.append(tested, insurance / 2 / costs[-1]) + TINY
    return rounds


def _guesses(fits: Floats, rng: Generator) -> Floats:
    """Points on the lines through pairs of fits, between them and a little beyond."""
    count = len(fits)
    first = rng.permutation(count)[np.arange(_GUESSES) % count]
    second = (first + rng.integers(1, count, _GUESSES)) % count
    steps = rng.uniform(-0.3, 0.5, (_GUESSES, 1, 1))
    steps[: _SOLVED // 2] = rng.uniform(-0.5, 0, (_SOLVED // 2, 1, 1))  # These are bold.
    points = np.maximum(fits[first] + steps * (fits[second] - fits[first]), 0.3 * fits[first])
    guesses: Floats = points / points.sum(axis=1, keepdims=True)
    return guesses


def _stray(guess: Floats, rng: Generator) -> Floats:
    """The guess, moved part or all of the way to a random private scheme."""
    step = min(1, 10 ** rng.uniform(-1.5, 1))
    stray: Floats = guess + step * (random_fits(rng, 1, *guess.shape)[0] - guess)
    return stray
