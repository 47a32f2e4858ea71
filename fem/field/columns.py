"""Choose the table, the plate, and the columns of time and value. A real choice is the user's."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.field import headers
from fem.field.cells import Cell, clean, is_datum, is_placeholder, number, show
from fem.field.headers import Role
from fem.field.options import ask, listing, refuse
from fem.field.sheets import Sheet
from fem.field.tables import Column, Table, find_tables
from fem.model.readings import Readings

_NOT_PLATES = r"stage|phase|lift|survey|operator|crew|\bby\b"
_IDENTIFIER = re.compile(r"[^\W\d_]{1,12}[-_ .#/]?\d[\w+./-]{0,12}")


@dataclass(frozen=True)
class Wanted:
    """What is to be read: the user's options, and what the monitor or command adds to them."""

    options: Readings
    role: Role  # SETTLEMENT, HORIZONTAL or PRESSURE
    prefer_dates: bool  # where a table has both dates and days
    name: str = ""  # of the monitor, which picks its plate where the options name none

    @property
    def plate(self) -> str:
        return self.name if self.options.plate is None else str(self.options.plate)


@dataclass(frozen=True)
class Selection:
    table: Table  # with the chosen plate's rows only
    time: Column
    value: Column
    plate: str  # empty where the file holds one
    passed_over: list[str]  # where the other tables are


def select(sheets: list[Sheet], wanted: Wanted) -> Selection:
    tables = [
        t for sheet in _choose_sheets(sheets, wanted.options.sheet) for t in find_tables(sheet)
    ]
    tables = [table for table in tables if table.rows]
    table, table_chosen = _choose_table(tables, wanted)
    others = [_place(other) for other in tables if other is not table]
    table, rows_chosen = _keep_one_plate(table, wanted)
    value, column_chosen = _choose_value(table, wanted)
    chosen = table_chosen or rows_chosen or column_chosen
    named = wanted.options.plate is not None
    if named and not (chosen or _mentions([table.sheet.name, *table.titles, value.name], wanted)):
        cause = f'Nothing in the file is named "{wanted.plate}". It has {listing(table.columns)}'
        raise ask("plate_column", cause, "NAME")
    time = _choose_time(table, value, wanted)
    if time.index == value.index:
        raise ask("value_column", f"Time and value cannot both be in {time}", "NAME")
    return Selection(table, time, value, wanted.plate if chosen or named else "", others)


def find_column(table: Table, key: str | int, option: str) -> Column:
    """Return the column with a header text, or a number from 1. A text wins over a number."""
    found = _columns_named(table, key)
    if len(found) == 1:
        return found[0]
    if found:
        cause = f'"{key}" fits several columns: {listing(found)}'
        raise ask(option, cause, *_choices(found))
    raise ask(option, f'There is no column "{key}". The file has {listing(table.columns)}', "NAME")


def _choices(columns: list[Column]) -> list[str | int]:
    return [column.index + 1 for column in columns] if len(columns) <= 3 else ["NAME or NUMBER"]


def _key(text: Cell) -> str:
    return re.sub(r"[\W_]+", "", clean(show(text)).casefold())


def _columns_named(table: Table, key: str | int) -> list[Column]:
    columns = table.columns
    if isinstance(key, str):
        for found in (
            [c for c in columns if c.labels and _key(c.name) == _key(key)],
            [c for c in columns if _key(key) in map(_key, c.labels)],
            [c for c in columns if not key.isdecimal() and _has_words(c.name, key)],
        ):
            if found:
                return found
    return [column for column in columns if str(column.index + 1) == str(key)]


def _has_words(text: str, words: str) -> bool:
    """Tell whether `words` stand whole in `text`: SP1 is in "SP-1 (mm)" but not in "SP10"."""
    parts = re.findall(r"\d+|[^\W\d_]+", clean(words).casefold())
    pattern = r"(?<![^\W_])" + r"[\W_]*".join(parts) + r"(?![^\W_]|[.-]\d)"
    return bool(parts and re.search(pattern, text.casefold()))


def _mentions(texts: Sequence[str], wanted: Wanted) -> bool:
    return any(_has_words(text, wanted.plate) for text in texts)


def _place(table: Table) -> str:
    sheet = f' of sheet "{table.sheet.name}"' if table.sheet.name else ""
    title = f" ({show(' '.join(table.titles))})" if table.titles else ""
    return f"from row {table.rows[0].number}{sheet}{title}"


