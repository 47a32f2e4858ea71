"""The [embankment] table and the outline of its fill."""

from collections.abc import Iterable
from itertools import groupby, pairwise
from typing import Annotated

from pydantic import Field

from fem.errors import Fault
from fem.model import limits, polyline
from fem.model.ground import Ground
from fem.model.table import Check, Faults, Table
from fem.model.values import Distance, Length, Name, Number, Point, Points, Polyline

_TRAPEZIUM_KEYS = ("height", "crest_width", "slope")


class Fill(Table):
    """One material of the embankment. Fills are listed from the bottom up."""

    material: Name = Field(description="The name of a material")
    top: Length | None = Field(
        None, description="Fill height at its top. Default, for the last: the full height"
    )


class Embankment(Table):
    """The full outline of the fill. Heights are levels above the ground at the centre line.

    Lifts are horizontal, and side slopes run on until they meet the ground.
    """

    height: Length | None = Field(None, description="Height of the crest")
    crest_width: Distance | None = Field(None, description="Whole width, centred on x = 0")
    slope: Annotated[float, Number(least=0, most=1000)] | None = Field(
        None, description="Horizontal over vertical: 3 is 3H:1V"
    )
    profile: Polyline | None = Field(
        None, description="In place of those three: points [x, height], for berms"
    )
    fills: list[Fill] = Field(
        min_length=1, max_length=limits.MAX_ITEMS, description="From the bottom up"
    )

    @property
    def resolved_profile(self) -> Points:
        """Points (x, height), given or made from the height, crest width and slope."""
        if self.profile is not None:
            return self.profile
        height, edge = self.height or 0.0, (self.crest_width or 0.0) / 2
        toe = edge + (self.slope or 0.0) * height
        return tuple(dict.fromkeys([(-toe, 0.0), (-edge, height), (edge, height), (toe, 0.0)]))

    @property
    def resolved_height(self) -> float:
        """The full height."""
        return self.height or max(height for _, height in self.resolved_profile)

    @property
    def fill_tops(self) -> list[float]:
        """The fill height at the top of each fill."""
        return [fill.top or self.resolved_height for fill in self.fills]

    def top_line(self, ground: Ground) -> Points:
        """Points (x, y) of the full profile within the extent, its slopes run on to the ground.

        A vertical side is left out. The line is empty if the fill lies outside the extent.
        """
        datum, surface = ground.level(ground.centre), ground.surface_line()
        line = tuple((x, datum + height) for x, height in self.resolved_profile)
        line = (
            *_run_on(line[1], line[0], surface),
            *line[1:-1],
            *_run_on(line[-2], line[-1], surface),
        )
        left, right = max(line[0][0], ground.span[0]), min(line[-1][0], ground.span[1])
        if right - left <= limits.LENGTH_TOLERANCE:
            return ()
        return polyline.between(line, left, right)

    def outlines(self, ground: Ground, fill_height: float) -> list[Points]:
        """The anticlockwise polygon (x, y) of each separate body of fill at a fill height."""
        top = self.top_line(ground)
        if fill_height <= 0 or not top:
            return []
        left, right = top[0][0], top[-1][0]
        level = ground.level(ground.centre) + fill_height
        top = polyline.lower_of(top, ((left, level), (right, level)))
        surface = polyline.between(ground.surface_line(), left, right)

        def is_filled(strip: Point) -> bool:
            x = sum(strip) / 2
            return polyline.height_at(top, x) - ground.level(x) > limits.LENGTH_TOLERANCE

        strips = groupby(pairwise(polyline.stations(top, surface)), is_filled)
        bodies = [list(body) for filled, body in strips if filled]
        return [_polygon(surface, top, body[0][0], body[-1][1]) for body in bodies]

    def checks(self) -> Iterable[Check]:
        return self._check_keys, self._check_size, self._check_tops

    def _check_keys(self) -> Faults:
        remedy = "Give height, crest_width and slope, or else profile"
        for key in _TRAPEZIUM_KEYS:
            if self.profile is None and getattr(self, key) is None:
                yield Fault(key, "is missing", remedy)
            elif self.profile is not None and getattr(self, key) is not None:
                yield Fault(key, "is given together with profile", remedy)

    def _check_size(self) -> Faults:
        if self.resolved_height <= 0:
            yield Fault("profile", "has no height above 0", "Give points as [x, height]")
        elif self.resolved_profile[-1][0] - self.resolved_profile[0][0] <= limits.LENGTH_TOLERANCE:
            yield Fault("crest_width", "leaves the fill no width", "Give a width or a slope")

    def _check_tops(self) -> Faults:
        below, height = 0.0, self.resolved_height
        for index, fill in enumerate(self.fills):
            key, last = f"fills.{index}.top", index == len(self.fills) - 1
            top = fill.top or height
            if fill.top is None and not last:
                yield Fault(key, "is missing", "Give it; only the last fill may go without")
                continue
            if top - below <= limits.LENGTH_TOLERANCE:
                cause = f"{top:g} m is not above the fill below it, at {below:g} m"
                yield Fault(key, cause, "List the fills from the bottom up")
            elif top > height + limits.LENGTH_TOLERANCE:
                cause = f"{top:g} m is above the embankment's height of {height:g} m"
                yield Fault(key, cause, "Lower it, or leave it out for the last fill")
            below = top


def _run_on(inner: Point, end: Point, surface: Points) -> Points:
    """The end of a profile, moved down its slope to the ground; nothing for a vertical side."""
    if inner[0] == end[0]:
        return ()
    edge = surface[-1][0] if end[0] > inner[0] else surface[0][0]
    slope = (end[1] - inner[1]) / (end[0] - inner[0])
    far = (edge, end[1] + slope * (edge - end[0]))
    if end[1] >= inner[1] or far[1] >= end[1]:
        return (end,)
    ray = (min(end, far), max(end, far))
    stations = polyline.stations(ray, polyline.between(surface, ray[0][0], ray[1][0]))
    for x in stations if edge > end[0] else reversed(stations):
        y = polyline.height_at(ray, x)
        if y <= polyline.height_at(surface, x) + limits.LENGTH_TOLERANCE:
            return ((x, y),)
    return (far,)


def _polygon(surface: Points, top: Points, left: float, right: float) -> Points:
    below, above = polyline.between(surface, left, right), polyline.between(top, left, right)
    raised = [
        (x, y)
        for index, (x, y) in enumerate(above)
        if 0 < index < len(above) - 1 or y - polyline.height_at(below, x) > limits.LENGTH_TOLERANCE
    ]
    return (*below, *reversed(raised))
