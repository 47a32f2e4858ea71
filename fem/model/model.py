"""The whole model, and what follows from several of its tables."""

import datetime
from collections.abc import Iterable, Mapping
from itertools import accumulate
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr

from fem.errors import Fault, InputError
from fem.model import keys, limits, polyline
from fem.model.checks import model_checks
from fem.model.design import Design
from fem.model.drains import Drains, Vacuum
from fem.model.embankment import Embankment
from fem.model.faults import refusal, shown, suggestion
from fem.model.fit import Fit
from fem.model.ground import Ground
from fem.model.materials import Material
from fem.model.mesh import MeshSpec
from fem.model.monitors import Monitor, Output
from fem.model.stages import Load, Stage, Targets
from fem.model.sweep import Sweep
from fem.model.table import Check, Table
from fem.model.values import CHOICE, Flag, Name, Number, Point, Points, Text


def _date(given: object) -> datetime.date:
    if isinstance(given, str):
        try:
            given = datetime.datetime.fromisoformat(given.strip())
        except ValueError:
            raise refusal(f"{shown(given)} is not a date", "Write it like 2024-03-31") from None
    if isinstance(given, datetime.datetime):
        if given.time() != datetime.time():
            raise refusal("has a time of day", "Give the date alone, like 2024-03-31")
        return given.date()
    if not isinstance(given, datetime.date):
        raise refusal(f"{shown(given)} is not a date", "Write it like 2024-03-31")
    return given


class Analysis(Table):
    """The kind of analysis."""

    mode: Annotated[Literal["plane-strain", "axisymmetric"], CHOICE] = Field(
        description="In axisymmetry x is the radius"
    )
    geometry: Annotated[Literal["section", "unit-cell"], CHOICE] = Field(
        "section",
        description="A unit cell is the ground at the centre line around one drain, with the "
        "fill as a uniform pressure; without drains there it is a plain column",
    )
    large_strain: Flag = Field(False, description="Updates the geometry and the buoyancy")
    water_unit_weight: Annotated[float, Number("kN/m3", above=0, most=100)] = Field(
        9.81, description="Of the pore water"
    )
    time_tolerance: Annotated[float, Number(least=1e-8, below=1)] = Field(
        1e-3, description="Relative local error of a time step"
    )


