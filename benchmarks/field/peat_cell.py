"""The peat cell to day 10,000.

`benchmarks/field/peat.toml` has large strain, buoyancy, creep and suction in the drains, and needs
no readings to run. Long after the suction is off, creep alone goes on.
"""

from pathlib import Path

import numpy as np

import fem
from benchmarks.harness import Outcome, Row, solve


def run() -> Outcome:
    model = fem.load(Path(__file__).with_name("peat.toml"))
    results = solve(model)
    time, settlement = results.history["time"], results.history["plate"]
    thickness = -model.ground.base_level(0)
    imbalance = results.summary["water_balance_error"]
    rows = [
        Row("Last day", 10_000, "target", time[-1], 1e-6),
        Row("Water balance error", 1e-3, "target", imbalance, bound="at most"),
        Row("Settlement on day 877, m", None, None, np.interp(877, time, settlement)),
        Row("Settlement on day 10,000, m", None, None, settlement[-1]),
        Row("Mean strain on day 10,000", None, None, settlement[-1] / thickness),
    ]

    def draw(figure):
        axes = figure.subplots()
        axes.semilogx(time[time > 0], settlement[time > 0])
        axes.set(xlabel="Time (days)", ylabel="Settlement (m)", xlim=(10, 1e4), ylim=(3.5, 0))

    return Outcome(rows, draw)