def _choose_table(tables: list[Table], wanted: Wanted) -> tuple[Table, bool]:
    """Return the table to read, and whether the plate's name chose it."""
    if not tables:
        remedy = "Give one reading a row; a workbook's formulas need their values saved"
        raise refuse("No row has both a time and a value", remedy)
    tables = [table for table in tables if _may_hold_readings(table, wanted)] or tables[:1]
    if len(tables) == 1:
        return tables[0], False
    named = [table for table in tables if _mentions([table.sheet.name], wanted)]
    named = named or [table for table in tables if _mentions(_names_in(table, wanted), wanted)]
    if len(named) == 1:
        return named[0], True
    names = list(dict.fromkeys(table.sheet.name for table in named or tables))
    if len(names) > 1:
        raise ask("sheet", f"Several sheets hold readings: {listing(names)}", *names[:2])
    cause = f"There are several tables, told apart by title: {listing(map(_place, tables))}"
    raise ask("plate", cause, "NAME")


def _choose_sheets(sheets: list[Sheet], key: str | int | None) -> list[Sheet]:
    if key is None:
        return [sheet for sheet in sheets if not sheet.hidden]
    named = [
        s for s in sheets if isinstance(key, str) and s.name.casefold() == clean(key).casefold()
    ]
    found = named or [sheet for n, sheet in enumerate(sheets, 1) if str(n) == str(key)]
    if found:
        return found[:1]
    if not sheets or not sheets[0].name:
        raise refuse(f'There is no sheet "{key}" in this file', "Leave out sheet (--sheet)")
    names = [sheet.name for sheet in sheets]
    raise ask("sheet", f'There is no sheet "{key}". The workbook has {listing(names)}', names[0])


def _may_hold_readings(table: Table, wanted: Wanted) -> bool:
    time, value = wanted.options.time_column, wanted.options.value_column
    has_time = _time_candidates(table) if time is None else _columns_named(table, time)
    has_value = _value_candidates(table, wanted) if value is None else _columns_named(table, value)
    return bool(table.rows and has_time and has_value)


def _names_in(table: Table, wanted: Wanted) -> list[str]:
    texts = {cell for row in table.rows for cell in row.cells if _key(cell) == _key(wanted.plate)}
    return [*table.titles, *(column.name for column in table.columns), *map(show, texts)]


def _keep_one_plate(table: Table, wanted: Wanted) -> tuple[Table, bool]:
    """Return the table with one plate's rows, and whether the plate's name chose them."""
    column = _plate_column(table, wanted)
    if column is None:
        return table, False
    owners, owner = [], ""
    for row, cell in zip(table.rows, column.cells, strict=True):
        if cell != "" and sum(map(is_datum, row.cells)) >= 2:
            owner = show(cell)
        owners.append(show(cell) or owner)  # a name written once holds for the rows below
    names = list({_key(name): name for name in owners if name}.values())
    if _key(wanted.plate) not in map(_key, names):
        if len(names) > 1 or (wanted.options.plate_column is not None and wanted.options.plate):
            cause = f"The plates in {column} are {listing(names)}"
            if wanted.options.plate is not None:
                cause += f', but not "{wanted.plate}"'
            raise ask("plate", cause, *names[:2] or ["NAME"])
        return table, False
    pairs = zip(table.rows, owners, strict=True)
    return replace(
        table, rows=[row for row, name in pairs if _key(name) == _key(wanted.plate)]
    ), True


def _plate_column(table: Table, wanted: Wanted) -> Column | None:
    if wanted.options.plate_column is not None:
        return find_column(table, wanted.options.plate_column, "plate_column")
    columns = [column for column in table.columns if _names_plates(column)]
    if _key(wanted.plate):
        texts = [c for c in table.columns if not c.holds_numbers or c in columns]
        columns = [c for c in texts if _key(wanted.plate) in map(_key, set(c.cells))] or columns
    return max(columns, key=lambda column: len(set(column.cells)), default=None)


