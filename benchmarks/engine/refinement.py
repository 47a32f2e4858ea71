"""SBIA TS3 on a finer mesh with shorter steps.

The example `sbia-ts3` at default settings, against `mesh.refinement = 2` with half the time
tolerance. Settlements are compared at days 100 to 400 and at the end.
"""

from pathlib import Path

import numpy as np

import fem
from benchmarks.harness import Outcome, Row, solve

LONG = True
DAYS = [100, 200, 300, 400, 420]


def run() -> Outcome:
    model = fem.load(Path(fem.__file__).parent / "examples/sbia-ts3.toml")
    default = solve(model)
    fine = solve(model.with_values({"mesh.refinement": 2, "analysis.time_tolerance": 5e-4}))

    def at(results, monitor):
        return np.interp(DAYS, results.history["time"], results.history[monitor])

    rows = [
        Row.worst(name, at(fine, name), "wickfem", at(default, name), tolerance, relative=True)
        for name, tolerance in {
            "centre": 0.01,
            "centre_8m": None,
            "piezometer_6m": None,
            "toe_4m": None,
        }.items()
    ]
    for name, results in {"default": default, "fine": fine}.items():
        balance = results.summary["water_balance_error"]
        rows.append(Row(f"Water balance, {name}", 0, "theory", balance, 1e-3))
        rows.append(Row(f"Unknowns, {name}", None, None, results.summary["unknowns"]))
    return Outcome(rows)
