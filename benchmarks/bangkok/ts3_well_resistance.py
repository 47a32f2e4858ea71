"""Lin, Fig. 12: TS3 with and without well resistance.

The section by `interface`, with the paper's 20 m3/year and with unlimited capacity.
"""

import numpy as np

from benchmarks.bangkok.inputs import settlement_axes, ts3
from benchmarks.harness import Outcome, Row

LONG = True


def run() -> Outcome:
    choked, free = (
        ts3("interface"),
        ts3("interface", "section", ("drains.0.discharge_capacity", None)),
    )
    rows = [
        Row(f"Unlimited against 20 m3/year, day {day} (m)", choked.at(day), "wickfem", free.at(day))
        for day in (100, 200, 300, 400)
    ]
    gain = free.at(choked.time) - choked.value

    def draw(figure):
        figure.set_size_inches(5, 3)
        axes = settlement_axes(figure.subplots())
        axes.plot(*choked, label="qw = 20 m3/year")
        axes.plot(*free, "--", label="No well resistance")
        axes.legend()

    note = (
        f"The paper calls well resistance crucial. It holds back at most {gain.max():.2f} m, on "
        f"day {choked.time[np.argmax(gain)]:.0f}, and {gain[-1] / choked.value[-1]:.1%} of the "
        "settlement at the end. Its 20 m3/year is also far below the 570 to 2115 m3/year that its "
        "Table 8 gives for the drain."
    )
    return Outcome(rows, draw, [note])
