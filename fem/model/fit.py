"""The [fit] table: which keys a back-analysis varies."""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from fem.model import limits
from fem.model.table import Check, Table
from fem.model.values import CHOICE, PAIR, Days, Number, Positive, Text

Bound = Annotated[float, Number()]


class FitParameter(Table):
    """One unknown of a back-analysis. A bare text stands for `key`."""

    key: Text | None = Field(None, description="A key as for `--set`")
    keys: Annotated[list[Text], Field(min_length=1)] | None = Field(
        None, description="In place of `key`: several keys tied to one factor"
    )
    spread: Positive | None = Field(None, description="Spread of the prior")
    bounds: Annotated[tuple[Bound, Bound], PAIR] | None = Field(
        None, description="[lowest, highest]"
    )
    scale: Annotated[Literal["log", "linear"], CHOICE] | None = Field(
        None, description="The scale on which it is varied"
    )

    @property
    def resolved_keys(self) -> list[str]:
        """The keys that it varies."""
        return [self.key] if self.key is not None else self.keys or []

    def checks(self) -> Iterable[Check]:
        yield lambda: self.one_of("key", "keys")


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
