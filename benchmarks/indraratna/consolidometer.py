"""Indraratna, Table 3: the two consolidometer tests.

The measured curves are not at hand, so this sets the paper's method beside the finite elements,
for radial drainage alone and the samples' real height.
The published ch is not what eq. 31 gives on the table's own inputs; both
are shown. At n = 6.8 the paper's shortened mu is itself an approximation.
"""

from dataclasses import replace

import numpy as np

from benchmarks.cells import M_PER_S, degree_axes
from benchmarks.harness import Outcome, Row
from benchmarks.indraratna.cell import degrees
from fem import analytical as an

LONG = True
DRAIN = an.Drain(influence_diameter=0.45, diameter=0.066, smear_diameter=0.2, smear_ratio=1.5)
# Height, e0, kh in m/s, initial stress, load, ch.
TESTS = {
    "Test 1": (0.925, 1.0, 4.6e-10, 20, 30, 1.58e-3),
    "Test 2": (0.87, 0.95, 4e-10, 50, 50, 3.02e-3),
}
PAPER = {"method": "averaged", "shortened": True}


def compare(name, height, e0, kh, stress, load, published_ch):
    clay = an.Clay(
        thickness=height, e0=e0, cc=0.29, ck=0.45, kh=kh * M_PER_S, initial_stress=stress
    )
    _, (time, smeared) = degrees(clay, DRAIN, load, 200, "smeared")
    exact = an.indraratna_consolidation(time, [clay], DRAIN, load=load)
    ch = float(exact.initial_ch[0])
    soils = {"eq. 31's ch": clay, "the published ch": replace(clay, kh=clay.kh * published_ch / ch)}
    curves = {
        "`smeared`": smeared,
        "radial flow": degrees(clay, DRAIN, load, 200, "interface")[1].at(time),
    }
    for label, soil in soils.items():
        paper = an.indraratna_consolidation(time, [soil], DRAIN, load=load, **PAPER)
        curves[f"eq. 26 with {label}"] = paper.settlement_degree
    rows = [
        Row(f"{name}: ch by eq. 31 (m2/day)", published_ch, "published", ch, relative=True),
        Row(f"{name}: final settlement (mm)", None, None, 1000 * float(exact.final_settlement)),
        Row.worst(f"{name}: Us, `smeared`", exact.settlement_degree, "theory", smeared, 0.005),
        *(
            Row(f"{name}: days to Us = 0.9, {label}", None, None, np.interp(0.9, degree, time))
            for label, degree in curves.items()
        ),
    ]
    return rows, time, curves


def run() -> Outcome:
    results = {name: compare(name, *inputs) for name, inputs in TESTS.items()}

    def draw(figure):
        for axes, (name, (_, time, curves)) in zip(
            figure.subplots(1, 2), results.items(), strict=True
        ):
            degree_axes(axes, name, (0.3, 200)).set_ylabel("Us")
            for (label, degree), style in zip(curves.items(), ("-", "-.", "--", ":"), strict=True):
                axes.plot(time, degree, style, label=label.strip("`"))
        axes.legend()

    return Outcome([row for rows, *_ in results.values() for row in rows], draw)
