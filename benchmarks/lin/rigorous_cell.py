"""The rigorous cell against finite volumes.

`fem.analytical.cell_degree`, the reference of the other cell cases, against the independent
finite-volume values of `benchmarks/reference/unit-cells.csv`.
"""

import numpy as np

from benchmarks.harness import Outcome, Row
from benchmarks.lin import inputs


def run() -> Outcome:
    cells = inputs.references()
    stored = np.concatenate([curve.value for curve in cells.values()])
    rigorous = np.concatenate([cell.rigorous(curve.time) for cell, curve in cells.items()])
    label = f"U, {len(stored)} values in {len(cells)} cells"
    return Outcome([Row.worst(label, stored, "other solver", rigorous, 0.001)])
