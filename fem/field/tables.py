"""Find the tables in a sheet: their titles, headers and rows of data."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from fem.field import headers
from fem.field.cells import Cell, clean, is_date, is_datum, is_placeholder, number, show
from fem.field.headers import Role
from fem.field.options import refuse
from fem.field.sheets import SPACES, Row, Sheet

_HEADER_ROWS = 3
_SAMPLE_CELLS = 500
_LONGEST_LABEL = 1000
_REMARK = re.compile(r"#( .*)?|(total|sum|mean|average|max(imum)?|min(imum)?)\W*", re.I)


@dataclass(frozen=True)
class Column:
    index: int  # from 0
    labels: tuple[str, ...]  # its header cells, top down
    cells: list[Cell]  # one for each row of the table

    def __str__(self) -> str:
        return f"column {self.index + 1}" + (f' "{self.name}"' if self.labels else "")

    @property
    def name(self) -> str:
        return " ".join(self.labels)

    @cached_property
    def role(self) -> Role:
        return headers.role(self.labels)

    @cached_property
    def _sample(self) -> list[Cell]:
        filled = [cell for cell in self.cells if not is_placeholder(cell)]
        return filled[:: len(filled) // _SAMPLE_CELLS + 1]

    @cached_property
    def holds_dates(self) -> bool:
        return 2 * sum(map(is_date, self._sample)) >= len(self._sample) > 0

    @cached_property
    def holds_numbers(self) -> bool:
        numbers = sum(number(cell) is not None for cell in self._sample)
        return 2 * numbers >= len(self._sample) > 0 and not self.holds_dates


@dataclass
class Table:
    sheet: Sheet
    titles: list[str]
    header: list[tuple[str, ...]]  # the labels of each column; empty without a header
    rows: list[Row] = field(default_factory=list)
    skipped: dict[int, str] = field(default_factory=dict)  # the reason, by row number

    @cached_property
    def columns(self) -> list[Column]:
        width = max([len(self.header), *(len(row.cells) for row in self.rows)])
        labels = self.header + [()] * (width - len(self.header))
        return [Column(n, labels[n], [row.cell(n) for row in self.rows]) for n in range(width)]


def find_tables(sheet: Sheet) -> list[Table]:
    """Split a sheet at each header. A header that only repeats the last one starts no table."""
    tables: list[Table] = []
    waiting: list[Row] = []
    width = _usual_width([row for row in sheet.rows[:_SAMPLE_CELLS] if _is_reading(row)])
    for row in sheet.rows:
        if not _is_reading(row):
            waiting.append(row)
            continue
        if waiting or not tables:
            _pass_over(waiting, tables, sheet, width)
            waiting = []
        tables[-1].rows.append(row)
    if tables:
        _keep(waiting, tables[-1])
    # Details above a table, such as "Easting, 1200, Northing, 3400", make no table themselves.
    tables = _absorb_details(tables)
    for table in tables:
        _check_alignment(table)
    return tables


def _is_reading(row: Row) -> bool:
    return sum(map(is_datum, row.cells)) >= 2 and not (_is_remark(row) or _is_header(row))


def _is_remark(row: Row) -> bool:
    """Tell whether a row is a comment, or sums up the readings."""
    return bool(_REMARK.fullmatch(str(next(cell for cell in row.cells if cell != ""))))


def _is_header(row: Row) -> bool:
    """Tell whether a row names a time column, and is no remark such as "Rain, lost a day"."""
    filled = [cell for cell in row.cells if cell != ""]
    if len(set(filled)) < 2 or any(map(is_date, filled)):
        return False
    if any(map(is_datum, filled)):  # plates may be numbered: "Date, 101, 102"
        return headers.only_names_time(show(filled[0]))
    texts = [str(cell) for cell in filled]
    if any(map(headers.only_names_time, texts)):
        return True
    times = [text for text in texts if headers.role([text]) is Role.TIME]
    return bool(times) and any(headers.names_reading(text) for text in texts if text not in times)


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], -width), default=0)


def _pass_over(rows: list[Row], tables: list[Table], sheet: Sheet, width: int) -> None:
    """Deal with the rows before a reading: a new table's heading, or gaps in the current one."""
    if sheet.separator == SPACES:
        rows = [_align_words(row, width) for row in rows]
    if tables and not any(map(_is_header, rows)):
        _keep(rows, tables[-1])
        return
    last = max((n for n, row in enumerate(rows) if _is_header(row)), default=None)
    first = last or 0
    while tables and first and not any(map(is_datum, rows[first - 1].cells)):
        first -= 1
    if tables:
        _keep(rows[:first], tables[-1])
        rows = rows[first:]
    titles, heading, gaps = _split_heading(rows)
    remarks = [row for row in gaps if not _is_gap(row)]  # under the header, they may give a unit
    table = Table(sheet, [_text(row) for row in titles + remarks], _labels(heading))
    previous = tables[-1] if tables else None
    if previous and previous.header == table.header and table.titles in ([], previous.titles):
        previous.skipped |= {row.number: "a repeated header" for row in titles + heading}
    else:
        tables.append(table)
    _keep(gaps, tables[-1])


