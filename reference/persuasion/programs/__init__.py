"""The paper's optimisation programs, and the functions that solve them.

`persuasion.programs.models` states the programs in Pyomo, as the paper prints them. The names here
come from our own solver, which only proposes: `persuasion.kernel` decides each optimum.
"""

from persuasion._solver.arrangement import Cell, cells, gamma_is_valid, largest_gamma
from persuasion._solver.certificate import check_certificate
from persuasion._solver.float_schemes import FloatScheme, float_scheme
from persuasion._solver.master import Leaf, PartialPattern
from persuasion._solver.optimal_splits import SolveMethod
from persuasion._solver.repairing import RepairReport, repair, repair_report
from persuasion._solver.solving import Evaluation, Solution, evaluate, solve
from persuasion._system.pickles import publish

__all__ = [
    "Cell",
    "Evaluation",
    "FloatScheme",
    "Leaf",
    "PartialPattern",
    "RepairReport",
    "Solution",
    "SolveMethod",
    "cells",
    "check_certificate",
    "evaluate",
    "float_scheme",
    "gamma_is_valid",
    "largest_gamma",
    "repair",
    "repair_report",
    "solve",
]
publish(__name__)
