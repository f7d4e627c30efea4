"""Every limit on input, in one place. docs/limits.md and docs/racing.md explain them."""

from typing import Final

FILE_BYTES: Final = 16 * 2**20
NESTING: Final = 32
DIGITS: Final = 2_000
"""The most digits in an instance's numerator, denominator or decimal; the largest exponent."""
SCHEME_DIGITS: Final = 100_000
"""The same for schemes and other results, which exact solving makes much longer."""
NAME_LENGTH: Final = 200
HORIZON_EXPONENT: Final = 1_000
STATES: Final = 20_000
ACTIONS: Final = 500
SIGNALS: Final = 1_000
SOLVE_CELLS: Final = 2**20
FINE_GRID: Final = 500
FINE_GRID_CELLS: Final = 2**21
"""With more states than `FINE_GRID`, this limits the states times the possible cells."""
SOLVE_SECONDS: Final = 30
"""What `solve` spends on an instance with more possible cells, if it is given no time limit."""
INCENTIVE_COEFFICIENTS: Final = 10**7
LEARN_STATES: Final = 30
LEARN_CELLS: Final = 2**13
LEARN_SIGNALS: Final = 100
ADAPTIVE_STATES: Final = 50
ADAPTIVE_PATTERNS: Final = 2**11
"""k^m: the adaptive learner weighs every pattern at every posterior."""
ADAPTIVE_CORNERS: Final = 10**5
"""It lists every corner of a guess's hyperplanes."""
CORNERS: Final = 10**6
PATTERN_VARIABLES: Final = 2**14
MILP_BINARIES: Final = 400
ENUMERATED_PROGRAMS: Final = 2**16
LITERAL_ROUNDS: Final = 10**7
SWEEP_RUNS: Final = 10**4
