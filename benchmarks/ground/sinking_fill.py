"""A fill that sinks below the water table.

4 m of stiff fill (18 kN/m3, 20 saturated) covers 8 m of soil with an oedometer modulus of 200 kPa
and the water table at its surface. By hand, the settlement s solves
s = H (1 - exp(-q/M)), with q = 18 (4 - s) + (20 - 9.81) s.
"""

import numpy as np
from scipy.optimize import brentq

import fem
from benchmarks.columns import WATER, elastic
from benchmarks.harness import Outcome, Row, solve

MODULUS, THICKNESS, HEIGHT, DRY, SATURATED = 200, 8, 4, 18, 20


def unbalanced(settlement: float) -> float:
    load = DRY * (HEIGHT - settlement) + (SATURATED - WATER) * settlement
    return settlement - THICKNESS * (1 - np.exp(-load / MODULUS))


def run() -> Outcome:
    fill = {"model": "linear-elastic", "young": 50_000, "poisson": 0.3, "unit_weight": DRY}
    section = fem.Model(
        analysis={"mode": "plane-strain", "large_strain": True},
        ground={"extent": [0, 4], "layers": [{"material": "clay", "thickness": THICKNESS}]},
        materials={
            "clay": elastic(1 / MODULUS, 0.1, unit_weight=13),
            "fill": {**fill, "saturated_unit_weight": SATURATED},
        },
        embankment={
            "height": HEIGHT,
            "crest_width": 20,
            "slope": 2,
            "fills": [{"material": "fill"}],
        },
        stages=[
            {"name": "first", "duration": 30, "fill_height": 1},
            {"name": "second", "duration": 30, "fill_height": HEIGHT},
            {"name": "wait", "duration": 500},
        ],
        monitors=[{"name": "plate", "quantity": "settlement"}],
    )
    models = {
        "meshed fill": section,
        "meshed fill, axisymmetric": section.with_values({"analysis.mode": "axisymmetric"}),
        "unit cell": section.with_values({"analysis.geometry": "unit-cell"}),
    }
    by_hand = brentq(unbalanced, 0, HEIGHT)
    rows = [
        Row(f"Settlement (m), {name}", by_hand, "theory", solve(m).history["plate"][-1], 0.01, True)
        for name, m in models.items()
    ]
    return Outcome(rows)
