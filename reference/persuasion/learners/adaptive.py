"""`Adaptive`: the learner as its user sees it."""

from collections.abc import Mapping
from math import comb
from typing import Self

import numpy as np

from persuasion import limits
from persuasion._io.files.decoding import decode
from persuasion._io.formats.racing import SavedLearner
from persuasion._io.formats.spellings import FORMAT_VERSION, Json
from persuasion.errors import InputError
from persuasion.learners import snapshots
from persuasion.learners.assessment import Assessment, assess
from persuasion.learners.epochs import Epoch, next_epoch, recommendation
from persuasion.learners.fitting import random_fits
from persuasion.learners.float_game import FloatGame, Floats, earnings
from persuasion.learners.interface import CountsLike, LogLike, bare_game
from persuasion.learners.ledger import Ledger
from persuasion.learners.observations import Played
from persuasion.model import CheckedScheme, Game, SchemeLike
from persuasion.model.arguments import require
from persuasion.numerics.rationals import Whole, integer


class Adaptive:
    """A sender who learns to persuade as it plays, with no horizon and no γ_min.

    It is ours and not the paper's. Its regret is measured, and not proved. It computes in floats,
    but the schemes that it proposes are exact.

    The game may have any number of actions. Of an `Instance`, the private scheme is neither read
    nor kept. m is at least the number of the receiver's private signals. The same seed and the same
    observations give the same proposals on one machine. A size past a limit raises `InputError`
    (see docs/racing.md).

    Example:
        >>> from persuasion import load_example
        >>> sender = Adaptive(load_example("prosecutor"), m=2)
        >>> sender.observe([[1], [1]], [[[70, 0]], [[30, 0]]])  # An old log of saying nothing.
        >>> scheme, rounds = sender.propose()
        >>> [sum(row) for row in scheme]
        [Fraction(1, 1), Fraction(1, 1)]
    """

    def __init__(self, game: Game, m: Whole, seed: Whole = 0) -> None:
        self._game = bare_game(require(Game, game, "game"))
        self._m, self._seed = integer(m, "m", 1, limits.SIGNALS), integer(seed, "seed", least=0)
        _require_size(sum(chance > 0 for chance in game.prior), game.k, self._m)
        self._rounded = FloatGame(self._game)
        self._ledger = Ledger(self._rounded)
        self._epoch: Epoch | None = None

    def __repr__(self) -> str:
        return f"<Adaptive, with m = {self._m} and seed {self._seed}, after {self.rounds} rounds>"

    @property
    def rounds(self) -> int:
        """How many rounds have been observed."""
        return self._ledger.rounds

    def propose(self) -> tuple[CheckedScheme, int]:
        """What to play next. Until more is observed, asking again gives the same answer.

        It gives a scheme whose rows sum to exactly 1, and the number of rounds for which to play
        it. Playing fewer does no harm. Playing many more does, since it may be an experiment.
        """
        if self._epoch is None or self.rounds >= self._epoch.end:
            self._epoch = next_epoch(self._rounded, self._m, self._ledger, self._epoch, self._seed)
        mixture, rounds = self._epoch.next_batch(self._rounded, self._ledger)
        return mixture.exact(self._rounded, self._game.n), rounds

    def observe(self, scheme: SchemeLike, counts: CountsLike) -> None:
        """Take in any number of rounds of any scheme, proposed or not.

        The counts are `[state][signal][action]`. If they have the wrong shape, or count what
        cannot happen, this raises `InputError`, and the learner is unchanged.
        """
        played = Played(self._game, scheme)
        self._ledger.add_batch(played.scheme, played.counts(counts))

    def observe_log(self, scheme: SchemeLike, log: LogLike) -> None:
        """Take in rounds of one scheme, from a log with a row for each.

        A row is (state, signal, action), by name or by position; or a dict, a named tuple or a
        DataFrame's row with those columns, and perhaps `count`. An `InputError` names the first
        row that is unknown or impossible, counting from 0, and the learner is then unchanged.
        """
        played = Played(self._game, scheme)
        self._ledger.add_batch(played.scheme, played.log(log))

    def best(self) -> tuple[CheckedScheme, float]:
        """What to play if learning stopped now, with no experiment in it, and its estimated value.

        The value is the sender's mean utility in a round. Later proposals are not affected.
        """
        mixture, value = recommendation(self._rounded, self._ledger, *self._start())
        return mixture.exact(self._rounded, self._game.n), earnings(self._game, value)

    def estimate(self) -> Assessment:
        """Fit the private scheme to all that was observed. Later proposals are not affected."""
        return assess(self._game, self._rounded, self._ledger, *self._start())

    def _start(self) -> tuple[Floats, np.random.Generator]:
        """Where a fit begins that is no part of an epoch, and its own randomness."""
        rng, n = np.random.default_rng(self._seed), self._rounded.n
        return random_fits(rng, 1, self._m, n) if self._epoch is None else self._epoch.fits, rng

    def to_json(self) -> dict[str, Json]:
        """The whole state, for `json.dump`. Restored, it goes on just as this one would."""
        return SavedLearner.write(
            self._game,
            format_version=FORMAT_VERSION,
            m=self._m,
            seed=self._seed,
            ledger=snapshots.saved_ledger(self._ledger),
            epoch=None if self._epoch is None else snapshots.saved_epoch(self._epoch),
        )

    @classmethod
    def from_json(cls, saved: Mapping[str, object] | str | bytes) -> Self:
        """Restore a learner from what `to_json` gave, or from the same as JSON text."""
        value = decode(saved) if isinstance(saved, str | bytes) else saved
        state = SavedLearner.read(value, "the saved learner")
        learner = cls(bare_game(state), state.m, state.seed)
        rounded = learner._rounded
        learner._ledger = snapshots.restored_ledger(rounded, state.ledger)
        if state.epoch is not None:
            learner._epoch = snapshots.restored_epoch(rounded, state.m, learner.rounds, state.epoch)
        return learner


def _require_size(n: int, k: int, m: int) -> None:
    """For n states of positive prior, k actions and m private signals."""
    if n > (limit := limits.ADAPTIVE_STATES):
        raise InputError(f"the adaptive learner is limited to {limit} states, got {n}")
    past = "the adaptive learner's limit of"
    if k**m > (limit := limits.ADAPTIVE_PATTERNS):
        raise InputError(f"{k} actions and m = {m} make {k}^{m} patterns, past {past} {limit:,}")
    if comb(n + m * comb(k, 2), n - 1) > (limit := limits.ADAPTIVE_CORNERS):
        sizes = f"{n} states, {k} actions and m = {m}"
        raise InputError(f"{sizes} can make more corners than {past} {limit:,}")
