"""Exact linear programming. GLPK proposes a basis in floats, and rationals decide.

| program | stated in | proposed by | decided by |
|---|---|---|---|
| any LP | `program` | `glpk` | `simplex` |
| many items, shared among blocks | `allocation.program` | `float_guess` | `from_guess` |

`branch_and_cut` proposes the binaries of a MILP, and `float_batch` the duals of many small LPs.
Nothing here knows about persuasion.
"""
