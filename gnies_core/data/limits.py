"""How much data one analysis takes."""

MAX_VARIABLES = 300  # in a graph
MAX_WIDE_VALUES = 5_000_000  # in a data set with more variables, which has only responses
MAX_DATA_CONDITIONS = 1000  # in a data set: a screen has one for each knock-out
MAX_CONDITIONS = 200  # in the paper's search, and in a simulation
MAX_BYTES = 1 << 30  # all files together, unpacked
MIN_ROWS = 3  # in each condition of the search: two rows lie on a line, whatever the variables
MAX_CELLS = MAX_BYTES // 8  # in one table: the same size, as numbers in memory
