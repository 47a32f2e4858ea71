"""What the commands that solve a model many times share."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from fem.cli.console import print_table

if TYPE_CHECKING:
    from fem.analysis.derived.table import Table

WorkerCount = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", help="Processes; 1 is serial. Default: one a core."),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster there."),
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip the report.")]


def print_tables(*tables: "Table") -> None:
    """Print the tables that have rows."""
    for table in tables:
        if table.rows:
            print_table(table.headings, table.rows, table.title, table.note)


@contextmanager
def counting_runs() -> Iterator[Callable[..., None] | None]:
    """On a terminal, a bar that is told the runs done and, if that is known, in all."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
        progress.MofNCompleteColumn(),
        progress.TextColumn("runs"),
        console=Console(stderr=True, markup=False, emoji=False, highlight=False),
        refresh_per_second=4,
        transient=True,
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total=None: bar.update(task, completed=done, total=total)
