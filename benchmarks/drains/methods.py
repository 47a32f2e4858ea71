"""The four drain methods against radial flow.

Lin's Table 4 cell in plane strain, against the rigorous cell, over the whole curve. The errors
include those of the mesh and the steps. `lin` and `equivalent-kv` are the papers' own
approximations, so they are reported only.
"""

import math

from benchmarks.harness import Outcome, Row
from benchmarks.lin import inputs

TOLERANCES = {"interface": 0.015, "smeared": 0.02, "lin": None, "equivalent-kv": None}


def run() -> Outcome:
    cells = {
        "20 m3/year, kh/ks = 10": inputs.cell("table4", 20, 10),
        "20 m3/year, no smear": inputs.cell("table4", 20, 1),
        "ideal drain": inputs.cell("table4", math.inf, 1),
    }
    rows, errors = [], {label: {} for label in cells}
    for method, tolerance in TOLERANCES.items():
        for label, cell in cells.items():
            time, degree = cell.degree(method, "plane-strain")
            radial = cell.rigorous(time)
            rows.append(Row.worst(f"U, `{method}`, {label}", radial, "theory", degree, tolerance))
            errors[label][method] = radial, degree - radial

    def draw(figure):
        figure.set_size_inches(8, 2.8)
        for axes, label in zip(figure.subplots(1, 3, sharey=True), cells, strict=True):
            for method, curve in errors[label].items():
                axes.plot(*curve, label=method)
            axes.set(title=label, xlabel="U in radial flow", ylabel="Error in U")
            axes.label_outer()
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)

    return Outcome(rows, draw)
