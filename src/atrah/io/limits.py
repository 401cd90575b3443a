"""The largest input that is read.

Each limit is well above real use, and is checked before the work that it guards.
"""

MOST_BYTES = 500 * 2**20
"""The size of a file, packed or unpacked."""
MOST_COLUMNS = 500
MOST_CELLS = 30_000_000
MOST_FLIGHTS = 200_000
MOST_FLEETS = 100
MOST_TAILS = 5_000
"""A dated period may have as many fleets as tails, since each tail may have costs of its own."""
MOST_DAYS = 92
MOST_CHECK_KINDS = 30
"""The further kinds of check of one fleet."""
FARTHEST_DUE_DAYS = 55
"""The days from a tail's readiness to its `check_due`, unless the period ends sooner.

The solver keeps each of these days as one bit of an integer.
"""
MOST_ITINERARIES = 3_000_000
MOST_SEATS = 10_000
MOST_STATIONS = 5_000
MOST_ROWS = 3_000_000
"""The rows of a table that has no limit of its own."""
MOST_MINUTES = 100_000
MOST_CYCLES = 100_000
MOST_AIRCRAFT = 1_000_000
LARGEST_AMOUNT = 1e12
