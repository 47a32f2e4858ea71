"""The closed forms whose assumptions a unit cell meets, and why the others do not apply."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from fem.analysis.solution import Solution
from fem.arrays import Floats
from fem.output.report.cell import Cell

_MOST_RAMPS = 12  # the rigorous cell is solved once for each


@dataclass(frozen=True)
class ClosedForm:
    name: str
    nature: str  # how near the truth it should be
    obstacle: str | None  # the first assumption that the model does not meet
    settlement: Callable[[Floats], Floats]  # m, at some days


def closed_forms(solution: Solution) -> list[ClosedForm]:
    """Those for a cell with a drain, or else those for a plain column."""
    cell = Cell(solution)
    if cell.zone is None:
        name = "Terzaghi" if len(cell.strata) == 1 else "Layered one-dimensional consolidation"
        obstacle = _first(cell.not_linear(), cell.not_plain(), cell.top_closed())
        return [ClosedForm(name, "Exact.", obstacle, cell.equal_strain)]
    linear = _first(cell.not_linear(), cell.not_plain())
    open_top = linear or _first(cell.top_closed())
    classic = linear or _first(cell.not_uniform())
    ideal = classic or _first(cell.not_ideal())
    ramps = "the load changes too often" if len(cell.ramps) > _MOST_RAMPS else None
    combined = "with Terzaghi's vertical flow by Carrillo's rule."
    return [
        ClosedForm(
            "Rigorous cell",
            "Free strain, with smear, well resistance and vertical flow; no approximation.",
            linear or ramps,
            cell.rigorous,
        ),
        ClosedForm(
            "Hansbo",
            "Approximate: equal strain and the mean well resistance, beside vertical flow.",
            open_top,
            cell.equal_strain,
        ),
        ClosedForm("Onoue", f"Approximate, {combined}", classic, cell.onoue),
        ClosedForm(
            "Zeng and Xie", f"Approximate, {combined}", classic or cell.too_narrow(), cell.zeng_xie
        ),
        ClosedForm("Barron", f"An ideal drain in free strain, {combined}", ideal, cell.barron),
        ClosedForm(
            "Indraratna",
            "Approximate: nonlinear clay in equal strain, with radial flow alone, and with "
            "reloading taken on the logarithm of the vertical stress.",
            _first(cell.not_clay(), cell.not_plain(), cell.not_radial()),
            cell.indraratna,
        ),
    ]


def _first(*obstacles: Iterator[str]) -> str | None:
    return next((obstacle for some in obstacles for obstacle in some), None)
