"""Allocation programs: `program` states one, `float_guess` proposes, and `from_guess` decides."""
