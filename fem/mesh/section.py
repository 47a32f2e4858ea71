"""Draw a section: the lines that the mesh must follow, and those that shape its elements."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fem.arrays import Floats, Ints
from fem.drains.layout import DrainLayout
from fem.mesh.curves import between, clear_parts, level, lowered, nearest
from fem.mesh.grading import divide
from fem.mesh.graph import planar_graph
from fem.mesh.limits import check_size
from fem.mesh.seeding import seed
from fem.mesh.sizing import Sizing, choose_sizes, strips, surface_level
from fem.mesh.strata import MERGING, Face, Strata, drained_faces
from fem.mesh.triangulate import triangulate
from fem.model import Model

FIRST_ROW = 0.007  # of the clay's thickness, beside a drained face
THINNEST_ROW = 0.003  # of the ground's depth
ROW_GROWTH = 1.7
CLEARANCE = 0.4  # a row is left out where it comes within this share of its height of a line
COARSER = 'Lower it, or use method = "smeared" if there are many drains'

Post = tuple[float, float, float]  # x, bottom, top


def section_triangles(
    model: Model, strata: Strata, layouts: Sequence[DrainLayout]
) -> tuple[Floats, Ints]:
    """The corner points (n, 2) and three-node triangles (m, 3) of a section."""
    lifts = [_fill_tops(model, height) for height in model.fill_levels()]
    fill = lifts[-1] if lifts else []
    refinement = model.mesh.refinement
    sizing = choose_sizes(model, strata, layouts, fill)
    check_size(_estimate(strata, layouts, sizing, refinement), "mesh.refinement", COARSER)

    spacings = [layout.half_width / layout.divisions for layout in layouts if layout.walls]
    scale = min(strata.depth, np.ptp(strata.span), 10 * sizing.narrowest_load)
    tolerance = min([MERGING * scale, *(spacing / 10 for spacing in spacings)]) / max(refinement, 1)

    tips = [lowered(between(strata.surface, *zone.extent), zone.depth) for zone in layouts]
    curves = _with_rows(model, strata, tips, sizing)
    curves += [_across(strata, body) for lift in reversed(lifts) for body in lift]
    posts = _posts(model, strata, layouts, fill, sizing)
    graph = seed(planar_graph(curves, posts, tolerance), sizing.sizes, sizing.vertical_sizes)
    check_size(2 * len(graph.points), "mesh.refinement", COARSER)
    points, corners = triangulate(graph, sizing.sizes)
    check_size(len(corners), "mesh.refinement", COARSER)
    return points, corners


def _fill_tops(model: Model, height: float) -> list[Floats]:
    """The upper outline of each body of fill, from the ground to the ground."""
    polygons = [np.array(polygon) for polygon in model.fill_outlines(height)]
    return [np.vstack([p[:1], p[p[:, 0].argmax() :][::-1]]) for p in polygons]


def _across(strata: Strata, body: Floats) -> Floats:
    """A fill's outline continued along the ground, so that no merging can leave it open."""
    surface, x = strata.surface, strata.surface[:, 0]
    return np.vstack([surface[x < body[0, 0]], body, surface[x > body[-1, 0]]])


def _estimate(
    strata: Strata, layouts: Sequence[DrainLayout], sizing: Sizing, refinement: float
) -> float:
    """Roughly how many triangles there will be, at almost no cost."""
    x = np.linspace(*strata.span, 200)
    top, base = level(strata.surface, x), level(strata.lines[-1], x)
    y = np.linspace(base, top, 20)
    samples = np.column_stack([np.broadcast_to(x, y.shape).ravel(), y.ravel()])
    density = 2 / (sizing.sizes(samples) * sizing.vertical_sizes(samples)).reshape(y.shape)
    count = float((density * (top - base)).mean() * np.ptp(x))
    for layout in layouts:
        columns = 2 * len(layout.walls) * layout.divisions * refinement
        count += 2 * columns * (layout.depth / sizing.row_height + 3 * refinement)
    return count


