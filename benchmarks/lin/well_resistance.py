"""Lin, Figs. 3 and 4: well resistance.

The Table 1 cell without smear, for discharge capacities qw of 10 to 1000 m3/year.
"""

from benchmarks.harness import Outcome, Row
from benchmarks.lin import inputs


def run() -> Outcome:
    cells = {f"qw = {qw} m3/year": inputs.cell("table1", qw, 1) for qw in (1000, 100, 20, 10)}
    rows = [
        inputs.against_radial_flow(f"U, {label}", cell, cell.degree(), 0.005)
        for label, cell in cells.items()
    ]
    lead = {}
    for label, cell in cells.items():
        time, degree = cell.degree()
        zeng_xie = cell.formulas(time)["Zeng-Xie"]
        rows.append(Row.worst(f"U against Zeng-Xie, {label}", zeng_xie, "theory", degree))
        lead[label] = (degree - zeng_xie).max()
    note = (
        "The paper finds its elements slightly below Zeng-Xie past U = 0.4 at 100 m3/year. That "
        f"does not hold: the solution lies above the formula, by up to "
        f"{lead['qw = 100 m3/year']:.3f}, and by {lead['qw = 10 m3/year']:.2f} at 10 m3/year."
    )
    return Outcome(rows, lambda figure: inputs.draw_with_formulas(figure, cells), [note])
