"""Two vacuum embankments against their measured settlements.

The example `vacuum`. Nothing is tuned.

- **Published** in the abstract of Bergado, Chai, Miura and Balasubramaniam (1998): bases of 40 m by
  40 m, drains of 15 m and 12 m, fill raised to 2.5 m after 45 days of vacuum, and the settlements
  at 140 days, paired here with the drains in the order given.
- **Assumed:** Lin's soils, smear and 20 m3/year, untouched; a square grid of 1.0 m; water at 0.5 m,
  hydrostatic; a membrane; 20 to 60 kPa of suction, reached in a day and held; no fill before day
  45, then 0.1 m a day at 19 kN/m3 with slopes of 3:1; plane strain, small strain, `smeared` drains.
"""

import numpy as np

import fem
from benchmarks.bangkok.inputs import settlement_axes
from benchmarks.cells import monitored
from benchmarks.harness import Outcome, Row
from fem import examples

LONG = True
MEASURED = {15: 0.74, 12: 0.96}  # drain depth: settlement at 140 days, m
SUCTIONS = (20, 40, 60)


def settlement(depth, suction):
    values = {"drains.0.depth": depth, "stages.0.vacuum": suction}
    return monitored(fem.load(examples.path("vacuum"), values), "centre")


def placing(depth, band):
    measured = MEASURED[depth]
    if band[0] <= measured <= band[-1]:
        where = f"inside the band, at about {np.interp(measured, band, SUCTIONS):.0f} kPa"
    else:
        nearest = np.clip(measured, band[0], band[-1])
        where = f"outside the band, {abs(measured - nearest):.2f} m from its edge"
    return f"With {depth} m drains the measured {measured} m lies {where}."


def run() -> Outcome:
    curves = {depth: [settlement(depth, suction) for suction in SUCTIONS] for depth in MEASURED}
    bands = {depth: [curve.value[-1] for curve in family] for depth, family in curves.items()}
    rows = [
        Row(f"Drains of {depth} m, {suction} kPa: day 140 (m)", MEASURED[depth], "measured", value)
        for depth, band in bands.items()
        for suction, value in zip(SUCTIONS, band, strict=True)
    ]

    def draw(figure):
        for axes, depth in zip(figure.subplots(1, 2, sharey=True), MEASURED, strict=True):
            for suction, curve in zip(SUCTIONS, curves[depth], strict=True):
                axes.plot(*curve, label=f"Computed, {suction} kPa")
            axes.plot(140, MEASURED[depth], "ks", ms=6, clip_on=False, label="Measured")
            settlement_axes(axes, f"Drains of {depth} m").label_outer()
        axes.legend()

    gap = np.abs(np.subtract(*bands.values())).max()
    note = (
        f" The drains' length changes the computed settlement by at most {gap:.2f} m, so it does "
        "not explain why the shorter drains settled more: the two must have differed in something "
        "that the abstract does not give. The band is too wide for this to validate the model."
    )
    return Outcome(rows, draw, [" ".join(placing(*item) for item in bands.items()) + note])