def _keep(rows: list[Row], table: Table) -> None:
    """Keep incomplete readings for the reader to judge, and set rows of mere text aside."""
    for row in rows:
        if any(map(is_datum, row.cells)) and not _is_remark(row):
            table.rows.append(row)
        else:
            table.skipped[row.number] = f'no reading in "{show(_text(row))}"'


def _text(row: Row) -> str:
    return clean(row.line) or " ".join(
        dict.fromkeys(show(c, _LONGEST_LABEL) for c in row.cells if c != "")
    )


def _align_words(row: Row, width: int) -> Row:
    """Split a header between spaces so that it has one label for each column, if it can be."""
    if any(map(is_datum, row.cells[:1])):
        return row
    line = row.line.strip().lstrip("#%").strip()
    wide = tuple(clean(label) for label in re.split(r"\s{2,}|\t", line))
    words = tuple(cell for cell in row.cells if cell not in ("#", "%"))
    for cells in (wide, words, tuple(clean(line).split())):
        if len(cells) == width:
            return replace(row, cells=cells)
    return replace(row, cells=(clean(line),))


def _split_heading(rows: list[Row]) -> tuple[list[Row], list[Row], list[Row]]:
    """Return the titles, the header rows, and the incomplete readings under them."""
    end = len(rows)
    while end and not _is_header(rows[end - 1]) and _is_gap(rows[end - 1]):
        end -= 1
    start = end
    while start and end - start < _HEADER_ROWS and _has_labels(rows[start - 1]):
        if (
            start < end
            and _is_header(rows[start])
            and rows[start].number > rows[start - 1].number + 1
        ):
            break
        start -= 1
    if start == end and (named := [n for n, row in enumerate(rows) if _is_header(row)]):
        titles, heading, _ = _split_heading(rows[: named[-1] + 1])  # a remark under the header
        return titles, heading, rows[named[-1] + 1 :]
    if start == end:  # no header: what does not begin like a reading is a title
        end = start = next((n for n, row in enumerate(rows) if is_datum(row.cells[0])), len(rows))
    return rows[:start], rows[start:end], rows[end:]


def _is_gap(row: Row) -> bool:
    return any(map(is_datum, row.cells))


def _has_labels(row: Row) -> bool:
    filled = {cell for cell in row.cells if cell != ""}
    if _is_header(row):
        return True
    if any(map(is_datum, filled)) or any(str(cell).endswith(":") for cell in filled):
        return False
    return len(filled) > 1 or row.cells[0] == ""


def _labels(heading: list[Row]) -> list[tuple[str, ...]]:
    """Return each column's header cells. A group's name spreads over the columns to its right."""
    width = max((len(row.cells) for row in heading), default=0)
    grid = [[show(row.cell(index), _LONGEST_LABEL) for index in range(width)] for row in heading]
    for upper, lower in pairwise(grid):
        for index in range(1, width):
            after_time = headers.role([upper[index - 1]]) is Role.TIME
            if lower[index] and not upper[index] and not after_time:
                upper[index] = upper[index - 1]
    return [tuple(dict.fromkeys(filter(None, labels))) for labels in zip(*grid, strict=True)]


def _absorb_details(tables: list[Table]) -> list[Table]:
    if len(tables) < 2 or any(column.role is Role.TIME for column in tables[0].columns):
        return tables
    details, table = tables[:2]
    if any(is_datum(row.cells[0]) for row in details.rows) and len(details.rows) > 2:
        return tables
    labels = [label for column in details.header for label in column]
    table.titles[:0] = [*details.titles, *labels, *map(_text, details.rows)]
    return tables[1:]


def _check_alignment(table: Table) -> None:
    """Guard against cells that slid into a neighbouring column."""
    width = len(table.header) or _usual_width(table.rows)
    if table.sheet.separator == SPACES:
        for row in table.rows:
            if 1 < len(row.cells) < width:
                table.skipped[row.number] = "a cell is missing, and spaces do not show which"
        table.rows = [row for row in table.rows if row.number not in table.skipped]
    elif table.sheet.separator == ",":
        for row in table.rows:
            if any(re.fullmatch(r"\d[\d.]*", str(cell)) for cell in row.cells[width:]):
                raise refuse(
                    f"Row {row.number} has {len(row.cells)} cells where {width} are expected: "
                    "commas may stand both between and inside its numbers",
                    "Name every column, put such numbers in quotes, or separate with semicolons",
                )
