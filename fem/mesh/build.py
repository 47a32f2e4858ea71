"""Choose the kind of mesh that a model needs."""

import math
from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats
from fem.drains.layout import DrainLayout
from fem.mesh.column import cell_columns, cell_span, graded_rows
from fem.mesh.grid import equal_grid
from fem.mesh.labels import Walls, label
from fem.mesh.limits import check_size
from fem.mesh.mesh import Mesh
from fem.mesh.rectangle import grid_triangles
from fem.mesh.sizing import strips
from fem.mesh.strata import Strata
from fem.model import Model

UNIFORM_COLUMNS = 4


def build_mesh(model: Model, layouts: Sequence[DrainLayout | None]) -> Mesh:
    """The mesh of a model, with one layout for each zone of drains; None for one not in use."""
    if model.mesh.file is not None:
        from fem.mesh.imported import import_mesh  # slow to import, as is section

        return import_mesh(model, model.path(model.mesh.file))
    if model.is_unit_cell:
        return _cell(model, layouts)

    strata = Strata.of(model)
    used = [layout for layout in layouts if layout]
    walls = {
        i: Walls(zone.walls, zone.depth) for i, zone in enumerate(layouts) if zone and zone.walls
    }
    if counts := model.mesh.resolved_grid:
        triangles = grid_triangles(*equal_grid(model, strata, layouts, counts))
    elif _is_uniform(model, strata, used):
        xs = np.linspace(*strata.span, math.ceil(UNIFORM_COLUMNS * model.mesh.refinement) + 1)
        triangles = grid_triangles(xs, _rows(model, strata, used, xs))
    else:
        from fem.mesh.section import section_triangles

        triangles = section_triangles(model, strata, used)
    return label(model, strata, *triangles, walls)


def _cell(model: Model, layouts: Sequence[DrainLayout | None]) -> Mesh:
    index = model.cell_zone()
    zone, layout = (None, None) if index is None else (model.drains[index], layouts[index])
    centre = model.ground.centre
    depth = model.ground.level(centre) - model.ground.base_level(centre)
    span = cell_span(zone, layout, model.is_axisymmetric, depth)
    strata = Strata.of(model).column(centre, span)

    xs: Floats = np.array(span)
    walls = {}
    if index is not None and zone and layout and zone.has_walls:
        xs = cell_columns(model, zone, layout)
        walls[index] = Walls(span[:1], layout.depth)
    if counts := model.mesh.resolved_grid:
        xs, ys = equal_grid(model, strata, layouts, counts)
    else:
        ys = _rows(model, strata, [layout] if layout else [], xs)
    return label(model, strata, *grid_triangles(xs, ys), walls)


def _rows(model: Model, strata: Strata, layouts: Sequence[DrainLayout], xs: Floats) -> Floats:
    ys = graded_rows(model, strata, [layout.depth for layout in layouts])
    check_size(2 * (len(xs) - 1) * (len(ys) - 1), "mesh.refinement", "Lower it")
    return ys


def _is_uniform(model: Model, strata: Strata, layouts: Sequence[DrainLayout]) -> bool:
    """Whether nothing changes from left to right."""
    extents = [*strips(model, strata), *(layout.extent for layout in layouts)]
    return (
        strata.is_level
        and not model.fill_levels()
        and not any(layout.walls for layout in layouts)
        and all(extent == strata.span for extent in extents)
    )
