"""Lin, Fig. 2: a drain element against an open boundary.

The Table 1 cell, 20 m high with n = 30, in radial flow. The drain element has unlimited capacity.
Barron's free-strain series is the exact solution for an open boundary.
"""

import math

from benchmarks.cells import degree_axes
from benchmarks.harness import Outcome, Row
from benchmarks.lin import inputs
from fem import analytical as an


def run() -> Outcome:
    time, degree = inputs.cell("table1", math.inf, 1).degree()
    cell = {"ch": inputs.KH / (inputs.MV * 9.81), "influence_diameter": 1.5, "diameter": 0.05}
    barron = an.barron_free_strain_degree(time, **cell)
    printed = inputs.cell("table1", 100, 1).rigorous(time)

    def draw(figure):
        figure.set_size_inches(5, 3)
        axes = degree_axes(figure.subplots(), "", (1e-3, 30))
        axes.plot(time, barron, "k", label="Barron, free strain")
        axes.plot(time[::3], degree[::3], "o", mfc="none", label="Drain element")
        axes.plot(time, printed, "--", label="Rigorous, with the paper's kw")
        axes.legend()

    note = (
        "The paper says that kw = 139.5 m/day leaves no well resistance. It does not hold: that "
        f"drain lags the open boundary by up to {(barron - printed).max():.2f} in U."
    )
    return Outcome([Row.worst("U", barron, "theory", degree, 0.003)], draw, [note])
