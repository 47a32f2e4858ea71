"""TS3 with ten times the unknowns.

The example `sbia-ts3` as shipped, and once with the `mesh.refinement` that gives about ten times
its nodes.
"""

import math

import fem
from benchmarks.harness import Outcome, Row
from benchmarks.speed import measure
from fem.analysis.run import Analysis

LONG = True
GROWTH = 10


def _nodes(refinement: float) -> int:
    model = fem.load(measure.TS3.path, {**measure.TS3.values, "mesh.refinement": refinement})
    return len(Analysis(model).solution.mesh.points)


def _refinement() -> float:
    """Found by meshing, since the rows of drains keep nodes from growing with its square."""
    refinement = fem.load(measure.TS3.path, measure.TS3.values).mesh.refinement
    wanted = GROWTH * _nodes(refinement)
    shortfalls, shortfall = {}, GROWTH
    while len(shortfalls) < 6 and abs(shortfall - 1) > 0.02:
        refinement = round(refinement * math.sqrt(shortfall), 3)
        if refinement in shortfalls:
            break
        shortfall = shortfalls[refinement] = wanted / _nodes(refinement)
    return min(shortfalls, key=lambda tried: abs(shortfalls[tried] - 1))


def run() -> Outcome:
    refinement = _refinement()
    base = measure.TS3.typical()
    fine = measure.TS3.with_values({"mesh.refinement": refinement}).once()
    rows = []
    for label, solved, limit in ("TS3", base, 500), (f"Refinement {refinement:g}", fine, None):
        memory = limit, limit and "target", solved.megabytes
        rows += [
            Row(f"{label}: unknowns (thousands)", None, None, solved.summary["unknowns"] / 1000),
            Row(f"{label}: time (s)", None, None, solved.seconds),
            Row(f"{label}: peak memory (MB)", *memory, bound=limit and "at most"),
        ]
    growth = fine.summary["unknowns"] / base.summary["unknowns"]
    rows += [
        Row("Ratio of unknowns", GROWTH, "target", growth, 0.1, relative=True),
        Row("Ratio of time", 25, "target", fine.seconds / base.seconds, bound="at most"),
        Row("Ratio of memory", 15, "target", fine.megabytes / base.megabytes, bound="at most"),
    ]
    return Outcome(rows, notes=[measure.hardware()])
