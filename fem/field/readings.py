"""The one reader of field readings: CSV, text or XLSX in; days, values and an account out."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import InputError
from fem.field import headers
from fem.field.cells import is_placeholder, show
from fem.field.columns import Selection, Wanted, find_column, select
from fem.field.decimals import read_numbers
from fem.field.headers import Role
from fem.field.options import ask, listing, refuse
from fem.field.sheets import read_sheets
from fem.field.times import read_times
from fem.field.values import (
    are_levels,
    check_rod,
    check_size,
    read_values,
    signed_movement,
    signed_pressure,
)
from fem.model.readings import Readings


@dataclass(frozen=True)
class Record:
    """One instrument's readings in time order, with an account of how the file was understood."""

    file: Path
    days: Floats  # (n,)
    values: Floats  # (n,) in `unit`; settlement is positive downward
    unit: str  # "m" or "kPa"
    zero_day: float | None  # the values count from this day; None means from before any load
    start_date: date | None  # of day 0, where the rows are dated
    understood: tuple[str, ...]
    skipped: dict[int, str]  # the reason, by row number
    fill: Floats | None = None  # (n,) in the file's own unit, NaN where blank

    @property
    def synthetic(self) -> bool:
        """Whether the file's name marks its readings as made up."""
        return "synthetic" in self.file.name.casefold()

    @property
    def account(self) -> list[str]:
        """What was understood and which rows were skipped, as lines of plain text."""
        rows = defaultdict(list)
        for row, reason in self.skipped.items():
            rows[reason].append(row)
        skips = [f"Skipped row{'s' * (len(n) > 1)} {listing(n)}: {why}" for why, n in rows.items()]
        return [*self.understood, *skips]

    def until(self, day: float) -> "Record":
        """Return the readings up to and including a day."""
        kept = self.days <= day
        fill = None if self.fill is None else self.fill[kept]
        return replace(self, days=self.days[kept], values=self.values[kept], fill=fill)


@dataclass(frozen=True)
class Context:
    """What a monitor or a command knows beside the options for the file."""

    quantity: str = "settlement"  # a monitor's quantity
    start_date: date | None = None
    needs_start_date: bool = False  # otherwise the first date is day 0
    water_unit_weight: float = 9.81
    name: str = ""  # the monitor's, which picks its plate where the options name none
    fill_column: str | int | None = None

    @property
    def role(self) -> Role:
        if self.quantity.endswith("pressure"):
            return Role.PRESSURE
        return Role.SETTLEMENT if self.quantity.endswith("settlement") else Role.HORIZONTAL


def read_readings(options: Readings, context: Context | None = None) -> Record:
    """Read one instrument from `options.file`. Raise InputError rather than guess."""
    path = Path(options.file)
    try:
        return _read(path, options, context or Context())
    except InputError as error:
        raise InputError(*error.faults, file=path) from None


def _read(path: Path, options: Readings, context: Context) -> Record:
    role = context.role
    wanted = Wanted(options, role, context.start_date is not None, context.name)
    chosen = select(read_sheets(path, options.encoding), wanted)
    table = chosen.table
    times = read_times(table, chosen.time, options, context.start_date, context.needs_start_date)
    read = read_values(table, chosen.value, options, role, context.water_unit_weight)
    usable, skipped = _usable_rows(chosen, times.days, read.values)
    order, order_notes = _time_order(times.days[usable], read.values[usable])
    kept = usable[order]
    days = times.days[kept]
    values = read.values[kept]
    levels = are_levels(values, chosen.value, options, role)
    numbers = [table.rows[n].number for n in kept]
    check_size(values - np.median(values) if levels else values, numbers, role, read.bare)
    if levels and role is Role.SETTLEMENT and options.downward is None:
        check_rod(values, numbers)
    if role is Role.PRESSURE:
        values, sign_notes = signed_pressure(
            values, levels, chosen.value, options, context.quantity
        )
    else:
        values, sign_notes = signed_movement(values, levels, chosen.value, options, role)
    values, zero_day, zero_notes = _from_zero(days, values, levels, options, role)
    values = values + 0.0  # no "-0"
    fill, fill_notes = _read_fill(chosen, options, context.fill_column)
    understood = (
        f"Read as {table.sheet.form}" + (f", plate {chosen.plate}" if chosen.plate else ""),
        times.account,
        read.account,
        *sign_notes,
        *zero_notes,
        *fill_notes,
        *order_notes,
        *([f"Other tables, not read: {listing(chosen.passed_over)}"] if chosen.passed_over else []),
        f"{days.size} reading{'s' * (days.size > 1)} from day {days[0]:g} to day {days[-1]:g}",
    )
    unit = "kPa" if role is Role.PRESSURE else "m"
    fill = None if fill is None else fill[kept]
    return Record(path, days, values, unit, zero_day, times.start_date, understood, skipped, fill)


