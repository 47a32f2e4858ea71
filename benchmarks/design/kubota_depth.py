"""Design: the shortest drains at Kubota, beside Chai's.

The 9 m profile of the Kubota case, with its assumptions and `smeared` drains. Chai's eq. 7a leaves
1.05 m without drains so that settlement is "almost identical", to which he gives no number.
**Assumed:** the deadline is the day on which full drains reach U = 0.9, and shorter ones may lag
by 0.01 or by 0.02. The layered solution has the same equations as the design's cell, and the
rigorous cell has real radial flow. The curve is so flat that 0.005 in U is about 0.25 m of drain.
"""

from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

import fem
from benchmarks.cells import LOAD, YEAR, Cell
from benchmarks.chai.kubota import DRAIN, PUBLISHED, layers
from benchmarks.harness import Outcome, Row
from fem import analytical as an

HEIGHT = 9
CHAI = HEIGHT - PUBLISHED[HEIGHT]
TARGETS = (0.89, 0.88)


def run() -> Outcome:
    drain = replace(DRAIN, discharge_capacity=100 / YEAR)
    full = Cell(tuple(layers(1)), drain, (1000,), base="drained")
    days = np.geomspace(10, 1000, 400)
    deadline = round(float(np.interp(0.9, full.rigorous(days), days)), 1)
    depths = np.linspace(6.5, 8.5, 5)
    degrees = [replace(full, drain_depth=depth).rigorous(deadline) for depth in depths]
    rigorous = CubicSpline(depths, degrees)

    def layered(depth, target=0.0):
        given = {"load": LOAD, "drain_depth": depth, "base": "drained"}
        settlement = an.staged_settlement(deadline, full.layers, drain, **given)
        return float(settlement) / full.final_settlement - target

    rows, trials = [], []
    for target in TARGETS:
        table = {"find": "depth", "deadline": deadline, "degree_of_consolidation": target}
        model = full.model("smeared").with_values({"design": table | {"resolution": 0.05}})
        found, label = fem.design(model), f"Depth for U = {target} (m)"
        exact = brentq(layered, 6, 8.9, (target,))
        (radial,) = rigorous.solve(target, extrapolate=False)
        rows += [
            Row(f"{label}: layered solution", exact, "theory", found.value, 0.03, True),
            Row(f"{label}: rigorous cell", float(radial), "theory", found.value),
            Row(f"{label}: Chai's eq. 7a", CHAI, "published", found.value),
        ]
        trials += [(t.value, t.achieved) for t in found.trials if t.method == "model"]

    def draw(figure):
        axes, closer = figure.subplots(), np.linspace(6.5, 8.5, 21)
        axes.plot(closer, rigorous(closer), label="Rigorous cell")
        axes.plot(closer, [layered(depth) for depth in closer], label="Layered solution")
        axes.plot(*np.transpose(trials), "o", label="Trials of the design")
        axes.axvline(CHAI, color="grey", linestyle="--", label="Chai's depth")
        axes.set(xlabel="Drain depth (m)", ylabel=f"U on day {deadline:g}")
        axes.legend()

    at_chai = float(rigorous(CHAI))
    note = f"At Chai's depth the rigorous cell has U = {at_chai:.3f} on day {deadline:g}."
    return Outcome(rows, draw, [note])
