"""The largest model that is accepted. Each limit is well above real use."""

FORMAT = 1

MAX_FILE_BYTES = 2_000_000
MAX_STAGES = 1_000
MAX_STEPS = 100_000  # forced steps, over all stages
MAX_OUTPUT_TIMES = 10_000
MAX_ITEMS = 500  # layers, materials, fills, drain zones, loads, monitors, mesh groups
MAX_POINTS = 2_000  # of one polyline
MAX_WALLS = 2_000  # rows of drains in a section
MAX_GRID_CELLS = 200_000
MAX_SWEEP_RUNS = 10_000
MAX_REFINEMENT = 100
MAX_NAME_LENGTH = 200

MAX_LENGTH = 1e7  # m; leaves room for map coordinates
MAX_DAYS = 1e9
MAX_NUMBER = 1e15
MIN_NUMBER = 1e-30  # other than zero
LENGTH_TOLERANCE = 1e-9  # m; lengths closer than this are the same
