"""A learner that is a program, in any language, and speaks JSON lines."""

from collections.abc import Iterator
from contextlib import contextmanager

from persuasion._io.formats.racing import DoneMessage, OutcomesMessage, PlayRequest, ProposalMessage
from persuasion._system.child.messages import CannotStart, ProgramError
from persuasion._system.child.process import Process
from persuasion.comparing.arena import LearnerError
from persuasion.errors import InputError
from persuasion.learners.interface import Outcomes
from persuasion.model import CheckedScheme, Game, SchemeLike
from persuasion.numerics.rationals import excerpt, integer


class Remote:
    """A `Learner` for one run. Each line that we send is answered by the next proposal."""

    def __init__(self, process: Process, game: Game, m: int, horizon: int, seed: int) -> None:
        self._process, self._left = process, horizon
        request = PlayRequest.write(None, game=game, m=m, horizon=horizon, seed=seed)
        with _blaming_the_program():
            self._reply = process.exchange(request)

    def propose(self) -> tuple[SchemeLike, int]:
        with _blaming_the_program():
            self._expect("play", '{"scheme": ..., "rounds": ...}', f"{self._left:,} rounds")
            play = ProposalMessage.read(self._reply, "the reply").play
            return play.scheme, integer(play.rounds, "play.rounds", least=1)

    def observe(self, scheme: CheckedScheme, counts: Outcomes) -> None:
        self._left -= sum(sum(cell) for row in counts for cell in row)
        message = OutcomesMessage(counts=counts, rounds_left=self._left)
        with _blaming_the_program():
            self._reply = self._process.exchange(message.to_json())
            if not self._left:
                self._expect("done", "true", "no round")
                DoneMessage.read(self._reply, "the reply")

    def _expect(self, key: str, value: str, left: str) -> None:
        if key not in self._reply:
            got = excerpt(self._reply)
            raise InputError(f'with {left} left, expected {{"{key}": {value}}}, got {got}')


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
