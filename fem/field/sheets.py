"""A text file or workbook as sheets of cleaned cells, with no meaning attached yet."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from fem.errors import InputError
from fem.field.cells import Cell, clean, is_datum
from fem.field.dates import NAMED_DATE
from fem.field.options import refuse
from fem.text import decode_file, read_bytes

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 2_000_000

SPACES = " "
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", SPACES: "spaces", ",": "commas"}
_SAMPLE_ROWS, _SAMPLE_WIDTH = 300, 2000
_WORD = re.compile(
    rf'"([^"]*)"|((?:{NAMED_DATE})(?!\S)|\S+(?: [ap]m\b| (?:in )?[ck]?(?:m|mm|pa)\b)?'
    r"(?:\s[(\[][^\d)\]][^)\]]{0,20}[)\]])?)",
    re.I,
)
_SHRINK = "Keep only the readings that you need, or thin a logger's record"
_SAVE_AGAIN = "Save it again as CSV or XLSX"


@dataclass(frozen=True)
class Row:
    number: int  # as an editor or spreadsheet shows it
    cells: tuple[Cell, ...]  # without trailing empty cells
    line: str = ""  # as typed, in a file separated by spaces

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    rows: list[Row]  # without empty rows
    form: str  # how it was stored, in words
    separator: str = ""
    hidden: bool = False


def read_sheets(path: Path, encoding: str | None) -> list[Sheet]:
    """Read a file, telling a workbook from text by its content."""
    data = read_bytes(path, MAX_BYTES, _SHRINK)
    if data.startswith(b"PK\x03\x04"):
        return _read_workbook(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise refuse("This is an old (XLS) or password-protected workbook", _SAVE_AGAIN)
    decoded = decode_file(path, encoding, MAX_BYTES)
    guess = " (a guess; set encoding if names look wrong)" if decoded.guessed else ""
    return [_read_text(decoded.text, decoded.encoding + guess)]


def _row(number: int, cells: Iterable[Cell], line: str = "") -> Row:
    kept = list(cells)
    while kept and kept[-1] == "":
        kept.pop()
    return Row(number, tuple(kept), line)


def _check_size(cells: int) -> None:
    if cells > MAX_CELLS:
        raise refuse(f"The file has more than {MAX_CELLS:,} cells", _SHRINK)


def _read_text(text: str, encoding: str) -> Sheet:
    _check_size(max(text.count(mark) for mark in "\n\t;,"))
    if hint := re.match(r"sep=([\t;|,])\s*?\n", text):  # Excel's convention
        text, separator = text[hint.end() - 1 :], hint[1]
    else:
        separator = _find_separator(text)
    rows = [row for row in _split(text, separator) if row.cells]
    return Sheet("", rows, f"text separated by {_SEPARATORS[separator]}, in {encoding}", separator)


def _find_separator(text: str) -> str:
    """Return the separator that frees a time and a value in the most rows.

    Commas come last among near equals, since they also stand inside numbers.
    """
    sample = list(islice(filter(str.strip, text.split("\n")), _SAMPLE_ROWS))

    def score(separator: str) -> int:
        rows = [row for line in sample for row in _split(line[:_SAMPLE_WIDTH], separator)]
        return sum(sum(map(is_datum, row.cells)) >= 2 and _is_split(row) for row in rows)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    return next(name for name, rows in scores.items() if rows >= 0.8 * max(scores.values()))


def _is_split(row: Row) -> bool:
    """Tell whether no word of a row, as split at spaces, still holds another separator."""
    words = [str(cell) for cell in row.cells if row.line and not is_datum(cell)]
    return not any(re.search(r"^[,;]|[,;][-\d]|\d[,;]", word) for word in words)


def _split(text: str, separator: str) -> list[Row]:
    if separator == SPACES:
        return [
            _row(number, (clean(quoted or bare) for quoted, bare in _WORD.findall(line)), line)
            for number, line in enumerate(text.split("\n"), 1)
        ]
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[Row] = []
    first_line = 1
    try:
        for cells in reader:
            if reader.line_num > first_line and any(_swallows_rows(c, separator) for c in cells):
                raise csv.Error("a quotation mark is not closed")
            rows.append(_row(first_line, map(clean, cells)))
            first_line = reader.line_num + 1
    except csv.Error as error:
        raise refuse(f"Row {first_line} cannot be split: {error}", "Mend that row") from None
    return rows


def _swallows_rows(cell: str, separator: str) -> bool:
    later_lines = cell.split("\n")[1:]
    return any(sum(is_datum(clean(c)) for c in line.split(separator)) >= 2 for line in later_lines)


def _read_workbook(data: bytes) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // 10**6
                raise refuse(f"The workbook unpacks to more than {limit} MB", _SHRINK)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and features that hold no values
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in zipfile, zlib, XML or openpyxl
        raise refuse(f"This is not a readable XLSX workbook ({error})", _SAVE_AGAIN) from None
    return [_read_worksheet(sheet) for sheet in book.worksheets]


def _read_worksheet(sheet: Any) -> Sheet:
    # Only the stored cells: iter_rows would create every empty one up to the last formatted cell.
    grid: dict[int, dict[int, Cell]] = {}
    for (row, column), cell in sheet._cells.items():
        if (value := _convert(cell.value)) != "":
            grid.setdefault(row, {})[column] = value
    for merged in sheet.merged_cells.ranges:
        value = grid.get(merged.min_row, {}).get(merged.min_col, "")
        # A merged number is one reading; a name or date holds for all that it spans.
        if value != "" and not isinstance(value, float):
            for row, column in merged.cells:
                if column == merged.min_col or not is_datum(value):
                    grid.setdefault(row, {})[column] = value
    _check_size(sum(max(cells) for cells in grid.values()))
    rows = [
        _row(number, (cells.get(column + 1, "") for column in range(max(cells))))
        for number, cells in sorted(grid.items())
    ]
    name = clean(sheet.title)
    return Sheet(name, rows, f'sheet "{name}" of a workbook', hidden=sheet.sheet_state != "visible")


def _convert(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, date):
        return datetime(value.year, value.month, value.day)
    if isinstance(value, timedelta):
        return f"{value / timedelta(days=1):.9f} days"
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e100:
        return float(value)
    return clean(str(value))
