"""The [mesh] table."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import Field

from fem.errors import Fault
from fem.model import limits
from fem.model.table import Check, Faults, Table
from fem.model.values import PAIR, Coordinate, Count, FileName, Length, Name, Number, Pressure

_GROUP_KEYS = ("materials", "lifts", "loads", "drains", "boundaries")


class Boundary(Table):
    """Conditions on a group of lines of a mesh file.

    If any boundary sets `ux` or `uy`, they replace all the default supports. If any sets
    `excess_pressure`, they replace all the default drainage.
    """

    group: Name = Field(description="A physical group")
    ux: Coordinate | None = Field(None, description="Displacement along +x; 0 fixes it")
    uy: Coordinate | None = Field(None, description="Displacement along +y, upward; 0 fixes it")
    excess_pressure: Pressure | None = Field(None, description="0 drains it")
    stage: Name | None = Field(
        None,
        description="The stage over which the values are reached linearly, from 0 before it. "
        "Default: the first",
    )

    def checks(self) -> Iterable[Check]:
        yield self._check_conditions

    def _check_conditions(self) -> Faults:
        if self.ux is None and self.uy is None and self.excess_pressure is None:
            yield Fault("", "sets no condition", "Give ux, uy or excess_pressure")


class MeshSpec(Table):
    """The mesh: made to follow the model, a regular grid, or read from a file."""

    refinement: Annotated[float, Number(above=0, most=limits.MAX_REFINEMENT)] = Field(
        1.0, description="2 halves the element sizes, and doubles the counts of a grid"
    )
    grid: Annotated[tuple[Count, Count], PAIR] | None = Field(
        None,
        description="[nx, ny] equal rectangles over level ground, each cut from lower left to "
        "upper right",
    )
    file: FileName | None = Field(
        None,
        description="A Gmsh file, relative to the model file. It takes the place of "
        "`ground.extent`, `ground.surface`, `ground.layers` and `[embankment]`",
    )
    materials: dict[Name, Name] = Field(
        default_factory=dict,
        description="{group = material}; a group named as a material needs no entry",
    )
    lifts: dict[Name, Length] = Field(
        default_factory=dict, description="{group = fill height at its top}"
    )
    loads: dict[Name, Name] = Field(default_factory=dict, description="{group = name of a load}")
    drains: dict[Name, Name] = Field(
        default_factory=dict, description="{group = name of a zone of drains}"
    )
    boundaries: list[Boundary] = Field(
        default_factory=list, max_length=limits.MAX_ITEMS, description="Conditions on groups"
    )

    @property
    def resolved_grid(self) -> tuple[int, int] | None:
        """The counts of the grid after refinement."""
        if self.grid is None:
            return None
        nx, ny = (max(1, round(count * self.refinement)) for count in self.grid)
        return nx, ny

    def checks(self) -> Iterable[Check]:
        yield lambda: self.one_of("file", "grid", required=False)
        yield from (self._check_refinement, self._check_groups, self._check_size)

    def _check_refinement(self) -> Faults:
        if self.file is not None and self.refinement != 1:
            remedy = "Remove it, and refine the mesh where it was made"
            yield Fault("refinement", "cannot refine a mesh file", remedy)

    def _check_groups(self) -> Faults:
        for key in _GROUP_KEYS:
            if self.file is None and getattr(self, key):
                yield Fault(key, "is used only with a mesh file", "Remove it, or give mesh.file")

    def _check_size(self) -> Faults:
        nx, ny = self.resolved_grid or (0, 0)
        if nx * ny > limits.MAX_GRID_CELLS:
            cause = f"has {nx * ny:,} rectangles; the limit is {limits.MAX_GRID_CELLS:,}"
            yield Fault("grid", cause, "Lower the counts or the refinement")
