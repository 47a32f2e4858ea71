"""The kinds of value that keys take: numbers with units, choices, names and polylines."""

import math
import numbers
import operator
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from os import PathLike, fspath
from typing import Annotated, Any, get_args

from pydantic import AfterValidator, BeforeValidator, Field, GetCoreSchemaHandler, Strict
from pydantic_core import CoreSchema, core_schema

from fem.model import limits
from fem.model.faults import refusal, shown, suggestion
from fem.model.units import UnitError, convert

Point = tuple[float, float]
Points = tuple[Point, ...]


@dataclass(frozen=True)
class Number:
    """Annotates a float with its unit ("" for none) and range; an int, if `whole`."""

    unit: str = ""
    above: float | None = None
    least: float | None = None
    below: float | None = None
    most: float | None = None
    whole: bool = False

    def _bounds(self) -> list[tuple[str, str, Callable[[float, float], bool], float]]:
        bounds = [
            ("above", "exclusiveMinimum", operator.gt, self.above),
            ("at least", "minimum", operator.ge, self.least),
            ("below", "exclusiveMaximum", operator.lt, self.below),
            ("at most", "maximum", operator.le, self.most),
        ]
        return [(word, key, test, bound) for word, key, test, bound in bounds if bound is not None]

    def validate(self, given: object) -> float:
        """The given number or unit string as a number in the model's units."""
        value = self._read(given)
        for word, _, holds, bound in self._bounds():
            if not holds(value, bound):
                limit = f"{word} {bound:,.10g} {self.unit}".rstrip()
                raise refusal(f"{shown(given)} is out of range", f"Give a value {limit}")
        if abs(value) > limits.MAX_NUMBER or 0 < abs(value) < limits.MIN_NUMBER:
            raise refusal(f"{shown(given)} is beyond any real value", "Check its exponent")
        if self.whole and not value.is_integer():
            raise refusal(f"{shown(given)} is not a whole number", "Round it")
        return int(value) if self.whole else value

    def _read(self, given: object) -> float:
        remedy = "Give a number"
        if self.unit:
            remedy += f' in {self.unit}, or a text with its unit such as "2.5 {self.unit}"'
        if isinstance(given, bool) or not isinstance(given, str | numbers.Real):
            raise refusal(f"must be a number, not {shown(given)}", remedy)
        try:
            value = convert(given, self.unit) if isinstance(given, str) else float(given)
        except UnitError as error:
            raise refusal(f"{shown(given)} cannot be used: {error}", remedy) from None
        except OverflowError:
            value = math.inf
        if not math.isfinite(value):
            raise refusal(f"{shown(given)} is not a finite number", remedy)
        return value

    def __get_pydantic_core_schema__(self, source: Any, _: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.validate)

    def __get_pydantic_json_schema__(self, *_: object) -> dict[str, Any]:
        schema: dict[str, Any] = {key: bound for _, key, _, bound in self._bounds()}
        if self.unit:
            return {"type": ["number", "string"], "x-unit": self.unit, **schema}
        return {"type": "integer" if self.whole else "number", **schema}


def _folded(text: str) -> str:
    return re.sub(r"[\s_-]+", "-", unicodedata.normalize("NFKC", text).strip().casefold())


def choose(given: object, choices: tuple[str, ...]) -> str:
    """The choice meant, whatever its letter case and whether "-", "_" or " " joins its words."""
    for choice in choices:
        if isinstance(given, str) and _folded(given) == _folded(choice):
            return choice
    remedy = suggestion(given if isinstance(given, str) else "", choices)
    raise refusal(f"{shown(given)} is not one of the choices", remedy)


class Choice:
    """Annotates a Literal of texts, so that it is matched by `choose`."""

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        choices = get_args(source)
        return core_schema.no_info_before_validator_function(
            lambda given: choose(given, choices), handler(source)
        )


def _digits_as_text(given: object) -> object:
    """Plates and stages are often known by a number."""
    return str(given) if type(given) is int and abs(given) < limits.MAX_NUMBER else given


def _text(text: str) -> str:
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in re.sub("[\n\t]", "", text)):
        raise refusal("holds a control character", "Remove it, or double the backslash")
    return text


def _name(name: str) -> str:
    if not name.strip() or len(name) > limits.MAX_NAME_LENGTH or re.search("[\n\t]", name):
        remedy = f"Give one line of 1 to {limits.MAX_NAME_LENGTH} characters"
        raise refusal(f"{shown(name)} cannot be a name", remedy)
    return name


def _file_name(given: object) -> object:
    name = fspath(given) if isinstance(given, PathLike) else given
    if isinstance(name, str) and (not name.strip() or re.search(r"[\x00-\x1f\ud800-\udfff]", name)):
        raise refusal(f"{shown(name)} cannot be a file name", "Name a file, with / between folders")
    return name


def _pair(given: Any) -> Any:
    if isinstance(given, str | dict) or not hasattr(given, "__len__") or len(given) != 2:
        raise refusal("must be a list of two numbers", "Write it as [first, second]")
    return given


def _left_to_right(extent: Point) -> Point:
    if extent[1] - extent[0] <= limits.LENGTH_TOLERANCE:
        raise refusal(f"{list(extent)} has no width", "Give [left, right] with left below right")
    return extent


def _increasing(points: Points) -> Points:
    for before, after in pairwise(points):
        if after[0] - before[0] <= limits.LENGTH_TOLERANCE:
            cause = f"{list(after)} does not come after {list(before)}"
            raise refusal(cause, "List the points so that the first number always rises")
    return points


CHOICE = Choice()
PAIR = BeforeValidator(_pair)
INCREASING = AfterValidator(_increasing)
POINT_COUNT = Field(min_length=2, max_length=limits.MAX_POINTS)

Flag = Annotated[bool, Strict()]
Text = Annotated[str, BeforeValidator(_digits_as_text), AfterValidator(_text)]
Name = Annotated[Text, AfterValidator(_name)]
FileName = Annotated[str, BeforeValidator(_file_name)]
Count = Annotated[int, Number(least=1, whole=True)]
Positive = Annotated[float, Number(above=0)]
Coordinate = Annotated[float, Number("m", least=-limits.MAX_LENGTH, most=limits.MAX_LENGTH)]
Length = Annotated[float, Number("m", above=0, most=limits.MAX_LENGTH)]
Distance = Annotated[float, Number("m", least=0, most=limits.MAX_LENGTH)]
Pressure = Annotated[float, Number("kPa")]
Stress = Annotated[float, Number("kPa", least=0)]
PositiveStress = Annotated[float, Number("kPa", above=0)]
UnitWeight = Annotated[float, Number("kN/m3", least=0, most=100)]
Permeability = Annotated[float, Number("m/day", above=0)]
Days = Annotated[float, Number("day", least=0, most=limits.MAX_DAYS)]
Ratio = Annotated[float, Number(least=1)]
Position = Annotated[tuple[Coordinate, Coordinate], PAIR]
Extent = Annotated[Position, AfterValidator(_left_to_right)]
Polyline = Annotated[tuple[Position, ...], POINT_COUNT, INCREASING]