def _usable_rows(chosen: Selection, days: Floats, values: Floats) -> tuple[Ints, dict[int, str]]:
    """Return the rows with a time and a value, and why each other row is skipped."""
    skipped = dict(chosen.table.skipped)
    complete = np.isfinite(days) & np.isfinite(values)
    unreadable = []
    for n in np.flatnonzero(~complete):
        row = chosen.table.rows[n]
        what, column = ("time", chosen.time) if np.isnan(days[n]) else ("value", chosen.value)
        cell = column.cells[n]
        skipped[row.number] = f"no {what}" if cell == "" else f'"{show(cell)}" is not a {what}'
        if not is_placeholder(cell):
            unreadable.append(f"row {row.number}, {skipped[row.number]}")
    if len(unreadable) > complete.sum() or not complete.any():
        cause = f"Most rows have no time in {chosen.time} or no number in {chosen.value}"
        raise ask("value_column", cause + "".join(f" ({one})" for one in unreadable[:1]), "NAME")
    return np.flatnonzero(complete), dict(sorted(skipped.items()))


def _time_order(days: Floats, values: Floats) -> tuple[Ints, list[str]]:
    """Return the order that sorts the readings, after checking that they are of one instrument."""
    steps = np.diff(days)
    newest_first = (steps < 0).sum() > (steps > 0).sum()
    rows = np.arange(days.size)[:: -1 if newest_first else 1]
    order = rows[np.argsort(days[rows], kind="stable")]
    changes = np.abs(np.diff(values[order]))
    repeated = np.diff(days[order]) == 0
    conflicts = repeated & (changes > 0.05 * np.ptp(values))
    zigzags = changes.sum() > 2 * np.abs(np.diff(values)).sum()
    if conflicts.sum() > max(2, 0.1 * days.size) or zigzags:
        cause = "The times repeat or start again with other values, as if of several instruments"
        raise ask("plate_column", cause, "NAME")
    notes = ["The newest reading comes first"] if newest_first else []
    if not np.array_equal(order, rows):
        notes.append("The rows are out of time order and were sorted: check for a mistyped time")
    if repeated.any():
        twice = listing(f"{day:g}" for day in np.unique(days[order][1:][repeated]))
        notes.append(f"More than one reading, all kept, on day {twice}")
    return order, notes


def _from_zero(
    days: Floats, values: Floats, levels: bool, options: Readings, role: Role
) -> tuple[Floats, float | None, list[str]]:
    """Return the values as changes since the instrument's zero day, that day, and a note."""
    zero_day = options.zero_day
    if zero_day is None and (levels or (role is not Role.PRESSURE and values[0] == 0)):
        zero_day = float(days[0])
    if zero_day is None:
        return values, None, ["The values count from before any load"] if days[0] > 0 else []
    if zero_day > days[-1] or (levels and zero_day < days[0]):
        cause = f"The zero day {zero_day:g} lies outside the readings"
        raise ask("zero_day", f"{cause}, days {days[0]:g} to {days[-1]:g}", "DAY")
    if zero_day >= days[0]:
        values = values - (values[0] if zero_day == days[0] else np.interp(zero_day, days, values))
    return values, zero_day, [f"The values count from their own zero on day {zero_day:g}"]


def _read_fill(
    chosen: Selection, options: Readings, key: str | int | None
) -> tuple[Floats | None, list[str]]:
    """Read the named column of fill height, or else the only one headed so."""
    if key is not None:
        column = find_column(chosen.table, key, "fill_column")
    else:
        columns = [c for c in chosen.table.columns if c.role is Role.FILL and c.holds_numbers]
        # The level of a fill sinks with the ground, so it does not show a constant load.
        if len(columns) != 1 or headers.says(columns[0].labels, r"level|elev|\brl\b"):
            return None, []
        column = columns[0]
    if not column.holds_numbers:
        raise refuse(f"There are no fill heights in {column}", "Pass another --fill-column")
    return read_numbers(chosen.table, column, options.decimal, 500.0), [f"Fill: {column}"]
