"""A creep oedometer.

A 20 mm Soft Soil sample with mu* = 0.005 is loaded from 100 to 200 kPa. After consolidation its
strain must rise by mu* for each unit of ln(time), however the wait is divided into stages.
"""

import numpy as np

from benchmarks.cells import monitored
from benchmarks.columns import WATER, column
from benchmarks.harness import Outcome, Row

MU, THICKNESS = 0.005, 0.02


def run() -> Outcome:
    soil = {"model": "soft-soil", "lambda_star": 0.12, "kappa_star": 0.02, "mu_star": MU}
    soil |= {"cohesion": 0, "friction_angle": 28, "unit_weight": WATER, "kh": 1e-4, "kv": 1e-4}
    one = column([(THICKNESS, soil)], 100, 1000)
    one = one.with_values({"ground.initial_surcharge": 100, "output.times": [100]})
    waits = [{"name": f"wait {index}", "duration": 100} for index in range(10)]
    ten = one.with_values({"stages": [{"name": "load", "duration": 0, "surcharge": 100}, *waits]})
    whole, divided = monitored(one, "settlement"), monitored(ten, "settlement")
    slope = (whole.at(1000) - whole.at(100)) / (THICKNESS * np.log(10))

    def draw(figure):
        axes = figure.subplots()
        axes.plot(whole.time, whole.value / THICKNESS, label="one wait")
        axes.plot(divided.time, divided.value / THICKNESS, ".", label="ten waits")
        axes.set(xscale="log", xlim=(1e-4, 1000), xlabel="Time (days)", ylabel="Strain")
        axes.invert_yaxis()
        axes.legend()

    rows = [
        Row("Slope from day 100 to 1000", MU, "theory", slope, 0.01, True),
        Row(
            "Settlement after ten waits (m)",
            whole.value[-1],
            "wickfem",
            divided.value[-1],
            0.003,
            True,
        ),
    ]
    return Outcome(rows, draw)
