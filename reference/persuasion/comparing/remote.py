"""A learner that is a program, in any language, and speaks JSON lines."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from persuasion._io.formats.racing import DoneMessage, OutcomesMessage, PlayRequest, ProposalMessage
from persuasion._io.formats.spellings import Json
from persuasion._system.child.messages import CannotStart, ProgramError
from persuasion._system.child.process import Process
from persuasion.comparing.arena import LearnerError
from persuasion.errors import InputError
from persuasion.learners.interface import Outcomes
from persuasion.model.domain import CheckedScheme, SchemeLike
from persuasion.model.instance import Game
from persuasion.numerics.rationals import excerpt, integer


class Remote:
    """A `Learner` for one run. Each line that we send is answered by the next proposal."""

    def __init__(self, process: Process, game: Game, m: int, horizon: int, seed: int) -> None:
        self._process, self._left = process, horizon
        request = PlayRequest.write(None, game=game, m=m, horizon=horizon, seed=seed)
        self._reply = self._exchange(request)

    def propose(self) -> tuple[SchemeLike, int]:
        if "play" not in self._reply:
            wanted, got = '{"play": {"scheme": ..., "rounds": ...}}', excerpt(self._reply)
            raise LearnerError(f"with {self._left:,} rounds left, expected {wanted}, got {got}")
        with _blaming_the_program():
            play = ProposalMessage.read(self._reply, "the reply").play
            return play.scheme, integer(play.rounds, "play.rounds", least=1)

    def observe(self, scheme: CheckedScheme, counts: Outcomes) -> None:
        self._left -= sum(sum(cell) for row in counts for cell in row)
        message = OutcomesMessage(counts=counts, rounds_left=self._left)
        self._reply = self._exchange(message.to_json())
        if self._left:
            return
        if "done" not in self._reply:
            raise LearnerError(
                f'with no round left, expected {{"done": true}}, got {excerpt(self._reply)}'
            )
        with _blaming_the_program():
            DoneMessage.read(self._reply, "the reply")

    def _exchange(self, message: Mapping[str, Json]) -> Mapping[str, object]:
        with _blaming_the_program():
            return self._process.exchange(message)


@contextmanager
def _blaming_the_program() -> Iterator[None]:
    try:
        yield
    except ProgramError as error:
        last_words = " | ".join(error.stderr.strip().splitlines()[-3:])
        ending = f"; its standard error ends: {last_words}" if last_words else ""
        raise LearnerError(f"{error.rule}: {error.observed}{ending}") from None
    except CannotStart:
        raise
    except InputError as error:
        raise LearnerError(str(error)) from None
