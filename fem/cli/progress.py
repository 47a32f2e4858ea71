"""Progress bars. Away from a terminal each gives None, and draws nothing."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fem.analysis.run import Progress


@contextmanager
def counting_stages(stages: int) -> "Iterator[Callable[[Progress], None] | None]":
    """A bar that is told of each step of a run."""
    with _bar("Preparing") as update:

        def show(step: "Progress") -> None:
            done = step.stage_index + step.share
            text = f"Stage {step.stage_index + 1}/{stages}: {step.stage_name}, day {step.time:.5g}"
            # A total that is never reached keeps the clock going while the report is drawn.
            update(done, stages * 1.001, text if done < stages else "Saving")

        yield show if sys.stderr.isatty() else None


@contextmanager
def counting_runs() -> Iterator[Callable[..., None] | None]:
    """A bar that is told the runs done and, if that is known, in all."""
    with _bar("0 runs") as update:

        def show(done: int, total: int | None = None) -> None:
            update(done, total, f"{done} runs" if total is None else f"{done}/{total} runs")

        yield show if sys.stderr.isatty() else None


@contextmanager
def _bar(text: str) -> Iterator[Callable[[float, float | None, str], None]]:
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True, markup=False, emoji=False, highlight=False),
        refresh_per_second=4,
        transient=True,
    ) as bar:
        task = bar.add_task(text, total=None)
        yield lambda done, total, text: bar.update(
            task, completed=done, total=total, description=text
        )
