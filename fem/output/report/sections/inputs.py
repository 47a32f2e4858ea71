"""Every input, found by walking the model's tables, so that a new key shows by itself."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fem.analysis.derived.table import BLANK, Table
from fem.analysis.solution import Solution
from fem.model import Model
from fem.model.table import Table as ModelTable
from fem.model.writing import derived_values
from fem.output.report.page import Block, Section

_MARKS = {"given": "", "default": " \u2020", "derived": " \u2021"}
_SIDE_BY_SIDE = 5  # entries of a list that fit across a printed page
_MOST_COLUMNS = 8  # keys that do
_LEGEND = (
    "Keys are those of the model file. A value is as given, in the units shown, unless it is "
    "marked: \u2020 is the default, whether it was left out or written, and \u2021 is derived from "
    "other keys."
)


@dataclass(frozen=True)
class _Entry:
    value: str
    unit: str
    origin: str
    meaning: str

    @property
    def marked(self) -> str:
        return self.value + _MARKS[self.origin]


def section(solution: Solution) -> Section:
    model = solution.model
    groups: dict[str, list[tuple[str, ModelTable]]] = {}
    general = _entries(model, model, groups)
    rows = [
        {"Key": key, "Value": e.value, "Unit": e.unit, "Origin": e.origin, "Meaning": e.meaning}
        for key, e in general.items()
    ]
    blocks: list[Block] = [_LEGEND, Table.of("General", rows)]
    for key, members in groups.items():
        blocks += _group(key, [(name, _entries(model, member, {})) for name, member in members])
    return Section("Input", 120, blocks)


def _entries(
    model: Model,
    table: ModelTable,
    groups: dict[str, list[tuple[str, ModelTable]]],
    prefix: str = "",
) -> dict[str, _Entry]:
    """The values of a table and of those within it. Lists of tables are put in `groups`."""
    entries: dict[str, _Entry] = {}
    derived = derived_values(model, table)
    for key, name in table.attributes().items():
        value, field = getattr(table, name), type(table).model_fields[name]
        if isinstance(value, ModelTable):
            if key != "vacuum" or any(stage.vacuum for stage in model.stages):
                entries |= _entries(model, value, groups, f"{prefix}{key}.")
        elif members := _members(value):
            groups[prefix + key] = members
        elif value not in (None, [], {}):
            origin = "default" if value == field.default and key != "model" else "given"
            entries[prefix + key] = _entry(table, key, _text(value, 8), origin)
        elif derived.get(key) is not None:
            entries[prefix + key] = _entry(table, key, _text(derived[key], 4), "derived")
    return entries


def _members(value: object) -> list[tuple[str, ModelTable]]:
    if isinstance(value, list):
        value = {str(number): item for number, item in enumerate(value, 1)}
    pairs = value.items() if isinstance(value, dict) else ()
    return [(name, item) for name, item in pairs if isinstance(item, ModelTable)]


def _entry(table: ModelTable, key: str, value: str, origin: str) -> _Entry:
    meaning = type(table).model_fields[table.attributes()[key]].description or ""
    units = dict.fromkeys(number.unit for number in table.numbers(key) if number.unit)
    return _Entry(value, ", ".join(units), origin, meaning.replace("`", ""))


def _text(value: object, digits: int) -> str:
    match value:
        case bool():
            return str(value).lower()
        case float():
            return f"{value:.{digits}g}"
        case datetime.date():
            return value.isoformat()
        case dict():
            return ", ".join(f"{key} = {_text(item, digits)}" for key, item in value.items())
        case list() | tuple():
            return f"[{', '.join(_text(item, digits) for item in value)}]"
    return str(value)


def _group(title: str, members: Sequence[tuple[str, dict[str, _Entry]]]) -> Iterator[Table]:
    """A row for each member; or, where they have many keys, a column for each."""
    title = f"{title[0].upper()}{title[1:]}".replace(".", " ")
    if len(keys := _keys(members)) <= _MOST_COLUMNS and title != "Materials":
        rows = [
            (name, *(own[key].marked if key in own else BLANK for key in keys))
            for name, own in members
        ]
        yield Table(title, ("No.", *keys.values()), tuple(rows))
        return
    for start in range(0, len(members), _SIDE_BY_SIDE):
        part = members[start : start + _SIDE_BY_SIDE]
        rows = [
            (heading, *(own[key].marked if key in own else BLANK for _, own in part))
            for key, heading in _keys(part).items()
        ]
        headings = ("Key", *(name if title == "Materials" else f"No. {name}" for name, _ in part))
        yield Table(title + ", continued" * bool(start), headings, tuple(rows))


def _keys(members: Sequence[tuple[str, dict[str, _Entry]]]) -> dict[str, str]:
    """Each key that any member has, with its unit."""
    return {
        key: f"{key} ({entry.unit})" if entry.unit else key
        for _, own in members
        for key, entry in own.items()
    }
