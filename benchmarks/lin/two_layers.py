"""Lin, Fig. 9: two layers.

The Table 5 cell, whose lower layer is 25 times as permeable. The table gives the upper layer 0.75
of the height and the figure's caption 0.5, so both are run. The single layer has the
thickness-weighted kh and is solved rigorously, so its error is that of the weighting alone.
"""

from dataclasses import replace

from benchmarks.cells import degree_axes
from benchmarks.harness import Outcome, Row
from benchmarks.lin import inputs

TOLERANCE = 0.01


def weighted(cell):
    kh = sum(layer.kh * layer.thickness for layer in cell.layers) / cell.depth
    return replace(cell, layers=(replace(cell.layers[0], thickness=cell.depth, kh=kh),))


def run() -> Outcome:
    cells = {f"H1/H = {h / 2}": inputs.cell(f"table5-{h}", 80, 1) for h in (1.0, 1.5)}
    rows = []
    for label, cell in cells.items():
        time, stored = inputs.references()[cell]
        miss = abs(weighted(cell).rigorous(time) - stored).max()
        rows += [
            inputs.against_radial_flow(f"U, {label}", cell, cell.degree(), TOLERANCE),
            Row(f"Error in U of one layer, {label}", TOLERANCE, "target", miss, bound="at least"),
        ]

    def draw(figure):
        for axes, (label, cell) in zip(figure.subplots(1, 2), cells.items(), strict=True):
            degree_axes(axes, label, (1e-5, 0.03)).label_outer()
            time, degree = cell.degree()
            axes.plot(time, degree, label="Finite elements")
            axes.plot(time, weighted(cell).rigorous(time), "--", label="One weighted layer")
            axes.plot(*inputs.references()[cell], "ko", label="Finite volumes")
        axes.legend()

    return Outcome(rows, draw)
