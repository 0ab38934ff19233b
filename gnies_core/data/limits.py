"""How much data one analysis takes."""

MAX_VARIABLES = 300
MAX_CONDITIONS = 200
MAX_BYTES = 1 << 30  # all files together, unpacked
MIN_ROWS = 3  # in each condition: two rows lie on a line, whatever the variables
MAX_CELLS = MAX_BYTES // 8  # in one table: the same size, as numbers in memory
