"""The paper's cells, and the independent finite-volume values for them."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.cells import OEDOMETER_OVER_YOUNG, YEAR, Cell, Curve, degree_axes
from benchmarks.harness import Row
from fem import analytical as an

KH, KV = 8.64e-4, 8.64e-10  # m/day
MV = 1 / (10_000 * OEDOMETER_OVER_YOUNG)
TIMES = (0.03, 0.1, 0.3, 1, 3, 10, 30)


def _uniform(height: float, radius: float, capacity: float, smear_ratio: float) -> Cell:
    drain = an.Drain(
        influence_diameter=2 * radius,
        diameter=0.05,
        smear_diameter=0.12,
        smear_ratio=smear_ratio,
        discharge_capacity=capacity / YEAR,
    )
    return Cell((an.Layer(thickness=height, mv=MV, kv=KV, kh=KH),), drain, TIMES)


def _two_layers(upper: float, capacity: float) -> Cell:
    layers = (
        an.Layer(thickness=upper, mv=MV, kv=KV, kh=KH),
        an.Layer(thickness=2 - upper, mv=MV, kv=KV, kh=25 * KH),
    )
    drain = an.Drain(influence_diameter=0.25, diameter=0.05, discharge_capacity=capacity / YEAR)
    return Cell(layers, drain, (1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03))


@cache
def cell(table: str, capacity: float, smear_ratio: float, /) -> Cell:
    """A cell by its name in the reference file, with qw in m3/year."""
    if table.startswith("table5-"):
        return _two_layers(float(table.removeprefix("table5-")), capacity)
    height, radius = {"table1": (20, 0.75), "table4": (10, 0.677)}[table]
    return _uniform(height, radius, capacity, smear_ratio)


def references() -> dict[Cell, Curve]:
    """U of each cell in reference/unit-cells.csv."""
    lines = (Path(__file__).parents[1] / "reference/unit-cells.csv").read_text("utf-8").splitlines()
    points: dict[Cell, list[list[float]]] = {}
    for table, *numbers in list(csv.reader(line for line in lines if line[0] != "#"))[1:]:
        capacity, smear_ratio, *point = map(float, numbers)
        points.setdefault(cell(table, capacity, smear_ratio), []).append(point)
    return {key: Curve(*np.transpose(values)) for key, values in points.items()}


def against_radial_flow(label: str, cell: Cell, curve: Curve, tolerance: float | None) -> Row:
    """The worst U: against the reference file at its times, and the rigorous cell between them."""
    stored = references()[cell]
    rows = (
        Row.worst(label, stored.value, "other solver", curve.at(stored.time), tolerance),
        Row.worst(label, cell.rigorous(curve.time), "theory", curve.value, tolerance),
    )
    return max(rows, key=lambda row: np.nan_to_num(abs(row.error), nan=np.inf))


def draw_with_formulas(figure, cells: dict[str, Cell]) -> None:
    """A panel for each cell: finite elements, the reference and the three design formulas."""
    figure.set_size_inches(8, 2.8)
    for axes, (label, cell) in zip(figure.subplots(1, len(cells)), cells.items(), strict=True):
        degree_axes(axes, label, (0.01, 30)).label_outer()
        time, degree = cell.degree()
        axes.plot(time, degree, "k", label="Finite elements")
        axes.plot(*references()[cell], "ko", label="Finite volumes")
        for (name, formula), style in zip(
            cell.formulas(time).items(), ("--", ":", "-."), strict=True
        ):
            axes.plot(time, formula, style, label=name)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5)
