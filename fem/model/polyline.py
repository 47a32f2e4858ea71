"""Lines of points (x, y) from left to right. Beyond its ends a line stays level."""

from bisect import bisect_right
from itertools import pairwise

from fem.model.limits import LENGTH_TOLERANCE
from fem.model.values import Point, Points


def height_at(line: Points, x: float) -> float:
    """y of the line at x."""
    index = bisect_right(line, x, key=lambda point: point[0])
    if index in (0, len(line)):
        return line[0 if index == 0 else -1][1]
    (x0, y0), (x1, y1) = line[index - 1], line[index]
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def between(line: Points, left: float, right: float) -> Points:
    """The part of a line from left to right."""
    inner = (p for p in line if left + LENGTH_TOLERANCE < p[0] < right - LENGTH_TOLERANCE)
    return ((left, height_at(line, left)), *inner, (right, height_at(line, right)))


def covers(outer: Point, inner: Point) -> bool:
    """Whether one range of x holds another."""
    return outer[0] - LENGTH_TOLERANCE <= inner[0] and inner[1] <= outer[1] + LENGTH_TOLERANCE


def gaps(upper: Points, lower: Points) -> list[float]:
    """The height of one line over another at every corner of either."""
    return [height_at(upper, x) - height_at(lower, x) for x, _ in (*upper, *lower)]


def stations(first: Points, second: Points) -> list[float]:
    """x of every corner of two lines, and of every crossing."""
    corners = distinct([x for x, _ in (*first, *second)])
    gap = {x: height_at(first, x) - height_at(second, x) for x in corners}
    crossings = [
        a + (b - a) * gap[a] / (gap[a] - gap[b])
        for a, b in pairwise(corners)
        if gap[a] * gap[b] < 0 and min(abs(gap[a]), abs(gap[b])) > LENGTH_TOLERANCE
    ]
    return sorted(corners + crossings)


def lower_of(first: Points, second: Points) -> Points:
    """The line that follows whichever of two is lower."""
    points = [(x, min(height_at(first, x), height_at(second, x))) for x in stations(first, second)]
    return corners_of(tuple(points))


def corners_of(line: Points) -> Points:
    """A line without the points that lie on a straight stretch."""
    kept = [line[0]]
    for point, after in pairwise(line[1:]):
        if abs(height_at((kept[-1], after), point[0]) - point[1]) > LENGTH_TOLERANCE:
            kept.append(point)
    return (*kept, line[-1])


def distinct(values: list[float]) -> list[float]:
    """Lengths in rising order, without those that only rounding sets apart."""
    kept: list[float] = []
    for value in sorted(values):
        if not kept or value - kept[-1] > LENGTH_TOLERANCE:
            kept.append(value)
    return kept
