"""The optimisation programs. GLPK proposes, and exact arithmetic decides.

The Pyomo models are in `persuasion.programs.models`, which is slow to import.
"""

from persuasion.programs.arrangement import Cell, cells, gamma_is_valid, largest_gamma
from persuasion.programs.certificate import Leaf, check_certificate
from persuasion.programs.repairing import repair
from persuasion.programs.solving import Evaluation, Solution, evaluate, solve

__all__ = [
    "Cell",
    "Evaluation",
    "Leaf",
    "Solution",
    "cells",
    "check_certificate",
    "evaluate",
    "gamma_is_valid",
    "largest_gamma",
    "repair",
    "solve",
]
