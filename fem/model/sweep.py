"""The [sweep] table: which keys a parameter study varies, and over what."""

import math
from collections.abc import Iterable, Iterator
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from fem.errors import Fault
from fem.model import limits
from fem.model.faults import refusal, shown
from fem.model.fit import Bounds, Scale, Varied
from fem.model.keys import plain
from fem.model.table import Check, Faults, Table
from fem.model.values import Number, Positive

Runs = Annotated[int, Number(least=2, most=limits.MAX_SWEEP_RUNS, whole=True)]


def _leaves(value: object) -> Iterator[object]:
    if isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _leaves(item)
    else:
        yield value


def _values(given: Any) -> list[Any]:
    values = plain(given.tolist() if hasattr(given, "tolist") else given)
    if not isinstance(values, list) or not 1 <= len(values) <= limits.MAX_SWEEP_RUNS:
        remedy = f"List 1 to {limits.MAX_SWEEP_RUNS:,} of them, like [1.0, 1.2, 1.5]"
        raise refusal("must be a list of values", remedy)
    for leaf in _leaves(values):
        if not (isinstance(leaf, str | int) or (isinstance(leaf, float) and math.isfinite(leaf))):
            raise refusal(f"{shown(leaf)} cannot be swept", "Give numbers, texts, true or false")
    return values


Values = Annotated[list[Any], PlainValidator(_values, json_schema_input_type=list[Any])]


class SweepParameter(Varied):
    """One thing that a sweep varies. With `keys`, its numbers are factors on the model's values."""

    values: Values | None = Field(None, description="Each as it would be written for the key")
    range: Bounds | None = Field(None, description="In place of `values`: [lowest, highest]")
    count: Runs | None = Field(None, description="Points over `range`. A grid needs it")
    spread: Positive | None = Field(
        None,
        description="In place of `values`, for a sample: standard deviation about the model's "
        'value, of the logarithm, or with `scale = "linear"` in the key\'s unit',
    )
    scale: Scale | None = Field(
        None, description='Default: `"linear"` for `range`, and `"log"` for `spread`'
    )

    def checks(self) -> Iterable[Check]:
        yield from super().checks()
        yield lambda: self.one_of("values", "range", "spread")
        yield self._check_unused

    def _check_unused(self) -> Faults:
        if self.count is not None and self.range is None:
            yield Fault("count", "is not used without range", "Remove it, or give range")
        if self.scale is not None and self.values is not None:
            yield Fault("scale", "is not used with values", "Remove it")


class Sweep(Table):
    """What `wickfem sweep` varies: over a grid of every combination, or in a sample."""

    parameters: list[SweepParameter] = Field(
        min_length=1, max_length=limits.MAX_ITEMS, description="One table for each"
    )
    samples: Runs | None = Field(
        None, description="Runs of a Latin-hypercube sample. Default: a grid"
    )
    seed: Annotated[int, Number(least=0, whole=True)] = Field(
        0, description="The same seed gives the same sample"
    )
