"""The regret as a function of the horizon, from real runs of the learner."""

from persuasion._system.pickles import publish
from persuasion.sweeps.curve import Point, RegretCurve, Sample
from persuasion.sweeps.sweep import SweepInterrupted, regret_curve

__all__ = ["Point", "RegretCurve", "Sample", "SweepInterrupted", "regret_curve"]
publish(__name__)
