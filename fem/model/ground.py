"""The [ground] table and the shape of its layers."""

from collections.abc import Iterable
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from fem.errors import Fault
from fem.model import limits, polyline
from fem.model.table import Check, Faults, Table
from fem.model.values import (
    CHOICE,
    INCREASING,
    PAIR,
    Coordinate,
    Extent,
    Length,
    Name,
    Point,
    Points,
    Polyline,
    Pressure,
    Stress,
)

Drainage = Annotated[Literal["drained", "closed"], CHOICE]
PressureProfile = Annotated[
    tuple[Annotated[tuple[Coordinate, Pressure], PAIR], ...],
    Field(min_length=1, max_length=limits.MAX_POINTS),
    INCREASING,
]


class Layer(Table):
    """A layer of ground. Layers are listed from the top down."""

    material: Name = Field(description="The name of a material")
    thickness: Length | None = Field(None, description="Measured below the boundary above it")
    bottom: Polyline | None = Field(
        None,
        description="In place of `thickness`: points [x, y] across the extent. "
        "The layer is absent where this lies above the boundary over it",
    )

    def checks(self) -> Iterable[Check]:
        yield lambda: self.one_of("thickness", "bottom")


class Ground(Table):
    """The original ground. Its sides are closed rollers and its base is fixed."""

    extent: Extent | None = Field(
        None, description="[left, right] of a section; a unit cell needs none"
    )
    water_table: Coordinate = Field(
        0.0, description="Depth of the level water table below y = 0; negative above it"
    )
    top: Drainage = Field("drained", description="Drainage of the ground surface")
    base: Drainage = Field("closed", description="Drainage of the base")
    initial_surcharge: Stress = Field(
        0.0, description="Pressure on the whole surface, in balance at time zero"
    )
    surface: Polyline | None = Field(
        None, description="Points [x, y] across the extent. Default: level at y = 0"
    )
    pore_pressure: PressureProfile | None = Field(
        None, description="Points [depth below y = 0, kPa]. Default: hydrostatic"
    )
    layers: list[Layer] = Field(
        default_factory=list, max_length=limits.MAX_ITEMS, description="From the top down"
    )

    @property
    def span(self) -> Point:
        """The extent, or a nominal metre from x = 0 where there is none."""
        return self.extent or (0.0, 1.0)

    @property
    def centre(self) -> float:
        """x of the centre line: 0, or the nearest edge of the extent."""
        return min(max(0.0, self.span[0]), self.span[1])

    def level(self, x: float) -> float:
        """y of the original ground."""
        return polyline.height_at(self.surface, x) if self.surface else 0.0

    def surface_line(self) -> Points:
        """The original ground from edge to edge."""
        return polyline.between(self.surface or ((0.0, 0.0),), *self.span)

    def layer_bottoms(self) -> list[Points]:
        """Each layer's bottom from edge to edge. Where a layer is absent it is the line above."""
        line, bottoms = self.surface_line(), []
        for layer in self.layers:
            if layer.thickness is not None:
                line = tuple((x, y - layer.thickness) for x, y in line)
            elif layer.bottom is not None:
                line = polyline.lower_of(line, polyline.between(layer.bottom, *self.span))
            bottoms.append(line)
        return bottoms

    def base_level(self, x: float) -> float:
        """y of the base."""
        return polyline.height_at(self.layer_bottoms()[-1], x)

    def least_thickness(self, left: float, right: float) -> float:
        """The least distance from the original ground to the base between two x."""
        base = polyline.between(self.layer_bottoms()[-1], left, right)
        return min(polyline.gaps(polyline.between(self.surface_line(), left, right), base))

    def checks(self) -> Iterable[Check]:
        yield lambda: self._check_cover("surface", self.surface)
        for index in range(len(getattr(self, "layers", ()))):
            yield partial(self._check_bottom, index)
        yield self._check_thickness

    def _check_bottom(self, index: int) -> Faults:
        return self._check_cover(f"layers.{index}.bottom", self.layers[index].bottom)

    def _check_cover(self, key: str, line: Points | None) -> Faults:
        if line and self.extent and not polyline.covers((line[0][0], line[-1][0]), self.extent):
            cause = f"runs only from x = {line[0][0]:g} to {line[-1][0]:g}"
            yield Fault(key, cause, f"Continue it across the extent, {list(self.extent)}")

    def _check_thickness(self) -> Faults:
        if not self.layers:
            return
        lines = [self.surface_line(), *self.layer_bottoms()]
        remedy = "Give bottom as [x, y] with y upward, so that it is negative below level ground"
        absent = [
            index
            for index in range(len(self.layers))
            if max(polyline.gaps(lines[index], lines[index + 1])) <= limits.LENGTH_TOLERANCE
        ]
        for index in absent:
            yield Fault(f"layers.{index}", "has no thickness anywhere", remedy)
        if not absent and self.least_thickness(*self.span) <= limits.LENGTH_TOLERANCE:
            yield Fault("layers", "the base meets the ground surface", "Lower the last bottom")
