"""Safety factor of a strip load.

A flexible strip, 4 m wide, presses with q = 50 kPa. On undrained clay with su = 20 kPa, Prandtl's
limit gives F = (2 + pi) su/q. On drained soil of no weight, with c = 10 kPa and phi = 25 degrees,
F solves q = Nc(atan(tan(phi)/F)) c/F.
"""

import numpy as np
from scipy.optimize import brentq

import fem
from benchmarks.harness import Outcome, Row, solve
from fem.analytical import prandtl_factor

PRESSURE = 50.0
CLAY = {"cohesion": 20, "friction_angle": 0, "unit_weight": 16, "kh": 1e-4, "kv": 1e-4}
DRAINED = {"cohesion": 10, "friction_angle": 25, "unit_weight": 9.81, "drained": True}


def model(soil: dict, refinement: float = 1.0) -> fem.Model:
    return fem.Model(
        format=1,
        analysis={"mode": "plane-strain"},
        ground={"extent": [0, 20], "layers": [{"material": "soil", "thickness": 10}]},
        materials={"soil": {"model": "mohr-coulomb", "young": 1e4, "poisson": 0.3} | soil},
        loads=[{"name": "strip", "extent": [0, 2]}],
        stages=[{"name": "load", "duration": 0, "loads": {"strip": PRESSURE}, "safety": True}],
        mesh={"refinement": refinement},
    )


def prandtl(soil: dict) -> float:
    def spare(factor: float) -> float:
        angle = np.degrees(np.arctan(np.tan(np.radians(soil["friction_angle"])) / factor))
        return prandtl_factor(angle) * soil["cohesion"] / factor - PRESSURE

    return brentq(spare, 0.5, 10)


def run() -> Outcome:
    rows = []
    for name, soil in ("Undrained", CLAY), ("Drained", DRAINED):
        for refinement in 0.5, 1.0:
            factor = solve(model(soil, refinement)).stages[0].safety_factor
            label = f"{name}, refinement {refinement:g}"
            rows.append(Row(label, prandtl(soil), "theory", factor, 0.05, relative=True))
    return Outcome(rows)
