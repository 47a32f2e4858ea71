"""Check that a grid of equal rectangles can follow the model."""

from collections.abc import Iterator, Sequence

import numpy as np

from fem.arrays import Floats
from fem.drains.layout import DrainLayout
from fem.errors import Fault, InputError
from fem.mesh.limits import check_size
from fem.mesh.strata import Strata
from fem.model import Model

ON_LINE = 1e-4  # in cells
OR_REMOVE = "remove mesh.grid to get a mesh that follows the model"

Features = Iterator[tuple[str, Sequence[float]]]  # what must lie on grid lines, and where


def equal_grid(
    model: Model, strata: Strata, layouts: Sequence[DrainLayout | None], counts: tuple[int, int]
) -> tuple[Floats, Floats]:
    """x and y of the grid lines."""
    check_size(2 * counts[0] * counts[1], "mesh.grid", "Lower the counts or the refinement")
    if model.embankment and not model.is_unit_cell:
        remedy = f"Replace the fill with [[loads]], or {OR_REMOVE}"
        raise InputError(Fault("mesh.grid", "cannot follow an embankment", remedy))
    xs = np.linspace(*strata.span, counts[0] + 1)
    ys = np.linspace(strata.lines[-1][0, 1], strata.surface[0, 1], counts[1] + 1)
    vertical = _cell_lines(model) if model.is_unit_cell else _section_lines(model, layouts)
    faults = [*_misses("x", xs, vertical), *_misses("y", ys, _levels(strata, layouts))]
    if faults:
        raise InputError(*faults)
    return xs, ys


def _misses(axis: str, lines: Floats, features: Features) -> Iterator[Fault]:
    step = lines[1] - lines[0]
    for name, places in features:
        inside = (place for place in places if lines[0] < place < lines[-1])
        missed = [place for place in inside if np.abs(lines - place).min() > ON_LINE * step]
        if missed:
            cause = f"its lines, {step:g} m apart, miss {name} at {axis} = {missed[0]:g}"
            yield Fault("mesh.grid", cause, f"Choose an n{axis} that fits, or {OR_REMOVE}")


def _levels(strata: Strata, layouts: Sequence[DrainLayout | None]) -> Features:
    yield "a layer boundary", [line[0, 1] for line in strata.lines]
    for index, layout in enumerate(layouts):
        if layout:
            yield f"the tips of drains.{index}", [strata.surface[0, 1] - layout.depth]


def _section_lines(model: Model, layouts: Sequence[DrainLayout | None]) -> Features:
    for index, layout in enumerate(layouts):
        if layout:
            yield f"a wall of drains.{index}", layout.walls
            yield f"the edge of drains.{index}", layout.extent
    if any(stage.vacuum for stage in model.stages):
        yield "the edge of the vacuum", model.vacuum_extent() or ()


def _cell_lines(model: Model) -> Features:
    index = model.cell_zone()
    if index is not None and model.is_axisymmetric and model.drains[index].method == "interface":
        yield "the edge of the smear zone", [model.drains[index].ds / 2]
