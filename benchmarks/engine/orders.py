"""Orders of convergence in space and time.

Terzaghi's column at T = 0.3, under a load that rises until then. The error in space is against the
series, on equal grids with a time tolerance of 1e-7. The error in time is against a run with that
tolerance on the same mesh, or for forced steps against twice as many. Linear pressure is of second
order, backward Euler of first and BDF2 of second. The order is the slope of a line through
all points.
"""

from itertools import pairwise

import numpy as np

from benchmarks.cells import monitored
from benchmarks.columns import WATER, column, elastic
from benchmarks.harness import Outcome, Row
from fem import analytical as an

MV, LOAD, END = 1e-3, 10, 0.3
EXACT_IN_TIME = {"analysis.time_tolerance": 1e-7}


def solved(rows: int, values: dict) -> tuple[int, float]:
    """The number of steps, and U at the end."""
    model = column([(1, elastic(MV, MV * WATER))], LOAD, 2 * END, ramp=END)
    stages = [{"name": "load", "duration": END, "surcharge": LOAD}]
    model = model.with_values({"stages": stages, "mesh.grid": [1, rows]})
    time, settlement = monitored(model.with_values(values), "settlement")
    return len(time) - 1, settlement[-1] / (MV * LOAD)


def run() -> Outcome:
    series = an.terzaghi_degree(END, cv=1, thickness=1, ramp_time=END)
    converged = solved(16, EXACT_IN_TIME)[1]
    in_space = [(rows, solved(rows, EXACT_IN_TIME)[1] - series) for rows in (8, 16, 32, 64)]
    # Forced steps leave the storage beside the drained face unlumped, so they have their own limit.
    euler = [solved(16, {"stages.0.steps": steps}) for steps in (16, 32, 64, 128, 256)]
    by_euler = [(a[0], a[1] - b[1]) for a, b in pairwise(euler)]
    controlled = [
        solved(16, {"analysis.time_tolerance": t}) for t in (3e-4, 1e-4, 3e-5, 1e-5, 3e-6)
    ]
    by_bdf2 = [(steps, degree - converged) for steps, degree in controlled]
    studies = {
        "space": (2, *np.abs(in_space).T),
        "time, forced steps": (1, *np.abs(by_euler).T),
        "time, controlled steps": (2, *np.abs(by_bdf2).T),
    }

    def draw(figure):
        axes = figure.subplots()
        for name, (_, counts, errors) in studies.items():
            axes.loglog(counts, errors, "o-", label=name)
        axes.set(xlabel="Rows of elements, or steps", ylabel="Error in U")
        axes.legend()

    rows = [
        Row(
            f"Order in {name}",
            order,
            "theory",
            -np.polyfit(np.log(counts), np.log(errors), 1)[0],
            0.25,
        )
        for name, (order, counts, errors) in studies.items()
    ]
    return Outcome(rows, draw)
