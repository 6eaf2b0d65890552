"""The largest input that is accepted. Anything beyond is refused before work starts."""

MAX_ROWS = 1_000_000
MAX_COLUMNS = 200
MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 500_000_000  # of a spreadsheet, which is a zip file
MAX_CELLS = 10_000_000
MAX_PROJECT_BYTES = 500_000_000
MAX_UNITS = 1_000_000_000
MAX_LEVELS = 10_000
MAX_CAUSES = 20
MAX_PARAMETERS = 100
MAX_PROFILE_SEGMENTS = 2_000
MAX_REPLICATES = 100_000
MAX_DRAWS = 500_000
MAX_STUDY_REPLICATES = 1_000_000
MAX_SIMULATED_UNITS = 1_000_000
# Rows times replicates: the bootstrap keeps every simulated data set.
MAX_BOOTSTRAP_CELLS = 20_000_000
MAX_WARMUP = 20_000
MAX_FIGURES = 100  # fractions failed, or times, in one analysis
MAX_PLANNING_BYTES = 1_000_000
MAX_DESIGNS = 50
MAX_DESIGN_LEVELS = 100
# Replicates times the figures that each gives, over all designs: a study keeps them all.
MAX_STUDY_NUMBERS = 100_000_000
MAX_PLANNED_UNITS = 100_000
MAX_PLANNED_FAILURES = 1_000  # at one level, in the search for a removal scheme
MAX_WORKERS = 256
MAX_CHECKED_TESTS = 20_000  # simulated by "Check these bounds"
