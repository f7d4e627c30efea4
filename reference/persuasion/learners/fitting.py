"""Finding several private schemes that explain the evidence, as unlike as the evidence allows.

Each fit starts blurred, where the likelihood is smooth, and follows its peak while the blur
shrinks. Each sees the counts with noise of their own size added (a Bayesian bootstrap), so the fits
scatter as far as the data leave room. Some start from scratch every time, so a wrong explanation
lasts only until a better one is found.
"""

from collections.abc import Iterator
from math import log, sqrt

import numpy as np
from numpy.random import Generator

from persuasion.learners.float_game import FloatGame, Floats
from persuasion.learners.ledger import Ledger
from persuasion.learners.likelihood import DOUBLE, SINGLE, BlurredLikelihood

FITS = 16
SETTLED = 10**14
"""The rounds after which floats can tell no more."""

_FROM_SCRATCH = 3
_LEAST_KEPT = 3
_FIRST_BLUR = 0.3
_SHARPENING = 1.45
_SINGLE_PRECISION_COUNT = 2e6
_GROUP_ENTRIES = 2**18


def final_blur(rounds: int) -> float:
    """A margin this thin costs little beside √t in t rounds, so a finer one is not looked for."""
    return 0.05 / sqrt(min(rounds, SETTLED) + 1)


def random_fits(rng: Generator, count: int, m: int, n: int, evenness: float = 1) -> Floats:
    """From the Dirichlet law, which is flat by default."""
    return rng.dirichlet(np.full(m, evenness), (count, n)).swapaxes(1, 2).copy()


def refit(game: FloatGame, ledger: Ledger, earlier: Floats, rng: Generator) -> Floats:
    """The plausible fits, best first, with their signals in the same order."""
    _, m, n = earlier.shape
    columns = ledger.columns()
    columns = columns[np.count_nonzero(columns, axis=1) > 1]  # A revealed state teaches nothing.
    if m == 1 or not len(columns):
        return _aligned(random_fits(rng, FITS, m, n))
    counts, blur = ledger.counts(columns).reshape(len(columns), -1), final_blur(ledger.rounds)

    # Earlier fits resume at various blurs. The first is hardly disturbed, and sees the true counts.
    resumed = max(min(len(earlier), FITS - _FROM_SCRATCH), FITS // 2)
    fits = random_fits(rng, FITS, m, n, evenness=2)
    fits[:resumed] = earlier[np.arange(resumed) % len(earlier)]
    start = np.full(FITS, _FIRST_BLUR)
    start[2:resumed] *= 10 ** rng.uniform(-1, 0, resumed - 2)
    start[0] = min(30 * blur, 0.1)
    fits += start[:, None, None] / 10 * (random_fits(rng, FITS, m, n) - fits)
    priors = rng.exponential(size=fits.shape) + 0.05
    priors[0] = 0.5
    blurs = np.geomspace(start, blur, 2 + int(log(_FIRST_BLUR / blur, _SHARPENING)))

    coarse = counts.max() < _SINGLE_PRECISION_COUNT and blur > 1e-6
    floats = SINGLE if coarse else DOUBLE  # Single precision is twice as fast.
    quick = BlurredLikelihood(game, m, columns, floats)
    precise = BlurredLikelihood(game, m, columns)
    scores = np.zeros(FITS)
    for group in groups(FITS, game.k**m * len(columns)):
        noisy = rng.gamma(counts, size=(len(fits[group]), *counts.shape)).astype(floats)
        if group.start == 0:
            noisy[0] = counts
        fits[group] = _sharpened(quick, fits[group], noisy, priors[group], blurs[:, group])
        scores[group], _ = precise.explain(fits[group], counts, np.array(blur))

    # The noise costs a fit about half a unit of log-likelihood for each free parameter.
    plausible = np.count_nonzero(scores > scores.max() - n * (m - 1) - 8)
    return _aligned(fits[np.argsort(-scores, kind="stable")[: max(plausible, _LEAST_KEPT)]])


def groups(count: int, entries_each: int) -> Iterator["slice[int, int, None]"]:
    """Slices of `count` things, so few at a time that their arrays stay small."""
    size = max(1, _GROUP_ENTRIES // max(1, entries_each))
    return (slice(i, i + size) for i in range(0, count, size))


def _sharpened(
    likelihood: BlurredLikelihood, fits: Floats, counts: Floats, priors: Floats, blurs: Floats
) -> Floats:
    rounds = counts.sum(axis=2, keepdims=True) + 1e-9
    for blur in blurs.astype(counts.dtype)[:, :, None, None]:
        # No column counts for more than the blur can resolve, or the busiest would fix the fit.
        capped = counts * np.minimum(1, 3 / blur**2 / rounds)
        fits = likelihood.improved(fits, capped, blur, priors)
    return fits


def _aligned(fits: Floats) -> Floats:
    """Each fit's signals in the order of the first fit's, by matching the nearest pair first."""
    count, m, _ = fits.shape
    distances = ((np.sqrt(fits)[:, :, None] - np.sqrt(fits[0])) ** 2).sum(axis=3)
    result, each = np.empty_like(fits), np.arange(count)
    for _ in range(m):
        own, first = np.divmod(distances.reshape(count, -1).argmin(axis=1), m)
        result[each, first] = fits[each, own]
        distances[each, own] = distances[each, :, first] = np.inf
    return result
