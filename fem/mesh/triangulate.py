"""Fill a planar graph with triangles, by Gmsh. Only numbers are passed to it."""

import ctypes
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from fem.arrays import Floats, Ints
from fem.errors import Fault, InputError
from fem.mesh.grading import SizeField
from fem.mesh.graph import Graph, outer_loop
from fem.mesh.topology import anticlockwise, cross, pair_keys

APT_PACKAGES = "libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1"
TRIANGLE = 2  # Gmsh's element type
FRONTAL, NO_NEW_NODES = 6, 3  # Gmsh's algorithms
LEAST_HEIGHT = 0.4  # of a free node over a line, in element sizes
OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "General.AbortOnError": 2,  # raise
    "Geometry.AutoCoherence": 0,
    "Mesh.Algorithm": FRONTAL,
    "Mesh.ElementOrder": 1,
    "Mesh.MaxNumThreads2D": 1,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeMin": 0,
    "Mesh.RandomSeed": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.SubdivisionAlgorithm": 0,
}

_gmsh_in_use = threading.Lock()  # Gmsh has one global state


def triangulate(graph: Graph, sizes: SizeField) -> tuple[Floats, Ints]:
    """Points (n, 2) and anticlockwise triangles (m, 3) that have every segment as a side."""
    with _gmsh_in_use, _empty_model() as gmsh:
        model = gmsh.model
        surface = _draw(model, graph)
        _set_sizes(model.mesh.field, sizes, reach=float(np.ptp(graph.points, axis=0).sum()))
        points, corners = _generate(gmsh, FRONTAL)
        # Gmsh puts a node inside every thin cell, whatever size is asked. Mesh again without those.
        wanted = points[_clear_of_lines(graph, points, corners, sizes)]
        model.mesh.clear()
        free = [model.geo.addPoint(x, y, 0) for x, y in wanted.tolist()]
        model.geo.synchronize()
        model.mesh.embed(0, free, 2, surface)
        return _generate(gmsh, NO_NEW_NODES)


def _generate(gmsh: Any, algorithm: int) -> tuple[Floats, Ints]:
    """Mesh the model. Its own points come first among the nodes, in their order."""
    mesh = gmsh.model.mesh
    gmsh.option.setNumber("Mesh.Algorithm", algorithm)
    try:
        mesh.generate(2)
    except Exception as error:  # Gmsh raises nothing more specific
        remedy = "Change mesh.refinement a little, or supply a mesh with mesh.file"
        cause = f"Gmsh could not mesh the section ({error})"
        raise InputError(Fault("mesh", cause, remedy)) from error
    tags, coordinates, _ = mesh.getNodes()
    order = np.argsort(tags)
    corners = order[np.searchsorted(tags, mesh.getElementsByType(TRIANGLE)[1], sorter=order)]
    points = coordinates.reshape(-1, 3)[:, :2].copy()
    return points, anticlockwise(points, corners.reshape(-1, 3))


def _clear_of_lines(graph: Graph, points: Floats, corners: Ints, sizes: SizeField) -> Ints:
    """The nodes that Gmsh added, but for those that lie close beside a segment."""
    count = len(points)
    opposite = corners[:, [[1, 2], [2, 0], [0, 1]]]
    on_line = np.isin(pair_keys(opposite, count), pair_keys(graph.segments, count))
    start, end = points[opposite[on_line].T]
    apex = corners[on_line]
    height = cross(end - start, points[apex] - start) / np.hypot(*(end - start).T)
    crowding = apex[height < LEAST_HEIGHT * sizes(points[apex])]
    added = np.setdiff1d(np.arange(len(graph.points), count), crowding)
    distance = KDTree(graph.points).query(points[added])[0]
    clear: Ints = added[distance > LEAST_HEIGHT * sizes(points[added])]
    return clear


def _import_gmsh() -> Any:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        remedy = (
            f"On Debian or Ubuntu run `sudo apt-get install {APT_PACKAGES}`, and `pip install gmsh`"
            " if it is missing. Unit cells, mesh.grid and mesh.file work without it"
        )
        cause = f"a section is meshed by Gmsh, which cannot be loaded ({error})"
        raise InputError(Fault("mesh", cause, remedy)) from error
    return gmsh


def start_gmsh() -> None:
    """Initialise Gmsh, and leave the process's handling of signals as it was.

    Gmsh makes SIGPIPE fatal, so that a worker's death would kill this process silently. The
    `signal` module can undo that in the main thread only; Python's C interface can in any.
    """
    handler, number = ctypes.c_void_p, ctypes.c_int
    read = ctypes.PYFUNCTYPE(handler, number)(("PyOS_getsig", ctypes.pythonapi))
    restore = ctypes.PYFUNCTYPE(handler, number, handler)(("PyOS_setsig", ctypes.pythonapi))
    before = {signal.SIGPIPE: read(signal.SIGPIPE)} if hasattr(signal, "SIGPIPE") else {}
    _import_gmsh().initialize(readConfigFiles=False, interruptible=False)
    for kept in before.items():
        restore(*kept)


@contextmanager
def _empty_model() -> Iterator[Any]:
    """Gmsh with a model of our own. A caller who is using it gets its model and options back."""
    gmsh = _import_gmsh()
    borrowed = gmsh.isInitialized()
    if not borrowed:
        start_gmsh()
    current = gmsh.model.getCurrent()
    saved = {name: gmsh.option.getNumber(name) for name in OPTIONS}
    try:
        for name, value in OPTIONS.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("wickfem")
        yield gmsh
    finally:
        gmsh.model.remove()
        gmsh.model.setCurrent(current)
        for name, value in saved.items():
            gmsh.option.setNumber(name, value)
        if not borrowed:
            gmsh.finalize()


def _draw(model: Any, graph: Graph) -> int:
    """One surface with the inner segments embedded in it. No segment is divided further."""
    loop = np.array(outer_loop(graph))
    outer = np.column_stack([loop, np.roll(loop, -1)])
    count = len(graph.points)
    inner = graph.segments[~np.isin(pair_keys(graph.segments, count), pair_keys(outer, count))]
    points = [model.geo.addPoint(x, y, 0) for x, y in graph.points.tolist()]
    lines = [model.geo.addLine(points[a], points[b]) for a, b in np.vstack([outer, inner])]
    for line in lines:
        model.geo.mesh.setTransfiniteCurve(line, 2)
    surface = model.geo.addPlaneSurface([model.geo.addCurveLoop(lines[: len(outer)])])
    model.geo.synchronize()
    model.mesh.embed(1, lines[len(outer) :], 2, surface)
    return int(surface)


def _set_sizes(field: Any, sizes: SizeField, reach: float) -> None:
    """Gmsh's Box field changes linearly with the distance from its box, as a patch does."""
    boxes = []
    for patch in sizes.patches:
        boxes.append(field.add("Box"))
        values = {
            **dict(zip(("XMin", "XMax", "YMin", "YMax"), (*patch.x, *patch.y), strict=True)),
            "VIn": patch.size,
            "VOut": patch.size + patch.growth * reach,
            "Thickness": reach,
        }
        for name, value in values.items():
            field.setNumber(boxes[-1], name, value)
    smallest = field.add("Min")
    field.setNumbers(smallest, "FieldsList", boxes)
    field.setAsBackgroundMesh(smallest)