def _with_rows(model: Model, strata: Strata, tips: list[Floats], sizing: Sizing) -> list[Floats]:
    """Layer boundaries and tips; then the water table and thin rows, where there is room."""
    curves = [*strata.lines, *tips]

    def add(curve: Floats, height: float, layers: range) -> None:
        for part in clear_parts(curve, curves, CLEARANCE * height):
            if int(strata.layer_at(part[:2].mean(axis=0, keepdims=True))[0]) in layers:
                curves.append(part)

    ground = range(len(strata.materials))
    water = np.column_stack([strata.span, [-model.ground.water_table] * 2])
    add(water, THINNEST_ROW * strata.depth, ground)
    faces = drained_faces(model, strata)
    rows = [row for face in faces for row in _rows(face, strata, sizing, model.mesh.refinement)]
    for row in sorted(rows, key=lambda row: row[1]):
        add(*row)
    for tip in tips:  # the drained zone is a drained face for the clay below it
        add(lowered(tip, sizing.row_height / 3), sizing.row_height / 3, ground)
    return curves


def _rows(
    face: Face, strata: Strata, sizing: Sizing, refinement: float
) -> Iterator[tuple[Floats, float, range]]:
    """The thin rows beside a face: each one's far boundary, its height, and the layers it suits."""
    clay = strata.thickness(face.clay)
    scale = min(clay, 5 * sizing.narrowest_load)
    height = max(FIRST_ROW * scale, THINNEST_ROW * min(strata.depth, 5 * scale)) / refinement
    tallest = 0.4 * sizing.row_height * min(1, 5 * sizing.narrowest_load / strata.depth)
    parts = [strata.lines[face.line]]
    if face.source is not None:  # only where the permeable layer is present
        far_side = strata.lines[face.line - face.inward]
        parts = clear_parts(parts[0], [far_side], 3 * MERGING * strata.depth)
    distance = height
    while height < tallest and distance < 0.5 * clay:
        yield from ((lowered(part, face.inward * distance), height, face.clay) for part in parts)
        height *= ROW_GROWTH ** (1 / refinement)
        distance += height


def _posts(
    model: Model,
    strata: Strata,
    layouts: Sequence[DrainLayout],
    fill: Sequence[Floats],
    sizing: Sizing,
) -> Floats:
    """The vertical lines (k, 3). Of two that nearly coincide, the earlier keeps its place."""
    posts: list[Post] = [(x, -np.inf, np.inf) for x in strata.span]

    def down_from_ground(xs: Sequence[float] | Floats, depth: float) -> None:
        top = level(strata.surface, xs)
        posts.extend(zip(xs, top - depth, top, strict=True))

    for layout in layouts:
        down_from_ground(layout.walls, layout.depth)
    for x in (x for extent in strips(model, strata) for x in extent):
        posts.append((x, float(level(strata.surface, x)), surface_level(strata, fill, x)))
    for layout in layouts:
        down_from_ground(layout.extent, layout.depth)

    columns = _plain_columns(strata, sizing)
    for layout in (layout for layout in layouts if layout.walls):
        count = math.ceil(layout.divisions * model.mesh.refinement)
        offsets = np.linspace(-layout.half_width, layout.half_width, 2 * count + 1)
        lines = np.sort(np.add.outer(layout.walls, offsets).clip(*layout.extent), axis=None)
        down_from_ground(lines, layout.depth)
        above = lines[nearest(lines, columns)]
        columns = np.where(np.abs(columns - above) <= layout.half_width, above, columns)
    down_from_ground(columns, np.inf)
    return np.array(posts)


def _plain_columns(strata: Strata, sizing: Sizing) -> Floats:
    """x of lines that carry rows through compressed ground where its elements are wide."""

    def size(x: Floats) -> Floats:
        y = 0.7 * level(strata.surface, x) + 0.3 * level(strata.lines[-1], x)
        return sizing.sizes(np.column_stack([x, y]))

    x = divide(strata.span, lambda x: 0.7 * size(x))  # too close for nodes between them
    compressed = np.any([(x >= left) & (x <= right) for left, right in sizing.compressed], axis=0)
    columns: Floats = x[compressed & (size(x) > 1.5 * sizing.row_height)]
    return columns
