"""The [[loads]] and [[stages]] tables, and the targets that the stages set."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field, PlainValidator

from fem.errors import Fault
from fem.model import limits
from fem.model.faults import refusal, shown
from fem.model.table import Check, Faults, Table
from fem.model.values import (
    Days,
    Distance,
    Extent,
    Flag,
    Name,
    Number,
    PositiveStress,
    Pressure,
    Stress,
)

ATMOSPHERE = 101.325  # kPa


def _zones(given: object) -> bool | list[str]:
    if isinstance(given, bool):
        return given
    names = [given] if isinstance(given, str) else given
    if isinstance(names, list | tuple) and all(isinstance(name, str) for name in names):
        return list(names) or False
    raise refusal(f"{shown(given)} names no drains", 'Write true, or names such as ["main"]')


Zones = Annotated[
    bool | list[str], PlainValidator(_zones, json_schema_input_type=bool | str | list[str])
]


class Load(Table):
    """A strip of vertical pressure on the current surface. The stages give its value."""

    name: Name = Field(description="For `loads` in a stage")
    extent: Extent | None = Field(
        None, description="[left, right]; needed unless `mesh.loads` maps a group to it"
    )


class Until(Table):
    """What ends a wait before its duration is over. Give exactly one key."""

    max_excess_pressure: PositiveStress | None = Field(
        None, description="The largest excess pressure has fallen to this"
    )
    degree_of_consolidation: Annotated[float, Number(above=0, below=1)] | None = Field(
        None,
        description="The mean excess pressure has gone this share of the way from its value at "
        "the stage's start to its steady value",
    )
    safety_factor: Annotated[float, Number(least=1)] | None = Field(
        None, description="The next rise in load can be placed with this factor"
    )

    def checks(self) -> Iterable[Check]:
        yield lambda: self.one_of(*self.attributes())


class Stage(Table):
    """A period of construction. Each target is reached linearly over it, and then held.

    Targets start at 0, and a lower one unloads.
    """

    name: Name = Field(description="Shown in the results")
    duration: Days = Field(description="0 is undrained")
    fill_height: Distance | None = Field(None, description="Target level of the fill")
    surcharge: Stress | None = Field(
        None, description="Target pressure on the whole surface, added to `initial_surcharge`"
    )
    loads: dict[Name, Pressure] = Field(
        default_factory=dict, description="Target pressure of each named load, downward"
    )
    vacuum: Annotated[float, Number("kPa", least=0, most=ATMOSPHERE)] | None = Field(
        None, description="Target suction, positive"
    )
    install_drains: Zones = Field(
        False,
        description="true for all zones, or their names; acts at the stage's start. "
        "Drains that no stage installs work from time zero",
    )
    until: Until | None = Field(None, description="Ends a stage that changes no target early")
    steps: Annotated[int, Number(least=1, most=limits.MAX_STEPS, whole=True)] | None = Field(
        None,
        description="Forces this many equal backward-Euler steps, or load steps if `duration` "
        "is 0. Default: steps chosen from an error estimate",
    )
    safety: Flag = Field(False, description="Adds a safety factor at the stage's end")

    def checks(self) -> Iterable[Check]:
        yield self._check_until

    def _check_until(self) -> Faults:
        if self.until is not None and self.duration == 0:
            yield Fault("until", "cannot end a stage of no duration", "Give the longest wait")


@dataclass(frozen=True)
class Targets:
    """What is in force at one moment: fill height in m, pressures in kPa."""

    fill_height: float = 0.0
    surcharge: float = 0.0
    loads: dict[str, float] = field(default_factory=dict)
    vacuum: float = 0.0

    def after(self, stage: Stage) -> "Targets":
        """The targets at the end of a stage that starts with these."""
        return Targets(
            self.fill_height if stage.fill_height is None else stage.fill_height,
            self.surcharge if stage.surcharge is None else stage.surcharge,
            self.loads | stage.loads,
            self.vacuum if stage.vacuum is None else stage.vacuum,
        )

    def exceeds(self, earlier: "Targets") -> bool:
        """Whether the fill, the surcharge or any load is higher than it was."""
        return (
            self.fill_height > earlier.fill_height
            or self.surcharge > earlier.surcharge
            or any(value > earlier.loads.get(name, 0.0) for name, value in self.loads.items())
        )
