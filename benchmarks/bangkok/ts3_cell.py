"""TS3 as a unit cell: what the assumptions are worth.

The `smeared` cell, which spreads no load. The references are a check of scale only: a
one-dimensional finite-difference column with Lin's indices, Hansbo's drains and a like schedule.
Lin's Table 7 prints kv = 0.3 m/day for the stiff clay, which is taken as a misprint of 3e-5.
"""

from benchmarks.bangkok.inputs import settlement_axes, ts3
from benchmarks.harness import Outcome, Row

LONG = True
CHANGES = {
    "As shipped, water table at 0.5 m": ((), 1.6),
    "Water table at 0": ((("ground.water_table", 0),), 2.0),
    "Water table at 1 m": ((("ground.water_table", 1),), 1.4),
    "No well resistance": ((("drains.0.discharge_capacity", None),), 1.65),
    "Stiff clay's kv as printed": ((("materials.stiff.kv", 0.3),), None),
}


def run() -> Outcome:
    curves = {name: ts3("smeared", "unit-cell", *keys) for name, (keys, _) in CHANGES.items()}
    rows = [
        Row(f"{name}: day 400 (m)", column, column and "other solver", curves[name].at(400))
        for name, (_, column) in CHANGES.items()
    ]

    def draw(figure):
        figure.set_size_inches(5, 3)
        axes = settlement_axes(figure.subplots())
        for name, curve in curves.items():
            axes.plot(*curve, label=name)
        axes.legend()

    return Outcome(rows, draw)
