"""A learner for horizons that exist. It is ours and not the paper's: measured, and not proved.

Nothing here can name the private scheme, and nothing in `algorithms` imports this package.
docs/racing.md explains the method and gives the measurements.
"""

from persuasion._system.pickles import publish
from persuasion.learners.adaptive import Adaptive
from persuasion.learners.assessment import Assessment
from persuasion.learners.interface import CountsLike, Learner, LogLike, Outcomes

__all__ = ["Adaptive", "Assessment", "CountsLike", "Learner", "LogLike", "Outcomes"]
publish(__name__)
