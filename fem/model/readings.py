"""The table that says where a monitor's readings are and how to read them."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from fem.model.faults import refusal, shown
from fem.model.table import Table
from fem.model.values import CHOICE, FileName, Flag, Name, Number


def _text_or_position(given: object) -> str | int:
    if (isinstance(given, str) and given.strip()) or (type(given) is int and given >= 1):
        return given
    raise refusal(f"{shown(given)} names nothing", "Give its text, or its number counting from 1")


def _number_as_name(given: object) -> object:
    return str(given) if type(given) is int else given


def _plural(given: object) -> object:
    return given.strip().lower().removesuffix("s") + "s" if isinstance(given, str) else given


TextOrPosition = Annotated[
    str | int, PlainValidator(_text_or_position, json_schema_input_type=str | int)
]
PlateName = Annotated[Name, BeforeValidator(_number_as_name, json_schema_input_type=str | int)]
ValueUnit = Literal["m", "cm", "mm", "ft", "in", "kPa", "MPa", "Pa", "bar", "psi"]
TimeUnit = Literal["seconds", "minutes", "hours", "days", "weeks", "months", "years"]


class Readings(Table):
    """A file of readings. Keys other than `file` settle what the file leaves unclear."""

    file: FileName = Field(description="CSV, text or XLSX, relative to the model file")
    sheet: TextOrPosition | None = Field(None, description="Name, or number from 1")
    time_column: TextOrPosition | None = Field(None, description="Header, or number from 1")
    value_column: TextOrPosition | None = Field(None, description="Header, or number from 1")
    plate: PlateName | None = Field(None, description="Which instrument, in a file of several")
    plate_column: TextOrPosition | None = Field(
        None, description="The column that names the instrument: header, or number from 1"
    )
    unit: Annotated[ValueUnit, CHOICE] | None = Field(
        None, description="Of the values. For a pressure, a length is a head of water"
    )
    time_unit: Annotated[TimeUnit, CHOICE, BeforeValidator(_plural)] | None = Field(
        None, description="Of times that are not dates"
    )
    date_order: Annotated[Literal["dmy", "mdy", "ymd"], CHOICE] | None = Field(
        None, description="Order of day, month and year"
    )
    decimal: Annotated[Literal[".", ","], CHOICE] | None = Field(None, description="Decimal mark")
    downward: Annotated[Literal["positive", "negative"], CHOICE] | None = Field(
        None, description="The sign of settlement in the file"
    )
    levels: Flag | None = Field(None, description="The values are levels, not settlements")
    zero_day: Annotated[float, Number("day")] | None = Field(
        None, description="The day on which the instrument read zero"
    )
    encoding: Name | None = Field(None, description="Of a text file, such as cp1252")
