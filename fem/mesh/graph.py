"""Turn overlapping curves and vertical lines into segments that meet only at their ends."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.arrays import Bools, Floats, Ints
from fem.mesh.curves import crossings, nearest
from fem.mesh.topology import cross

STRAIGHT = 1e-6  # the sine of a bend that is taken as none


@dataclass(frozen=True)
class Graph:
    """Points (n, 2), and the straight segments (k, 2) between them."""

    points: Floats
    segments: Ints


def planar_graph(curves: Sequence[Floats], posts: Floats, tolerance: float) -> Graph:
    """Join curves and posts (x, bottom, top), merging what lies within `tolerance`.

    The drawing is cut into slabs at every x where something happens. Within a slab nothing
    crosses, so merging points on the slabs' edges cannot tangle it. Posts keep their x, and
    earlier curves their y. A post of no length marks a point that must become a node.
    """
    vertices = [curve[:, 0] for curve in curves]
    meetings = [crossings(*pair) for pair in itertools.combinations(curves, 2)]
    stations = _stations(np.concatenate([posts[:, 0], *vertices, *meetings]), tolerance / 2)

    strokes = np.vstack([np.hstack([curve[:-1], curve[1:]]) for curve in curves])
    ends, levels = nearest(stations, strokes[:, [0, 2]]), strokes[:, [1, 3]]
    steps = ends[:, 0] == ends[:, 1]
    slab_ends, slab_levels = _cut_into_slabs(stations, ends[~steps], levels[~steps])

    post_ends = np.vstack([nearest(stations, posts[:, [0, 0]]), ends[steps]])
    post_levels = np.sort(np.vstack([posts[:, 1:], levels[steps]]), axis=1)
    post_levels = _inside_outline(post_ends, post_levels, slab_ends, slab_levels)

    station = np.vstack([slab_ends, post_ends]).ravel()
    y = np.vstack([slab_levels, post_levels]).ravel()
    node, first = _merge(station, y, tolerance)
    points = np.column_stack([stations[station[first]], y[first]])
    slab_nodes, post_nodes = np.split(node.reshape(-1, 2), [len(slab_ends)])

    segments = np.vstack([_untangle(slab_nodes, slab_ends[:, 0]), _rungs(post_nodes, len(points))])
    return _without_idle_points(Graph(points, segments), kept=post_nodes[: len(posts)])


def outer_loop(graph: Graph) -> list[int]:
    """The points around the outside of a graph, anticlockwise."""
    neighbours: list[list[int]] = [[] for _ in graph.points]
    for start, end in graph.segments.tolist():
        neighbours[start].append(end)
        neighbours[end].append(start)
    loop = [int(np.lexsort(graph.points.T[::-1])[0])]
    heading = np.array([0.0, -1.0])
    while len(loop) == 1 or loop[-1] != loop[0]:
        choices = [point for point in neighbours[loop[-1]] if point not in loop[-2:-1]]
        ways = graph.points[choices] - graph.points[loop[-1]]
        rightmost = int(np.argmin(np.arctan2(cross(heading, ways), ways @ heading)))
        heading = ways[rightmost]
        loop.append(choices[rightmost])
    return loop[:-1]


def _stations(x: Floats, tolerance: float) -> Floats:
    """Sorted values more than `tolerance` apart; of close ones, the earliest."""
    kept = x[:1]
    for value in x[np.sort(np.unique(x, return_index=True)[1])]:
        if np.abs(kept - value).min() > tolerance:
            kept = np.append(kept, value)
    return np.sort(kept)


def _cut_into_slabs(stations: Floats, ends: Ints, levels: Floats) -> tuple[Ints, Floats]:
    """Cut strokes, given by their stations (k, 2) and levels (k, 2), at each station passed."""
    counts = ends[:, 1] - ends[:, 0]
    stroke = np.repeat(np.arange(len(ends)), counts)
    left = ends[stroke, 0] + np.arange(len(stroke)) - (np.cumsum(counts) - counts)[stroke]
    slab_ends = np.column_stack([left, left + 1])
    x, y = stations[ends[stroke]], levels[stroke]
    share = (stations[slab_ends] - x[:, :1]) / np.diff(x)
    return slab_ends, y[:, :1] + share * np.diff(y)


def _inside_outline(post_ends: Ints, post_levels: Floats, ends: Ints, levels: Floats) -> Floats:
    """Trim posts to the lowest and highest curve, which merging may have moved a little."""
    lowest, highest = np.full((2, ends.max() + 1), [[np.inf], [-np.inf]])
    np.minimum.at(lowest, ends, levels)
    np.maximum.at(highest, ends, levels)
    trimmed: Floats = post_levels.clip(lowest[post_ends], highest[post_ends])
    return trimmed


def _merge(station: Ints, y: Floats, tolerance: float) -> tuple[Ints, Ints]:
    """Number nodes upward, station by station: each entry's node, and each node's first entry."""
    order = np.lexsort([y, station])
    fresh = (np.diff(station[order]) > 0) | (np.diff(y[order]) > tolerance)
    node = np.empty(len(y), dtype=int)
    node[order] = np.concatenate([[0], np.cumsum(fresh)])
    return node, np.unique(node, return_index=True)[1]


def _untangle(segments: Ints, slab: Ints) -> Ints:
    """Pair left and right ends in rising order within each slab, and drop doubled segments."""
    ordered = [side[np.lexsort([side, slab])] for side in segments.T]
    return np.unique(np.column_stack(ordered), axis=0)


def _rungs(post_nodes: Ints, node_count: int) -> Ints:
    """The segments between successive nodes that a post covers."""
    begun, ended = (np.bincount(nodes, minlength=node_count) for nodes in post_nodes.T)
    lower = np.flatnonzero(np.cumsum(begun - ended) > 0)
    return np.column_stack([lower, lower + 1])


def _without_idle_points(graph: Graph, kept: Ints) -> Graph:
    """Remove the points where a line merely runs straight on."""
    points, (starts, ends) = graph.points, graph.segments.T
    before, after = np.zeros((2, len(points)), dtype=int)
    before[ends], after[starts] = starts, ends
    back, ahead = points - points[before], points[after] - points
    idle: Bools = np.abs(cross(back, ahead)) < STRAIGHT * np.hypot(*back.T) * np.hypot(*ahead.T)
    for side in (starts, ends):
        idle &= np.bincount(side, minlength=len(points)) == 1
    idle[kept] = False

    starts, ends = graph.segments[~idle[starts]].T
    while idle[ends].any():
        ends = np.where(idle[ends], after[ends], ends)
    used, segments = np.unique(np.column_stack([starts, ends]), return_inverse=True)
    return Graph(points[used], segments.reshape(-1, 2))
