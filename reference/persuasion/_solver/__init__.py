"""The solver, which is ours and is not public. It only proposes, and `persuasion.kernel` decides.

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
Compute-Signaling's program. `from_pyomo` solves the paper's own Pyomo models instead; Pyomo is
slow to import, and the default methods do not use it.
"""
