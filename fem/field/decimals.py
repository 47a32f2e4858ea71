"""A column's numbers, read with the decimal mark that the table proves."""

import numpy as np

from fem.arrays import Floats
from fem.field.cells import Number, number
from fem.field.options import ask
from fem.field.tables import Column, Table


def read_numbers(
    table: Table, column: Column, decimal: str | None, widest_range: float = np.inf
) -> Floats:
    """Return a column's numbers, NaN where it has none.

    A number like 1,234 takes the mark proved by its column, or else by the rest of the table, or
    else is a decimal if thousands would spread the column over more than `widest_range`.
    """
    parsed = [number(cell) for cell in column.cells]
    doubtful = [n for n, one in enumerate(parsed) if one and one.is_ambiguous]
    if decimal is None and doubtful:
        decimal = _proved_mark(table, column) or _plausible_mark(parsed, widest_range)
        if decimal is None:
            row, cell = table.rows[doubtful[0]], column.cells[doubtful[0]]
            cause = f"In row {row.number}, the mark in {cell} may set off decimals or thousands"
            raise ask("decimal", cause, ".", ",")
    values = [one.value(decimal or one.mark or ".") if one else None for one in parsed]
    for row, cell, one, value in zip(table.rows, column.cells, parsed, values, strict=True):
        if one and value is None:
            cause = f'In row {row.number}, {cell} does not have the decimal mark "{decimal}"'
            raise ask("decimal", cause, str(one.mark))
    return np.array(values, dtype=float)


def _marks(column: Column) -> set[str]:
    return {one.mark for one in map(number, column.cells) if one and one.mark}


def _proved_mark(table: Table, column: Column) -> str | None:
    numeric = [other for other in table.columns if other.holds_numbers]
    marks = _marks(column) or {mark for other in numeric for mark in _marks(other)}
    if not marks and table.sheet.separator == ",":
        return None if any("," in str(cell) for cell in column.cells) else "."
    return marks.pop() if len(marks) == 1 else None


def _plausible_mark(parsed: list[Number | None], widest_range: float) -> str | None:
    numbers = [one for one in parsed if one]
    readings = {mark: [one.value(mark) for one in numbers] for mark in ".,"}
    plausible = [
        mark
        for mark, values in readings.items()
        if None not in values and np.ptp(np.array(values, dtype=float)) <= widest_range
    ]
    return plausible[0] if len(plausible) == 1 else None
