"""A Soft Soil column against Davis and Raymond.

With ck = Cc, no cohesion and a uniform initial stress, cv stays constant and the degree of
settlement is Terzaghi's, although the pressure is not. The stress rises from 50 to 200 kPa.
"""

import numpy as np

from benchmarks.cells import degree_axes
from benchmarks.columns import WATER, column, with_piezometer
from benchmarks.harness import Outcome, Row, solve
from fem import analytical as an

CC, E0, K, THICKNESS, INITIAL, LOAD = 0.6, 1.6, 1e-3, 4, 50, 150
SLOPE = CC / (np.log(10) * (1 + E0))
CV = K * INITIAL / (SLOPE * WATER)


def run() -> Outcome:
    soil = {"model": "soft-soil", "cc": CC, "cr": 0.05, "e0": E0, "ck": CC, "kh": K, "kv": K}
    soil |= {"cohesion": 0, "friction_angle": 26, "unit_weight": WATER}
    model = with_piezometer(column([(THICKNESS, soil)], LOAD, 1000), THICKNESS)
    history = solve(model.with_values({"ground.initial_surcharge": INITIAL})).history
    draining = history["time"] > 0
    time = history["time"][draining]
    degree = history["settlement"][draining] / (SLOPE * THICKNESS * np.log(1 + LOAD / INITIAL))
    pressure = history["pressure"][draining] / LOAD
    layer = {"cv": CV, "thickness": THICKNESS}
    exact = an.terzaghi_degree(time, **layer)
    at_base = (
        an.davis_raymond_pressure(THICKNESS, time, initial_stress=INITIAL, load=LOAD, **layer)
        / LOAD
    )

    def draw(figure):
        axes = degree_axes(figure.subplots(), "Lines: theory. Dots: wickfem", (0.01, 1000))
        axes.plot(time, exact, "C0", label="by settlement")
        axes.plot(time, 1 - at_base, "C1", label="by pressure at the base")
        axes.plot(time, degree, "C0.", time, 1 - pressure, "C1.")
        axes.legend()

    rows = [
        Row.worst("U", exact, "theory", degree, 0.005),
        Row.worst("Pressure at the base over the load", at_base, "theory", pressure, 0.01),
    ]
    return Outcome(rows, draw)
