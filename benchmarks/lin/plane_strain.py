"""Lin, Fig. 8: plane strain against radial flow.

The Table 4 cell at 20 m3/year, in plane strain by three methods, against the radial solution.
"""

from benchmarks.cells import degree_axes
from benchmarks.harness import Outcome
from benchmarks.lin import inputs

TOLERANCES = {"interface": 0.015, "smeared": 0.02, "lin": None}


def run() -> Outcome:
    cells = {ratio: inputs.cell("table4", 20, ratio) for ratio in (1, 4, 10)}
    rows = [
        inputs.against_radial_flow(
            f"U, `{method}`, kh/ks = {ratio}", cell, cell.degree(method, "plane-strain"), tolerance
        )
        for method, tolerance in TOLERANCES.items()
        for ratio, cell in cells.items()
    ]

    def draw(figure):
        figure.set_size_inches(8, 2.8)
        for axes, (ratio, cell) in zip(figure.subplots(1, 3), cells.items(), strict=True):
            degree_axes(axes, f"kh/ks = {ratio}", (3e-3, 30)).label_outer()
            for method, style in zip(TOLERANCES, ("-", "--", "-."), strict=True):
                axes.plot(*cell.degree(method, "plane-strain"), style, label=method)
            axes.plot(*inputs.references()[cell], "ko", label="Radial flow")
        axes.legend()

    note = (
        "The paper calls the agreement of its own scheme excellent. It runs ahead of radial flow "
        f"by up to {max(row.error for row in rows[-3:]):.3f} in U, because eq. 3 spreads over "
        "the whole soil a resistance that really lies close to the drain."
    )
    return Outcome(rows, draw, [note])
