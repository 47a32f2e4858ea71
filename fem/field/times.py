"""The time column as days, from elapsed times or from dates."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np

from fem.arrays import Floats
from fem.errors import Fault, InputError
from fem.field import dates, headers
from fem.field.cells import Cell, is_clock, number
from fem.field.decimals import read_numbers
from fem.field.options import ask
from fem.field.tables import Column, Table
from fem.model.readings import Readings

_LONGEST_RECORD = 36_500.0  # days
_ORDER_HINTS = {"dmy": r"\bdd?\W?mm?\W?yy", "mdy": r"\bmm?\W?dd?\W?yy", "ymd": r"yy\W?mm?\W?dd?\b"}


@dataclass(frozen=True)
class Times:
    days: Floats  # one for each row, NaN where it has none
    account: str
    start_date: date | None = None  # of day 0, where the rows are dated


def read_times(
    table: Table, column: Column, options: Readings, start_date: date | None, needs_start: bool
) -> Times:
    """Read a column of times. Dates count from `start_date`, or else from the first of them."""
    if column.holds_dates:
        if options.time_unit is not None:
            cause = f"A time_unit (--time-unit) is given, but {column} holds dates"
            raise ask("time_column", cause, "NAME")
        cells, form = [_serial_or_text(cell) for cell in column.cells], "dates"
    else:
        unit, source = _time_unit(table, column, options)
        factor = headers.DURATIONS[unit]
        values = read_numbers(table, column, options.decimal)
        if not _are_dates(values, column, options, unit):
            return _elapsed(values * factor, column, f"{unit} ({source})")
        cells, form = ["" if np.isnan(v) else float(v) for v in values], "dates written as numbers"
    hints = (order for order, hint in _ORDER_HINTS.items() if headers.says(column.labels, hint))
    moments, order = dates.read_dates(cells, options.date_order or next(hints, None))
    moments = _add_clock_times(moments, table, column)
    if start_date is None and needs_start:
        cause = f"The readings are dated ({column}), but nothing says which date is day 0"
        remedy = "Set start_date at the top of the model file, or pass --start-date"
        raise InputError(Fault("", cause, remedy))
    start = start_date or min((moment.date() for moment in moments if moment), default=date.min)
    zero = datetime(start.year, start.month, start.day)
    days = [(moment - zero) / timedelta(days=1) if moment else np.nan for moment in moments]
    origin = "" if start_date else ", the first date"
    account = f"Time: {column}, {form}{order and ' as '}{order}; day 0 is {start}{origin}"
    return Times(np.array(days), account, start)


def _serial_or_text(cell: Cell) -> Cell:
    parsed = number(cell)
    return cell if parsed is None else parsed.with_point or parsed.with_comma or ""


def _time_unit(table: Table, column: Column, options: Readings) -> tuple[str, str]:
    if options.time_unit is not None:
        return options.time_unit, "as given"
    typed = {one.unit for one in map(number, column.cells) if one and one.unit}
    units = {headers.spelled_unit(unit, headers.DURATIONS) for unit in typed}
    if in_header := headers.unit(column.labels, headers.DURATIONS):
        units.add(in_header)
    if len(units) == 1 and (unit := units.pop()):
        return unit, "from the header" if in_header else "from the cells"
    strange = headers.unknown_unit(column.labels)
    declared = headers.units_in_titles(table.titles, headers.DURATIONS) - {"days"}
    unread_header = not column.labels and headers.unit(table.titles[-1:], headers.DURATIONS)
    if typed or strange or declared or unread_header not in (False, None, "days"):
        raise ask("time_unit", f"The unit of time in {column} is not clear", "days", "weeks")
    return "days", "no unit is given, and bare times are days"


def _are_dates(values: Floats, column: Column, options: Readings, unit: str) -> bool:
    known = values[np.isfinite(values)]
    if options.time_unit is not None or unit != "days" or not known.size:
        return False
    if 2 * sum(dates.from_number(float(value)) is not None for value in known) > known.size:
        return True
    if headers.says(column.labels, headers.DATE_WORDS) and not headers.unit(
        column.labels, ["days"]
    ):
        cause = f"The numbers in {column} are not spreadsheet dates"
        raise ask("time_unit", cause, "days")
    return False


def _elapsed(days: Floats, column: Column, unit: str) -> Times:
    if np.any(np.abs(days) > _LONGEST_RECORD):
        cause = f"Read in {unit}, {column} reaches day {np.nanmax(np.abs(days)):.0f}"
        raise ask("time_unit", cause + ", over a century", "hours", "minutes")
    return Times(days, f"Time: {column}, in {unit}")


def _add_clock_times(moments: dates.Moments, table: Table, column: Column) -> dates.Moments:
    """Add the time of day from a neighbouring column, as loggers write it."""
    for neighbour in table.columns[max(column.index - 1, 0) : column.index + 2]:
        clocks = [dates.time_of_day(str(c)) if is_clock(c) else None for c in neighbour.cells]
        moments = [
            moment.replace(hour=0, minute=0, second=0) + clock if moment and clock else moment
            for moment, clock in zip(moments, clocks, strict=True)
        ]
    return moments
