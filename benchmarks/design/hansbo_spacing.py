"""Design: the widest spacing against Hansbo's.

`wickfem design` on a uniform linear cell, with radial flow and the smear zone meshed. **Assumed:**
10 m of clay with ch = 0.01 m2/day and next to no vertical flow, drains of 52 mm, and a sudden load.
Hansbo's formula takes the strain as equal, and the cell lets it be free.
"""

import math
from dataclasses import replace

import fem
from benchmarks.cells import YEAR, Cell
from benchmarks.harness import Outcome, Row
from fem import analytical as an

LONG = True
CH, MV = 0.01, 1e-3
CLAY = an.Layer(thickness=10, mv=MV, kv=1e-10, kh=CH * MV * 9.81)
IDEAL = {"diameter": 0.052, "discharge_capacity": math.inf}
REAL = IDEAL | {"smear_diameter": 0.2, "smear_ratio": 3, "discharge_capacity": 20 / YEAR}
# Drain, pattern, degree, day.
CASES = {
    "Ideal drain, square": (IDEAL, "square", 0.9, 180),
    "Smear and well resistance, triangular": (REAL, "triangular", 0.8, 365),
}


def run() -> Outcome:
    rows = []
    for name, (drain, pattern, degree, day) in CASES.items():
        cell = Cell((CLAY,), an.Drain(influence_diameter=1, **drain), (day,))
        values = {
            "drains.0.influence_diameter": None,
            "drains.0.pattern": pattern,
            "drains.0.spacing": 1.0,
            "design": {"find": "spacing", "deadline": day, "degree_of_consolidation": degree},
        }
        found = fem.design(cell.model().with_values(values))
        hansbo = an.hansbo_spacing(
            degree, day, ch=CH, pattern=pattern, kh=CLAY.kh, drainage_length=10, **drain
        )
        label = f"{name}, U = {degree} by day {day}"
        rows.append(Row(f"{label}: spacing (m)", float(hansbo), "theory", found.value, 0.03, True))
        designed = replace(cell.drain, influence_diameter=found.model.drains[0].de)
        rigorous = float(replace(cell, drain=designed).rigorous(day))
        rows.append(Row(f"{label}: U, rigorous cell", rigorous, "theory", found.achieved, 0.005))
    return Outcome(rows)
