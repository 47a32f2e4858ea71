"""What the commands print. Users' text is never taken for markup."""

import errno
import logging
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fem.analysis.derived.table import Table as DerivedTable
    from fem.field.readings import Record

BAD_INPUT, STOPPED_EARLY, INTERRUPTED = 2, 3, 130

_UNLIMITED_WIDTH = 10_000  # columns; a table in a file or pipe is never folded
_OS_REMEDIES = {
    errno.ENOSPC: "Free some space, or choose another disk",
    errno.EACCES: "Close it in other programs, or choose a place where you may write",
    errno.EROFS: "Choose a place where you may write",
}


def tell(text: str) -> None:
    """Print a note, warning or error, apart from the results."""
    print(text, file=sys.stderr)


def tell_warnings(warnings: Iterable[str]) -> None:
    """Print each warning on a line."""
    for warning in warnings:
        tell(f"Warning: {warning}")


class NoteHandler(logging.Handler):
    """Prints what the library logs."""

    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


def describe_os_error(error: OSError) -> str:
    """File, cause and remedy."""
    place = f"{error.filename}: " if error.filename else ""
    remedy = _OS_REMEDIES.get(error.errno or 0, "Check the name, the folder and the disk")
    return f"{place}{error.strerror or error}. {remedy}."


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], title: str = "", note: str = ""
) -> None:
    """Print a table, with numbers to four digits and None as a dash."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    columns = (Column(Text(name), overflow="fold") for name in header)
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*(Text(_cell(value)) for value in row))
    if title:
        print(title)
    Console(width=None if sys.stdout.isatty() else _UNLIMITED_WIDTH).print(table)
    print(f"{note}\n" if note else "")


def print_tables(*tables: "DerivedTable") -> None:
    """Print the tables that have rows."""
    for table in tables:
        if table.rows:
            print_table(table.headings, table.rows, table.title, table.note)


def print_accounts(records: "Mapping[str, Record]") -> None:
    """Say how each monitor's file of readings was understood."""
    for name, record in records.items():
        print(f"Readings of {name}: {record.file}", *record.account, sep="\n  ", end="\n\n")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value + 0.0:.4g}"
    return "-" if value is None else str(value)
