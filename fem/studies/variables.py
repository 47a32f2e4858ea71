"""The keys that a study varies: where they point, their units and what they may be."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

from fem.errors import Fault, InputError
from fem.model import Model, keys
from fem.model.fit import Varied
from fem.model.table import Table
from fem.model.values import Number

_FACTOR = Number(above=0)


@dataclass(frozen=True)
class Variable:
    """One key, or a factor on several."""

    name: str
    own: dict[str, Any]  # the model's value at each key; None where it has none
    tied: bool
    number: Number | None  # the unit and legal range; None for a key that is no number
    units: dict[str, str]  # of each key

    @classmethod
    def of(cls, model: Model, table: Varied) -> Self:
        """Faults are keyed within the table."""
        found = {key: _look_up(model, key) for key in table.resolved_keys}
        own = {key: value for key, (value, _) in found.items()}
        units = {key: number.unit if number else "" for key, (_, number) in found.items()}
        if table.key is not None:
            return cls(table.name or table.key, own, False, found[table.key][1], units)
        for key, value in own.items():
            if not isinstance(value, float) or value == 0:
                cause = f"{key} has no number other than 0 for a factor to act on"
                raise InputError(Fault("keys", cause, "Give it one in the model, or leave it out"))
        return cls(table.name or f"factor on {_joined(list(own))}", own, True, _FACTOR, units)

    @property
    def unit(self) -> str:
        return self.number.unit if self.number else ""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def legal(self) -> tuple[float, float]:
        """The range of its own table's rules. Other keys may narrow it."""
        number = self.number or Number()
        low = next((v for v in (number.above, number.least) if v is not None), -math.inf)
        return low, next((v for v in (number.below, number.most) if v is not None), math.inf)

    def start(self) -> float:
        """The model's own number, or a factor of 1."""
        value = 1.0 if self.tied else next(iter(self.own.values()))
        if self.number is None or self.number.whole:
            cause = f"{self.name} is not a number that can change by degrees"
            raise InputError(Fault("key", cause, "Name one such as materials.clay.kh"))
        if value is None:
            cause = f"{self.name} has no value in the model"
            raise InputError(Fault("key", cause, "Give it one, or name the key that the model has"))
        return float(value)

    def read(self, given: object, key: str) -> float:
        """A legal number in the model's units, from one that may be a text with its unit."""
        if self.number is None:
            raise InputError(Fault(key, f"{self.name} is not a number", "List its values"))
        try:
            return self.number.validate(given)
        except InputError as error:
            raise InputError(*(Fault(key, f.cause, f.remedy) for f in error.faults)) from None

    def interval(self, ends: Sequence[object], key: str) -> tuple[float, float]:
        """[lowest, highest], read as `read` does."""
        low, high = (self.read(end, key) for end in ends)
        if low >= high:
            raise InputError(Fault(key, f"{low:g} is not below {high:g}", "Give [lowest, highest]"))
        return low, high

    def values(self, value: Any) -> dict[str, Any]:
        """What `Model.with_values` takes to give it a value."""
        return {key: own * value if self.tied else value for key, own in self.own.items()}


def repeats(model: Model, tables: Sequence[Varied], prefix: str) -> Iterator[Fault]:
    """A fault for each key, however it is spelt, and each name, that two tables share."""
    data, seen = keys.plain(model), dict[object, int]()
    for index, table in enumerate(tables):
        marks = [(tuple(keys.path_of(data, key)), key) for key in table.resolved_keys]
        for mark, text in [*marks, *([(table.name, table.name)] if table.name else [])]:
            if mark in seen:
                cause = f"{text} is already in {prefix}.{seen[mark]}"
                yield Fault(f"{prefix}.{index}", cause, "Give each once")
            seen[mark] = index


def _look_up(model: Model, key: str) -> tuple[Any, Number | None]:
    """The value at a key, and its kind. An OCR of 1 and the like count as given."""
    value, path = model.value(key), keys.path_of(keys.plain(model), key)
    node: Any = model
    for step in path:
        if isinstance(node, Table):
            table, name = node, str(step)
            node = getattr(node, node.attributes()[name])
        else:
            node = node[step]
    if value is None and hasattr(table, "derived") and (derived := table.derived().get(name)):
        try:
            model.with_values({key: derived})
        except InputError:
            derived = None  # it follows from a key that excludes it
        value = derived
    numbers = table.numbers(name)
    if not numbers or isinstance(value, list | tuple | dict | Table):
        return value, None
    last = path[-1]
    return value, numbers[last if isinstance(last, int) and len(numbers) == 2 else 0]


def _joined(names: list[str]) -> str:
    """Keys in a list, without the start that each shares with the one before it."""
    short = names[:1]
    for before, name in pairwise(names):
        parent, _, last = name.rpartition(".")
        short.append(last if parent == before.rpartition(".")[0] else name)
    return ", ".join(short)
