"""Known parameters from noisy readings.

A 6 m column under a ramp load. The synthetic readings are Terzaghi's solution every 15 days to day
600, when 84% of the settlement has come, with random scatter of 4 mm on a plate and 1 kPa on a
piezometer. The fit starts with the modulus and the permeability both twice too high, and no priors.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import fem
from benchmarks.field.column import END, TRUTH, column, exact, synthetic
from benchmarks.harness import Outcome, Row


def run() -> Outcome:
    with TemporaryDirectory() as folder:
        model = column(Path(folder), synthetic(np.random.default_rng(0)), factors=(2, 2))
        results = fem.fit(model)
    rows = [
        Row(key, truth, "theory", results.parameters[key]["value"], 0.05, relative=True)
        for key, truth in TRUTH.items()
    ]
    final, forecast = float(exact(END, *TRUTH.values())["plate"]), results.forecast["plate"][-1]
    rows.append(Row(f"Settlement on day {END:g}, m", final, "theory", forecast, 0.05, True))
    return Outcome(rows, notes=[f"The fit took {results.summary['runs']} runs."])