def _names_plates(column: Column) -> bool:
    counts = Counter(cell for cell in column.cells if not is_placeholder(cell))
    if column.holds_dates or not counts or 2 * len(counts) > len(column.cells):
        return False
    if column.holds_numbers:
        return column.role is Role.PLATE and all(show(cell).isdecimal() for cell in counts)
    if column.role is Role.PLATE:
        return True
    unclaimed = column.role is Role.UNKNOWN and not headers.says(column.labels, _NOT_PLATES)
    return unclaimed and all(_IDENTIFIER.fullmatch(show(cell)) for cell in counts)


def _time_candidates(table: Table) -> list[Column]:
    """Return the columns of dates and those headed as times; or else the first unnamed numbers."""
    found = [c for c in table.columns if c.holds_dates or (c.holds_numbers and c.role is Role.TIME)]
    numeric = [c for c in table.columns if c.holds_numbers and not _names_plates(c)]
    unnamed = [column for column in numeric if column.role is Role.UNKNOWN]
    if found or len(numeric) != 2:
        return found
    return [column for column in unnamed[:1] if not headers.unit(column.labels, headers.LENGTHS)]


def _value_candidates(table: Table, wanted: Wanted) -> list[Column]:
    taken = {column.index for column in _time_candidates(table)}
    if wanted.options.time_column is not None:
        taken = {column.index for column in _columns_named(table, wanted.options.time_column)}
    roles = {wanted.role, Role.UNKNOWN, Role.PLATE, Role.LEVEL}
    if wanted.role is Role.HORIZONTAL:
        roles.remove(Role.LEVEL)
    return [
        column
        for column in table.columns
        if column.role in roles
        and column.index not in taken
        and not _names_plates(column)
        # A named column with nothing in it is still the one that was meant.
        and (column.holds_numbers or (column.role is wanted.role and not column.holds_dates))
    ]


def _choose_value(table: Table, wanted: Wanted) -> tuple[Column, bool]:
    """Return the column of values, and whether the plate's name chose it."""
    options = wanted.options
    if options.value_column is None:
        columns = _value_candidates(table, wanted)
    else:
        columns = _columns_named(table, options.value_column)
    named = [column for column in columns if _mentions([column.name], wanted)]
    if options.value_column is not None:
        only = len(named) == 1
        return named[0] if only else find_column(table, options.value_column, "value_column"), only
    columns = named or columns
    role = Role.LEVEL if options.levels else wanted.role
    columns = [column for column in columns if column.role is role] or columns
    columns = [column for column in columns if column.holds_numbers] or columns
    if len(columns) == 1:
        return columns[0], bool(named)
    if columns:
        cause = f"The readings could be in {listing(columns)}"
        raise ask("value_column", cause, *_choices(columns))
    cause = f"No column is recognised as the readings. The file has {listing(table.columns)}"
    raise ask("value_column", cause, "NAME")


def _counts_days(column: Column) -> bool:
    """Tell elapsed days from an interval, a day of the month or a temperature headed "T"."""
    if headers.unit(column.labels, headers.DURATIONS) != "days":
        return False
    values = [one.with_point or one.with_comma or 0.0 for one in map(number, column.cells) if one]
    steps = np.diff(values)
    return bool(np.all(steps > 0) or np.all(steps < 0))


def _choose_time(table: Table, value: Column, wanted: Wanted) -> Column:
    if wanted.options.time_column is not None:
        return find_column(table, wanted.options.time_column, "time_column")
    columns = [column for column in _time_candidates(table) if column.index != value.index]
    dated = [c for c in columns if c.holds_dates or headers.says(c.labels, headers.DATE_WORDS)]
    counted = [c for c in columns if c not in dated and (not dated or _counts_days(c))]
    use_dates = wanted.prefer_dates and wanted.options.time_unit is None
    columns = (dated or counted) if use_dates else (counted or dated)
    if len({column.labels[-1:] for column in columns}) == 1 and columns[0].labels:
        # Plates side by side, each with its own times on its left.
        columns = [column for column in columns if column.index < value.index][-1:] or columns
    others = [c for c in table.columns if c.holds_numbers and c.index != value.index]
    if not columns and len(others) == 1 and others[0].role is Role.UNKNOWN:
        columns = others
    if len(columns) == 1:
        return columns[0]
    if columns:
        cause = f"The time could be in {listing(columns)}"
        raise ask("time_column", cause, *_choices(columns))
    cause = f"No column is recognised as the time. The file has {listing(table.columns)}"
    raise ask("time_column", cause, "NAME")
