"""Choose the element sizes of a section. All of them scale with its depth and its loads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats
from fem.drains.layout import DrainLayout
from fem.mesh.curves import between, level
from fem.mesh.grading import Patch, SizeField
from fem.mesh.strata import Strata
from fem.model import Model

Range = tuple[float, float]

GROWTH = 0.25  # of the size, per unit of distance
ACROSS_DEPTH = 17  # elements, under a load
ACROSS_HALF_WIDTH = (7, 20)  # least and most elements across half a load
LEAST_ROWS = 13  # through compressed ground, however wide its elements are
ACROSS_SLOPE = (5, 16)  # elements over its rise, but at most this many along its run
AT_LOAD_EDGE = 1 / 60  # of half the load's width; a collapse load converges with this size
GENTLE = 0.05  # a surface flatter than this is not a slope


@dataclass(frozen=True)
class Sizing:
    """The sizes of a section, refinement included."""

    sizes: SizeField
    vertical_sizes: SizeField  # on vertical lines; smaller under a wide load
    compressed: list[Range]  # where the ground settles
    row_height: float  # the tallest row there
    narrowest_load: float  # its half width


def choose_sizes(
    model: Model, strata: Strata, layouts: Sequence[DrainLayout], fill: Sequence[Floats]
) -> Sizing:
    """`fill` holds the upper outline of each body of fill at its greatest height."""
    depth, (left, right) = strata.depth, strata.span
    heights = (
        strata.lines[-1][:, 1].min(),
        max(line[:, 1].max() for line in (*fill, strata.surface)),
    )
    loaded = [*((body[0, 0], body[-1, 0]) for body in fill), *strips(model, strata)]
    uniform = any(stage.surcharge for stage in model.stages) or not loaded
    if uniform or any(stage.vacuum for stage in model.stages):
        loaded += [layout.extent for layout in layouts]  # they settle sooner than the rest
    compressed = [strata.span] if uniform else loaded

    largest = max(min(depth / 3, (right - left) / 2), (right - left) / 40)
    patches = [Patch((left, right), heights, largest, GROWTH)]
    patches += [_under_load(strata, extent, heights[1]) for extent in loaded]
    for surface in (*fill, strata.surface):
        patches += _slopes(surface, depth)
    patches += _toes(strata, fill)
    patches += _load_edges(model, strata, fill)
    row_height = depth / LEAST_ROWS
    for layout in (layout for layout in layouts if layout.walls):
        size = max(row_height, 4 * layout.half_width)
        patches.append(
            Patch(layout.extent, _below(strata, layout.extent, layout.depth), size, GROWTH)
        )
    rows = [Patch(extent, heights, row_height, 1.0) for extent in compressed]

    refinement = model.mesh.refinement
    return Sizing(
        sizes=SizeField([patch.refined(refinement) for patch in patches]),
        vertical_sizes=SizeField([patch.refined(refinement) for patch in patches + rows]),
        compressed=compressed,
        row_height=row_height / refinement,
        narrowest_load=min((_half_width(strata, extent) for extent in loaded), default=np.inf),
    )


def strips(model: Model, strata: Strata) -> list[Range]:
    """The extents of the strip loads and of the vacuum, within the ground."""
    extents = [load.extent for load in model.loads]
    if any(stage.vacuum for stage in model.stages):
        extents.append(model.vacuum_extent())
    left, right = strata.span
    within = [(max(left, extent[0]), min(right, extent[1])) for extent in extents if extent]
    return [(start, end) for start, end in within if start < end]


def surface_level(strata: Strata, fill: Sequence[Floats], x: float) -> float:
    """y of the ground, or of the fill upon it."""
    covers = [body for body in fill if body[0, 0] < x < body[-1, 0]]
    return max(float(level(line, x)) for line in (*covers, strata.surface))


def _half_width(strata: Strata, extent: Range) -> float:
    """A side of the section mirrors the load that touches it."""
    mirrored = extent[0] <= strata.span[0] or extent[1] >= strata.span[1]
    return (extent[1] - extent[0]) / (1 if mirrored else 2)


def _below(strata: Strata, extent: Range, depth: float) -> Range:
    surface = between(strata.surface, *extent)[:, 1]
    return surface.min() - depth, surface.max()


def _under_load(strata: Strata, extent: Range, top: float) -> Patch:
    half_width = _half_width(strata, extent)
    least, most = ACROSS_HALF_WIDTH
    size = min(max(strata.depth / ACROSS_DEPTH, half_width / most), half_width / least)
    return Patch(extent, (_below(strata, extent, 0.6 * half_width)[0], top), size, GROWTH)


def _slopes(surface: Floats, depth: float) -> Iterator[Patch]:
    """A patch for each slope, reaching as far below it as a slip through its toe."""
    run, rise = np.diff(surface, axis=0).T
    steep = np.abs(rise) > GENTLE * run
    for first, last in np.flatnonzero(np.diff(steep, prepend=False, append=False)).reshape(-1, 2):
        (left, bottom), (right, top) = np.sort(surface[first : last + 1], axis=0)[[0, -1]]
        height = top - bottom
        if height > depth / 50:
            size = np.clip(height / ACROSS_SLOPE[0], depth / 60, depth / 20)
            size = max(size, (right - left) / ACROSS_SLOPE[1])
            yield Patch((left, right), (bottom - height / 3, top), size, GROWTH)


def _toes(strata: Strata, fill: Sequence[Floats]) -> Iterator[Patch]:
    left, right = strata.span
    for body in fill:
        half_width = _half_width(strata, (body[0, 0], body[-1, 0]))
        for x, y in body[[0, -1]]:
            if left < x < right:
                yield Patch((x, x), (y, y), min(strata.depth, half_width) / 35, GROWTH)


def _load_edges(model: Model, strata: Strata, fill: Sequence[Floats]) -> Iterator[Patch]:
    left, right = strata.span
    loads = [load.extent for load in model.loads if load.extent]
    for extent in strips(model, strata):
        scale = min(_half_width(strata, extent), strata.depth)
        for x in (x for x in extent if left < x < right):
            y = surface_level(strata, fill, x)
            # Fill spreads a load, and suction shears nothing at its edge.
            sharp = y == level(strata.surface, x) and any(x in edges for edges in loads)
            yield Patch((x, x), (y, y), scale * (AT_LOAD_EDGE if sharp else 0.05), GROWTH)
