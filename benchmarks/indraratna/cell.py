"""Weightless, normally consolidated clay that drains radially alone, as in the paper."""

import math

import fem
from benchmarks.cells import Curve, drains_table
from benchmarks.harness import solve
from fem import analytical as an


def degrees(
    clay: an.Clay,
    drain: an.Drain,
    load: float,
    days: float,
    method: str,
    grid: list[int] | None = None,
) -> tuple[Curve, Curve]:
    """Up and Us by finite elements, in an axisymmetric cell."""
    thickness = clay.thickness
    material = {"model": "soft-soil", "unit_weight": 9.811, "cohesion": 0, "friction_angle": 30}
    material |= {"cc": clay.cc, "cr": clay.cc / 10, "e0": clay.e0, "ck": clay.ck}
    model = fem.Model(
        analysis={"mode": "axisymmetric", "geometry": "unit-cell"},
        ground={
            "layers": [{"material": "clay", "thickness": thickness}],
            "top": "closed",
            "initial_surcharge": clay.initial_stress,
        },
        materials={"clay": {**material, "kh": clay.kh, "kv": clay.kh}},
        drains=[drains_table(drain, thickness, method)],
        mesh={"grid": grid},
        stages=[
            {"name": "load", "duration": 0, "surcharge": load},
            {"name": "consolidate", "duration": days},
        ],
        monitors=[
            {"name": "settlement", "quantity": "mean_settlement"},
            {"name": "pressure", "quantity": "mean_excess_pressure"},
        ],
    )
    history = solve(model).history
    loaded = history["stage"] == "consolidate"
    final = thickness * clay.cc / (1 + clay.e0) * math.log10(1 + load / clay.initial_stress)
    time = history["time"][loaded]
    return (
        Curve(time, 1 - history["pressure"][loaded] / load),
        Curve(time, history["settlement"][loaded] / final),
    )
