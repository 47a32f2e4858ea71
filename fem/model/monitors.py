"""The [[monitors]] and [output] tables."""

from collections.abc import Iterable
from os import PathLike
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from fem.errors import Fault
from fem.model import limits
from fem.model.readings import Readings
from fem.model.table import Check, Faults, Table
from fem.model.values import CHOICE, Coordinate, Days, Name

Quantity = Literal[
    "settlement",
    "horizontal_displacement",
    "excess_pressure",
    "pore_pressure",
    "drain_pressure",
    "mean_settlement",
    "mean_excess_pressure",
]


def _readings(given: object) -> object:
    return {"file": given} if isinstance(given, str | PathLike) else given


ReadingsOrFile = Annotated[
    Readings, BeforeValidator(_readings, json_schema_input_type=str | Readings)
]


class Monitor(Table):
    """A quantity recorded at every step, as a column of the history."""

    name: Name = Field(description="The column's heading; not `time` or `stage`")
    quantity: Annotated[Quantity, CHOICE] = Field(
        description="The means are over the ground surface and over the coupled soil"
    )
    x: Coordinate | None = Field(
        None,
        description="Default: the left edge. A unit cell ignores it unless it lies in the cell",
    )
    depth: Coordinate = Field(
        0.0,
        description="Below the original ground at x; negative in the fill, where movement counts "
        "from the placing of the lift that the point is in or on",
    )
    readings: ReadingsOrFile | None = Field(None, description="A file name, or a table")

    @property
    def is_mean(self) -> bool:
        """Whether it is an average, which has no position."""
        return self.quantity.startswith("mean_")

    @property
    def unit(self) -> str:
        """Of its values."""
        return "kPa" if self.quantity.endswith("pressure") else "m"

    def checks(self) -> Iterable[Check]:
        yield self._check_name

    def _check_name(self) -> Faults:
        if self.name.strip() in ("time", "stage"):
            yield Fault("name", f'"{self.name}" is a column of every history', "Choose another")


class Output(Table):
    """What the results hold besides every step."""

    times: list[Days] = Field(
        default_factory=list,
        max_length=limits.MAX_OUTPUT_TIMES,
        description="Days that get a row of their own",
    )
    residual_after: Days | None = Field(
        None,
        description="The report gives the settlement still to come after this day, with that of "
        "any undrained stage on it",
    )
