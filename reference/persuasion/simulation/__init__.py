"""The world that knows the private scheme, and runs of the learner against it."""

from persuasion._system.pickles import publish
from persuasion.simulation.learning import learn
from persuasion.simulation.run import Phase, Run, Stage
from persuasion.simulation.simulated_world import Exchange, SimulatedWorld
from persuasion.simulation.simulators import Batch, Simulator, round_player
from persuasion.simulation.trace import trace_writer
from persuasion.simulation.truth import Truth, knowledge

__all__ = [
    "Batch",
    "Exchange",
    "Phase",
    "Run",
    "SimulatedWorld",
    "Simulator",
    "Stage",
    "Truth",
    "knowledge",
    "learn",
    "round_player",
    "trace_writer",
]
publish(__name__)
