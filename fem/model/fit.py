"""The [fit] table: which keys a back-analysis varies."""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from fem.model import limits
from fem.model.table import Check, Table
from fem.model.values import CHOICE, PAIR, Days, Name, Number, Positive, Text


def _amount(given: object) -> float | str:
    return given if isinstance(given, str) else Number().validate(given)


# A text has a unit, and is read once the key that it is for is known.
Amount = Annotated[float | str, PlainValidator(_amount, json_schema_input_type=float | str)]
Bounds = Annotated[tuple[Amount, Amount], PAIR]
Scale = Annotated[Literal["log", "linear"], CHOICE]


class Varied(Table):
    """A key that a study varies, or several keys that it multiplies by one factor."""

    key: Text | None = Field(None, description="A key as for `--set`")
    keys: Annotated[list[Text], Field(min_length=1, max_length=limits.MAX_ITEMS)] | None = Field(
        None, description="In place of `key`: several keys tied to one factor"
    )
    name: Name | None = Field(None, description="Shown in the results. Default: the keys")

    @property
    def resolved_keys(self) -> list[str]:
        """The keys that it varies."""
        return [self.key] if self.key is not None else self.keys or []

    def checks(self) -> Iterable[Check]:
        yield lambda: self.one_of("key", "keys")


class FitParameter(Varied):
    """One unknown of a back-analysis. A bare text stands for `key`."""

    spread: Positive | None = Field(
        None,
        description="Standard deviation of the prior about the model's value: of the logarithm, "
        'so that 0.3 is about 30%, or with `scale = "linear"` in the key\'s unit. Default: vague',
    )
    bounds: Bounds | None = Field(
        None, description="[lowest, highest] of the value, or of the factor. Default: all it may be"
    )
    scale: Scale | None = Field(
        None, description='Default: `"log"`, unless the value is 0 or may be negative'
    )


def _parameter(given: object) -> object:
    return {"key": given} if isinstance(given, str) else given


Parameter = Annotated[
    FitParameter, BeforeValidator(_parameter, json_schema_input_type=str | FitParameter)
]


class Fit(Table):
    """What `wickfem fit` varies to match the readings."""

    parameters: list[Parameter] = Field(
        min_length=1, max_length=limits.MAX_ITEMS, description="Keys as for `--set`, or tables"
    )
    until: Days | None = Field(None, description="The last day of readings to use. Default: all")
