"""The optimisation programs. They only propose, and `persuasion.kernel` decides.

The method is column generation. A *pattern* gives the receiver's action after each private
signal, and the sender needs at most one signal for each pattern.

1. The *master* program (`master`) is the LP that shares the prior among a few patterns, subject
   to their incentive constraints. Its dual has a *price* for each state.
2. *Pricing* looks for a posterior that is worth more than its price. It is a branch and bound that
   fixes the action of one private signal at a time. The pattern of such a posterior joins the
   master.
3. When there is none, the leaves of that search, with their dual multipliers, prove that the
   prices bound the sender's value everywhere. That is the proof, which `certificate` puts to the
   kernel.

The loop runs first in floats (`float_pricing`), and then in rationals (`column_generation`), which
usually have only to confirm it. `solving` and `signaling` apply it to program (3) and to
Compute-Signaling's program. `models` states both as the paper does, in Pyomo; it is slow to
import, and the default methods do not use it.
"""

from persuasion.pickles import publish
from persuasion.programs.arrangement import Cell, cells, gamma_is_valid, largest_gamma
from persuasion.programs.certificate import check_certificate
from persuasion.programs.float_schemes import FloatScheme, float_scheme
from persuasion.programs.master import Leaf, PartialPattern
from persuasion.programs.methods import SolveMethod
from persuasion.programs.repairing import RepairReport, repair, repair_report
from persuasion.programs.solving import Evaluation, Solution, evaluate, solve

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
