"""Place nodes along the lines of a section.

Lines that run close together get their nodes opposite each other. The triangles between them are
then right-angled, which is harmless however thin they are; staggered nodes would give angles
near 180 degrees, which spoil gradients.
"""

import itertools

import numpy as np
from scipy.spatial import KDTree

from fem.arrays import Floats, Ints
from fem.mesh.grading import SizeField, divide
from fem.mesh.graph import Graph

NEAR = 0.5  # a line copies the nodes that lie within this many element sizes of it
FLATNESS = 2.0  # a node splits a side when both ends are this many times farther than the side


def seed(graph: Graph, sizes: SizeField, vertical_sizes: SizeField) -> Graph:
    """Divide the segments into element sides; vertical ones have sizes of their own."""
    points = graph.points
    starts, ends = points[graph.segments.T]
    middles = (starts + ends) / 2
    vertical = starts[:, 0] == ends[:, 0]
    long = np.hypot(*(ends - starts).T) > vertical_sizes(middles) / 2
    # Top down, then left to right, so that each line can copy the one before it.
    order = np.lexsort([np.where(vertical, middles[:, 0], -middles[:, 1]), vertical])

    segments = [graph.segments[~long]]
    for index in order[long[order]]:
        field = vertical_sizes if vertical[index] else sizes
        inner = _inner_nodes(starts[index], ends[index], points, field)
        first, last = graph.segments[index]
        chain = np.concatenate([[first], len(points) + np.arange(len(inner)), [last]])
        segments.append(np.column_stack([chain[:-1], chain[1:]]))
        points = np.vstack([points, inner])
    return _without_flat_angles(Graph(points, np.vstack(segments)))


def _inner_nodes(start: Floats, end: Floats, placed: Floats, sizes: SizeField) -> Floats:
    """The nodes (k, 2) between the ends of one segment, opposite any nodes close by."""
    length = float(np.hypot(*(end - start)))

    def size(share: Floats) -> Floats:
        return sizes(start + share[:, None] * (end - start)) / length

    shares, gaps = _project(placed, start, end)
    near = np.flatnonzero((shares > gaps) & (shares < 1 - gaps))
    near = near[gaps[near] < NEAR * size(shares[near])]
    knots = np.array([0.0, 1.0])
    for node in near[np.argsort(gaps[near], kind="stable")]:
        if np.abs(knots - shares[node]).min() > gaps[node]:
            knots = np.append(knots, shares[node])
    # More slack between copied nodes, or a slight change of size would double them.
    inner = divide(knots, size, slack=0.5 if len(knots) > 2 else 0.2)[1:-1]
    return start + inner[:, None] * (end - start)


def _project(points: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """How far along a segment points lie, and how far off it, in lengths of the segment.

    Points are moved vertically onto flat segments and horizontally onto steep ones, so that
    projecting back leads to the same point.
    """
    (run, rise), (dx, dy) = (ends - starts).T, (points - starts).T
    flat = np.abs(run) >= np.abs(rise)
    shares = np.where(flat, dx, dy) / np.where(flat, run, rise)
    return shares, np.hypot(dx - shares * run, dy - shares * rise) / np.hypot(run, rise)


def _without_flat_angles(graph: Graph) -> Graph:
    """Split every segment that has a node close beside it, opposite that node."""
    points, segments = graph.points, graph.segments
    while True:
        split, shares = _crowded(points, segments)
        if not len(split):
            return Graph(points, segments)
        first, last = segments[split].T
        middle = len(points) + np.arange(len(split))
        added = points[first] + shares[:, None] * (points[last] - points[first])
        halves = np.column_stack([first, middle, middle, last]).reshape(-1, 2)
        points = np.vstack([points, added])
        segments = np.vstack([np.delete(segments, split, axis=0), halves])


def _crowded(points: Floats, segments: Ints) -> tuple[Ints, Floats]:
    """The segments with a node close beside them, and how far along each the closest one lies."""
    starts, ends = points[segments.T]
    around = KDTree(points).query_ball_point((starts + ends) / 2, np.hypot(*(ends - starts).T) / 2)
    segment = np.repeat(np.arange(len(segments)), [len(nodes) for nodes in around])
    node = np.fromiter(itertools.chain.from_iterable(around), dtype=int)
    shares, gaps = _project(points[node], starts[segment], ends[segment])
    own = (node[:, None] == segments[segment]).any(axis=1)
    close = np.flatnonzero(~own & (np.minimum(shares, 1 - shares) > FLATNESS * gaps))
    close = close[np.argsort(gaps[close], kind="stable")]
    split, closest = np.unique(segment[close], return_index=True)
    return split, shares[close[closest]]
