"""Lin, Figs. 5 and 6: smear.

The Table 1 cell at 100 m3/year, with its smear zone meshed. kh/ks = 1 is the case above.
"""

from benchmarks.harness import Outcome
from benchmarks.lin import inputs


def run() -> Outcome:
    cells = {f"kh/ks = {ratio}": inputs.cell("table1", 100, ratio) for ratio in (2, 4, 10)}
    rows = [
        inputs.against_radial_flow(f"U, {label}", cell, cell.degree(), 0.005)
        for label, cell in cells.items()
    ]
    return Outcome(rows, lambda figure: inputs.draw_with_formulas(figure, cells))
