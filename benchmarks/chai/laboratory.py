"""The laboratory cell of Tables 3 and 4."""

from functools import cache

import fem
from benchmarks.cells import M_PER_S, YEAR, Curve, drains_table, monitored
from fem import analytical as an

HEIGHT = 0.78
DEPTHS = (0.48, 0.58, 0.68, 0.73)
PERMEABILITY = 2.51e-9 * M_PER_S
DRAIN = an.Drain(influence_diameter=0.225, diameter=0.01, discharge_capacity=1 / YEAR)
CLAY = {"model": "cam-clay", "lambda": 0.265, "kappa": 0.027, "e0": 3.2, "poisson": 0.3, "m": 1.2}
CLAY |= {"kh": PERMEABILITY, "kv": PERMEABILITY, "ck": 0.4 * 3.2, "unit_weight": 13.7}
INITIAL_STRESS = 5  # kPa on the surface, assumed


@cache
def settlement(method: str, depth: float) -> Curve:
    """In mm, over the 15 days of a test."""
    model = fem.Model(
        analysis={"mode": "axisymmetric", "geometry": "unit-cell"},
        ground={
            "layers": [{"material": "clay", "thickness": HEIGHT}],
            "base": "drained",
            "initial_surcharge": INITIAL_STRESS,
        },
        materials={"clay": CLAY},
        drains=[drains_table(DRAIN, depth, method)],
        stages=[
            {"name": "load", "duration": 0.01, "surcharge": 40, "vacuum": 40},
            {"name": "consolidate", "duration": 14.99},
        ],
        monitors=[{"name": "piston", "quantity": "mean_settlement"}],
    )
    time, metres = monitored(model, "piston")
    return Curve(time, 1000 * metres)


def finals(method: str) -> dict[float, float]:
    """The last settlement for each depth of drain."""
    return {depth: float(settlement(method, depth).value[-1]) for depth in DEPTHS}


def lead_of_the_middle(method: str) -> float:
    """mm by which the lesser of the two middle depths passes the greater of the outer two."""
    shortest, *middle, longest = finals(method).values()
    return min(middle) - max(shortest, longest)


def draw_finals(axes, methods) -> None:
    for method in methods:
        axes.plot(DEPTHS, list(finals(method).values()), "o-", label=method)
    axes.set(xlabel="Depth of drains (m)", ylabel="Computed settlement at 15 days (mm)")
    axes.legend()
