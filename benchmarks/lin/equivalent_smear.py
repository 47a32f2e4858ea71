"""Lin, Figs. 5 and 6 by eq. 2: one permeability for the smear zone and the intact soil.

Method `lin` in the axisymmetric cell, against the meshed smear zone. Eq. 2 matches the steady flow
of water that enters at the cell's edge, not that of water squeezed from the soil, so it runs ahead.
"""

from dataclasses import replace

from benchmarks.harness import Outcome, Row
from benchmarks.lin import inputs
from fem import analytical as an

LONG = True


def run() -> Outcome:
    rows, excess = [], {}
    for ratio in (2, 4, 10):
        cell, unsmeared = inputs.cell("table1", 100, ratio), inputs.cell("table1", 100, 1)
        time, degree = cell.degree("lin")
        kh = float(an.lin_equivalent_permeability(inputs.KH, *cell.drain.ratios))
        uniform = replace(unsmeared, layers=(replace(cell.layers[0], kh=kh),)).rigorous(time)
        meshed, label = cell.degree().at(time), f"kh/ks = {ratio}"
        rows += [
            Row.worst(
                f"U against a uniform soil of eq. 2, {label}", uniform, "theory", degree, 0.005
            ),
            Row.worst(f"U against the meshed smear zone, {label}", meshed, "wickfem", degree),
        ]
        excess[label] = time, degree - meshed

    def draw(figure):
        figure.set_size_inches(5, 3)
        axes = figure.subplots()
        for label, curve in excess.items():
            axes.semilogx(*curve, label=label)
        axes.set(
            xlim=(1e-3, 30), xlabel="Time (days)", ylabel="U by eq. 2 less U with meshed smear"
        )
        axes.legend()

    return Outcome(rows, draw)
