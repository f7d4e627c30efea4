"""The world that knows the private scheme, and runs of the learner against it."""

from persuasion.simulation.learning import learn
from persuasion.simulation.run import Phase, Run, Stage
from persuasion.simulation.simulated_world import Exchange, SimulatedWorld, knowledge
from persuasion.simulation.simulators import Batch, round_player
from persuasion.simulation.trace import trace_writer

__all__ = [
    "Batch",
    "Exchange",
    "Phase",
    "Run",
    "SimulatedWorld",
    "Stage",
    "knowledge",
    "learn",
    "round_player",
    "trace_writer",
]
