"""Racing learners against the exact receiver, with exact regret. This is ours, not the paper's."""

from persuasion.comparing.arena import LearnerError
from persuasion.comparing.comparison import Comparison, Lap, Standing
from persuasion.comparing.entrants import Entrant, LearnerName
from persuasion.comparing.race import ComparisonInterrupted, compare
from persuasion.pickles import publish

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
