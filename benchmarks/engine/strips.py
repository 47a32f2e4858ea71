"""Strip loads against OpenGeoSys and Kratos.

The same meshes and backward-Euler steps as the other solvers (`benchmarks/reference/strip.csv`).
OpenGeoSys freezes Cam-clay's elastic modulus over a step, hence the wider tolerance there. At
110 kPa on the 40 by 20 grid both other solvers fail, at fixed steps with no cutting back.
"""

import csv
from pathlib import Path

import numpy as np

import fem
from benchmarks.harness import Outcome, Row, solve

ROOT = Path(__file__).parents[2]
TOLERANCES = {"strip-elastic": 1e-4, "strip-mohr-coulomb": 5e-3, "strip-cam-clay": 3e-2}
COLUMNS = {"settlement": "settlement_m", "pressure": "pressure_kpa"}


def run() -> Outcome:
    lines = (ROOT / "benchmarks/reference/strip.csv").read_text("utf-8").splitlines()
    table = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    rows, curves = [], {}
    for name, tolerance in TOLERANCES.items():
        history = solve(fem.load(ROOT / f"tests/models/{name}.toml")).history
        peers = [row for row in table if row["model"] == name]
        days = [float(row["time_day"]) for row in peers]
        curves[name] = history, days, [float(row["settlement_m"]) for row in peers]
        for monitor, heading in COLUMNS.items():
            expected = [float(row[heading]) for row in peers]
            computed = np.interp(days, history["time"], history[monitor])
            label = f"{name}, {monitor}"
            rows.append(Row.worst(label, expected, "other solver", computed, tolerance, True))

    hard = {"mesh.grid": [40, 20], "stages.0.loads.strip": 110}
    reached = fem.run(fem.load(ROOT / "tests/models/strip-mohr-coulomb.toml", hard)).history["time"]
    rows.append(Row("Last day at 110 kPa, 40 by 20", 1000, "target", reached[-1], 0))

    def draw(figure):
        axes = figure.subplots()
        for name, (history, days, expected) in curves.items():
            (line,) = axes.plot(history["time"], history["settlement"], label=name)
            axes.plot(days, expected, "o", color=line.get_color())
        axes.set(xscale="log", xlabel="Time (days)", ylabel="Settlement (m)")
        axes.set_title("Lines: wickfem. Circles: other solvers")
        axes.invert_yaxis()
        axes.legend()

    return Outcome(rows, draw)
