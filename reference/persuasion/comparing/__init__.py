"""Racing learners against the exact receiver, with exact regret. This is ours, not the paper's."""

from persuasion._system.pickles import publish
from persuasion.comparing.arena import LearnerError
from persuasion.comparing.comparison import Comparison, Lap, Standing
from persuasion.comparing.entrants import Entrant, LearnerName
from persuasion.comparing.race import ComparisonInterrupted, compare

__all__ = [
    "Comparison",
    "ComparisonInterrupted",
    "Entrant",
    "Lap",
    "LearnerError",
    "LearnerName",
    "Standing",
    "compare",
]
publish(__name__)