class Model(Table):
    """A validated model. Every value is in m, kN, kPa, days and degrees."""

    format: Annotated[int, Number(least=1, most=limits.FORMAT, whole=True)] = Field(
        limits.FORMAT, description="The version of the file format"
    )
    title: Text = Field("", description="Heads the report")
    start_date: Annotated[datetime.date, BeforeValidator(_date)] | None = Field(
        None, description="The date of day 0, such as 2024-03-31; places dated readings"
    )
    analysis: Analysis
    ground: Ground = Field(default_factory=Ground)
    materials: dict[Name, Material] = Field(min_length=1, max_length=limits.MAX_ITEMS)
    embankment: Embankment | None = None
    drains: list[Drains] = Field(default_factory=list, max_length=limits.MAX_ITEMS)
    loads: list[Load] = Field(default_factory=list, max_length=limits.MAX_ITEMS)
    vacuum: Vacuum = Field(default_factory=Vacuum)
    stages: list[Stage] = Field(min_length=1, max_length=limits.MAX_STAGES)
    monitors: list[Monitor] = Field(default_factory=list, max_length=limits.MAX_ITEMS)
    mesh: MeshSpec = Field(default_factory=MeshSpec)
    fit: Fit | None = None
    sweep: Sweep | None = None
    design: Design | None = None
    output: Output = Field(default_factory=Output)

    _source: Path | None = PrivateAttr(None)
    _encoding_guess: str | None = PrivateAttr(None)

    def __eq__(self, other: object) -> bool:
        """Models are equal by their values, wherever they were read from."""
        return isinstance(other, Model) and self.__dict__ == other.__dict__

    def checks(self) -> Iterable[Check]:
        return model_checks(self)

    # Files and keys

    @property
    def source(self) -> Path | None:
        """The absolute path of the model file; None for a model built in code."""
        return self._source

    def path(self, name: str) -> Path:
        """Where a file named in the model is. Either slash separates folders."""
        folder = self._source.parent if self._source else Path()
        return folder / name.replace("\\", "/")

    def files(self) -> dict[str, str]:
        """The names of the mesh and readings files, by dotted key."""
        names = {"mesh.file": self.mesh.file} if self.mesh.file else {}
        for index, monitor in enumerate(self.monitors):
            if monitor.readings:
                names[f"monitors.{index}.readings.file"] = monitor.readings.file
        return names

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """A revalidated copy with new values at dotted keys, such as "drains.0.spacing".

        An entry of a list goes by its index or its name. None removes a key.
        """
        try:
            model = type(self)(**keys.overridden(keys.plain(self), values))
        except InputError as error:
            raise InputError(*error.faults, file=self._source) from None
        model._source, model._encoding_guess = self._source, self._encoding_guess
        return model

    def value(self, key: str) -> Any:
        """The value at a dotted key, in the model's units; None for a key that was left out."""
        node: Any = self
        for step in keys.path_of(keys.plain(self), key):
            if isinstance(node, Table) and step in node.attributes():
                node = getattr(node, node.attributes()[str(step)])
            elif isinstance(node, Table):
                unknown = node.unknown_key(str(step))
                raise InputError(Fault(key, unknown.cause, unknown.remedy), file=self._source)
            elif isinstance(step, int) or (isinstance(node, dict) and step in node):
                node = node[step]
            else:
                fault = Fault(key, "is not in the model", suggestion(str(step), node or ()))
                raise InputError(fault, file=self._source)
        return node

    # Geometry

    @property
    def is_unit_cell(self) -> bool:
        """Whether the ground at the centre line is solved alone."""
        return self.analysis.geometry == "unit-cell"

    @property
    def is_axisymmetric(self) -> bool:
        """Whether x is a radius."""
        return self.analysis.mode == "axisymmetric"

    @property
    def fill_datum(self) -> float:
        """y from which fill heights are measured: the original ground at the centre line."""
        return self.ground.level(self.ground.centre)

    def fill_outlines(self, fill_height: float) -> list[Points]:
        """The anticlockwise polygon (x, y) of each separate body of fill at a fill height."""
        return self.embankment.outlines(self.ground, fill_height) if self.embankment else []

    def fill_levels(self) -> list[float]:
        """The fill heights that a mesh must follow, rising, up to the highest that is placed."""
        heights = [stage.fill_height for stage in self.stages if stage.fill_height]
        tops = self.embankment.fill_tops if self.embankment else self.mesh.lifts.values()
        highest = max(heights, default=0.0)
        return polyline.distinct(heights + [top for top in tops if top < highest])

    def drain_extent(self, zone: Drains) -> Point | None:
        """[left, right] of a zone; None for all of a mesh file, or of a cell with no extent."""
        return zone.extent or self.ground.extent

    def vacuum_extent(self) -> Point | None:
        """[left, right] of the suction: as given, or around all drains; None for everywhere."""
        extents = [zone.extent for zone in self.drains if zone.extent]
        if self.vacuum.extent or not extents or len(extents) < len(self.drains):
            return self.vacuum.extent or self.ground.extent
        return min(left for left, _ in extents), max(right for _, right in extents)

    def monitor_x(self, monitor: Monitor) -> float:
        """x of the ground that a monitor reads: the centre line in a unit cell.

        Not for a mesh file, whose left edge the model does not know.
        """
        if self.is_unit_cell:
            return self.ground.centre
        return self.ground.span[0] if monitor.x is None else monitor.x

    def covers_centre(self, extent: Point | None) -> bool:
        """Whether a zone or load with this extent takes part in the unit cell."""
        return extent is None or polyline.covers(extent, (self.ground.centre,) * 2)

    def cell_zone(self) -> int | None:
        """The index of the drains that cover the centre line, which a unit cell takes."""
        return next((i for i, z in enumerate(self.drains) if self.covers_centre(z.extent)), None)

    # Stages

    def initial_targets(self) -> Targets:
        """The targets at time zero, with every load named."""
        return Targets(loads={load.name: 0.0 for load in self.loads})

    def targets(self) -> list[Targets]:
        """The targets at time zero, and then at each stage's end."""
        return list(accumulate(self.stages, Targets.after, initial=self.initial_targets()))

    def stage_targets(self) -> list[Targets]:
        """The targets in force at each stage's end."""
        return self.targets()[1:]

    def zones_installed_by(self, stage: Stage) -> list[int]:
        """The indices of the drains that a stage installs."""
        asked = stage.install_drains
        if isinstance(asked, bool):
            return list(range(len(self.drains))) if asked else []
        return [index for index, zone in enumerate(self.drains) if zone.name in asked]

    def installing_stage(self, zone: int) -> int | None:
        """The index of the stage that installs a zone; None if it works from time zero."""
        stages = enumerate(self.stages)
        return next((i for i, stage in stages if zone in self.zones_installed_by(stage)), None)
