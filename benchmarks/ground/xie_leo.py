"""Large-strain consolidation against Xie and Leo (2004).

10 m of soil with a constant compressibility in natural strain and `k_exponent = 2` is compressed
by 55%. U is the settlement over the closed form's final value. That curve has Terzaghi's shape, so
the pressure, which does not, is compared too.
"""

import numpy as np

from benchmarks.cells import degree_axes
from benchmarks.columns import WATER, column, elastic, with_piezometer
from benchmarks.harness import Outcome, Row, solve
from fem import analytical as an

MV, CV, LOAD, THICKNESS = 4e-3, 0.1, 200, 10


def run() -> Outcome:
    soil = elastic(MV, CV * MV * WATER, k_exponent=2, unit_weight=14)
    model = with_piezometer(column([(THICKNESS, soil)], LOAD, 5000), THICKNESS)
    history = solve(model.with_values({"analysis.large_strain": True})).history
    draining = history["time"] > 0
    time, final = history["time"][draining], THICKNESS * (1 - np.exp(-MV * LOAD))
    degree, pressure = history["settlement"][draining] / final, history["pressure"][draining] / LOAD
    layer = {"cv": CV, "thickness": THICKNESS, "mv": MV, "load": LOAD}
    exact = an.xie_leo_settlement(time, **layer) / final
    at_base = an.xie_leo_pressure(THICKNESS, time, **layer) / LOAD

    def draw(figure):
        axes = degree_axes(figure.subplots(), "Lines: theory. Dots: wickfem", (0.1, 5000))
        axes.plot(time, exact, "C0", label="by settlement")
        axes.plot(time, 1 - at_base, "C1", label="by pressure at the base")
        axes.plot(time, degree, "C0.", time, 1 - pressure, "C1.")
        axes.legend()

    rows = [
        Row.worst("U", exact, "theory", degree, 0.005),
        Row.worst("Pressure at the base over the load", at_base, "theory", pressure, 0.005),
    ]
    return Outcome(rows, draw)
