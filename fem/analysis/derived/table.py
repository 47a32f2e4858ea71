"""A table of text, for the terminal and the report alike."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

Cell = str | float | None

BLANK = "-"


def cell_text(value: Cell, digits: int = 4) -> str:
    """A number to some significant digits, with all of its whole part; text as it is."""
    if isinstance(value, str):
        return value
    if value is None or not math.isfinite(value):
        return BLANK
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}"


@dataclass(frozen=True)
class Table:
    """Headings carry their units. Cells and headings may hold users' text."""

    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    note: str = ""

    @classmethod
    def of(cls, title: str, records: Iterable[Mapping[str, Cell]], note: str = "") -> Self:
        """A row for each {heading: value}. Columns that are blank throughout are left out."""
        texts = [{key: cell_text(value) for key, value in row.items()} for row in records]
        keys = dict.fromkeys(key for row in texts for key in row)
        headings = tuple(key for key in keys if any(row.get(key, BLANK) != BLANK for row in texts))
        rows = tuple(tuple(row.get(key, BLANK) for key in headings) for row in texts)
        return cls(title, headings, rows, note)

    def column(self, heading: str) -> list[str]:
        return [row[self.headings.index(heading)] for row in self.rows]
