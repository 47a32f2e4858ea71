"""Steady suction around floating drains over a drained base.

10 m of clay with kh = 2 kv, drains of 8 m with a low capacity, and a membrane. The hand solution is
that of the `smeared` equations. Plane walls and `equivalent-kv` are set against radial flow by
finite elements. Suction is a share of the pump's, taken midway between the drains.
"""

import math

import numpy as np

from benchmarks.cells import Cell
from benchmarks.harness import Outcome, Row, solve
from fem import analytical as an

DRAIN = an.Drain(influence_diameter=1.2, diameter=0.05, discharge_capacity=0.005)
CELL = Cell((an.Layer(thickness=10, mv=1e-3, kv=1e-4, kh=2e-4),), DRAIN, (1,), 8, "drained")
SUCTION = 60  # kPa
DEPTHS = np.linspace(0, 10, 41)
METHODS = ("interface", "smeared", "lin", "equivalent-kv")


def floating_drain(cell, depth):
    """The suction in soil and drain.

    The upward flow is the same at every depth, and the drain carries none at its tip. Above the
    tip, drain less soil suction goes as sinh(a z); below it the suction is linear.
    """
    (soil,), de, tip = cell.layers, cell.drain.influence_diameter, cell.depth
    along = cell.drain.discharge_capacity / (math.pi * de**2 / 4)
    sink = 8 * soil.kh / (an.smear_factor(*cell.drain.ratios) * de**2)
    a, both = math.sqrt(sink * (1 / soil.kv + 1 / along)), soil.kv + along

    def gap(z):
        return np.sinh(a * z) / (soil.kv * a * math.cosh(a * tip))

    flow = 1 / ((tip + along * gap(tip)) / both + (soil.thickness - tip) / soil.kv)
    above, below = (
        1 - flow * (depth + along * gap(depth)) / both,
        flow * (soil.thickness - depth) / soil.kv,
    )
    return np.where(depth < tip, above, below), above + flow * gap(depth)


def steady(method, mode="plane-strain"):
    """The suction at each depth, and its mean over the cell."""
    piezometers = [
        {"name": f"at {z}", "quantity": "excess_pressure", "x": 1, "depth": z} for z in DEPTHS
    ]
    values = {
        "stages": [
            {"name": "pump", "duration": 1, "steps": 1, "vacuum": SUCTION},
            {"name": "hold", "duration": 1e9, "steps": 2},
        ],
        "monitors": [*piezometers, {"name": "mean", "quantity": "mean_excess_pressure"}],
    }
    history = solve(CELL.model(method, mode).with_values(values)).history
    *profile, mean = (-history[monitor["name"]][-1] / SUCTION for monitor in values["monitors"])
    return np.array(profile), mean


def run() -> Outcome:
    by_hand, _ = floating_drain(CELL, DEPTHS)
    radial, radial_mean = steady("interface", "axisymmetric")
    found = {method: steady(method) for method in METHODS}
    rows = [Row.worst("Suction, `smeared`", by_hand, "theory", found["smeared"][0], 0.005)]
    rows += [
        Row(
            f"Mean suction, `{method}`, against radial flow",
            radial_mean,
            "wickfem",
            mean,
            relative=True,
        )
        for method, (_, mean) in found.items()
    ]

    def draw(figure):
        figure.set_size_inches(5, 3.4)
        axes = figure.subplots()
        axes.plot(radial, DEPTHS, "k", label="Radial flow")
        for method, (profile, _) in found.items():
            axes.plot(profile, DEPTHS, "--", label=method)
        axes.plot(by_hand[::2], DEPTHS[::2], "C1o", mfc="none", label="By hand")
        axes.set(xlabel="Suction over the pump's", ylabel="Depth (m)", ylim=(10, 0))
        axes.legend()

    return Outcome(rows, draw)
