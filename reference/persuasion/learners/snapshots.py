"""The learner's state as JSON, and back. A float is written so that it reads back the same."""

from collections.abc import Sequence

import numpy as np

from persuasion._io.formats.racing import SavedEpoch, SavedLedger
from persuasion._io.formats.spellings import Json
from persuasion.errors import InputError
from persuasion.learners.epochs import Epoch
from persuasion.learners.fitting import FITS
from persuasion.learners.float_game import FloatGame, Floats
from persuasion.learners.ledger import MOST_ROUNDS, Ledger
from persuasion.learners.menus import Menu
from persuasion.learners.mixtures import Mixture


def saved_ledger(ledger: Ledger) -> SavedLedger:
    columns = ledger.columns()
    return SavedLedger(
        rounds=ledger.rounds, columns=columns.tolist(), counts=ledger.counts(columns).tolist()
    )


def restored_ledger(game: FloatGame, saved: SavedLedger) -> Ledger:
    ledger = Ledger(game, saved.rounds)
    columns = _columns(game, saved.columns, "ledger.columns")
    shape = (len(columns), game.k, game.n)
    counts = _array(saved.counts, "ledger.counts", shape, 0, 2 * MOST_ROUNDS)
    for column, seen in zip(columns, counts, strict=True):
        ledger.add(column, seen)
    return ledger


def saved_epoch(epoch: Epoch) -> SavedEpoch:
    return SavedEpoch(
        number=epoch.number,
        start=epoch.start,
        experiment_start=epoch.experiment_start,
        end=epoch.end,
        clock=epoch.clock,
        fits=epoch.fits.tolist(),
        menu=epoch.menu.columns.tolist(),
        forecasts=epoch.menu.forecasts.tolist(),
        experiment=epoch.experiment.columns.tolist(),
        weights=epoch.experiment.weights.tolist(),
    )


def restored_epoch(game: FloatGame, m: int, rounds: int, saved: SavedEpoch) -> Epoch:
    fits = _array(saved.fits, "epoch.fits", (len(saved.fits), m, game.n), 0, 1)
    menu = _columns(game, saved.menu, "epoch.menu")
    forecasts = _array(saved.forecasts, "epoch.forecasts", (len(menu),), -np.inf, np.inf)
    experiment = _columns(game, saved.experiment, "epoch.experiment")
    weights = _array(saved.weights, "epoch.weights", (len(experiment),), 0, 2)
    if not (2 <= len(fits) <= FITS and np.allclose(fits.sum(axis=1), 1)):
        raise InputError(f"epoch.fits: expected from 2 to {FITS} private schemes")
    if not np.array_equal(menu[: game.n], np.eye(game.n)):
        raise InputError("epoch.menu: its first columns must reveal the states")
    if not np.allclose(weights @ experiment, 1, atol=0.01):
        raise InputError("epoch.weights: they do not make a scheme of the experiment's columns")
    if not (saved.start <= rounds and saved.start <= saved.experiment_start <= saved.end):
        raise InputError("epoch: its times are out of order")
    times = saved.start, saved.experiment_start, saved.end, saved.clock
    return Epoch(saved.number, *times, fits, Menu(menu, forecasts), Mixture(experiment, weights))


def _columns(game: FloatGame, rows: Sequence[Sequence[float]], field: str) -> Floats:
    return _array(rows, field, (len(rows), game.n), 0, 1)


def _array(
    entries: Sequence[Json], field: str, shape: tuple[int, ...], least: float, most: float
) -> Floats:
    wrong_shape = InputError(f"{field}: expected {' by '.join(map(str, shape))} numbers")
    try:
        array = np.array(entries, dtype=float)
    except ValueError:
        raise wrong_shape from None
    if array.shape != shape and (entries or shape[0]):
        raise wrong_shape
    if not ((least <= array) & (array <= most)).all():
        raise InputError(f"{field}: every entry must lie from {least} to {most}")
    return array.reshape(shape)
