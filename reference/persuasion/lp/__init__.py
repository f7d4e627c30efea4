"""Exact linear programming. GLPK proposes a basis, and rationals decide.

Nothing here knows about persuasion.
"""
