"""Solving a model from Python, and what comes back."""

import logging
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from fem.analysis.resume import plan
from fem.analysis.run import Analysis, Progress
from fem.analysis.solution import Solution, StageRecord
from fem.model import Model
from fem.output.folder import ResultFolder, check_destination
from fem.output.state import holds_state, read_state
from fem.output.tables import read_records, summarise
from fem.output.verification import stored_verification

_log = logging.getLogger("fem")


class StoppedEarlyWarning(UserWarning):
    """The results end before the model's last stage does."""


class Results:
    """An analysis as far as it went, in m, kPa and days."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution

    def __repr__(self) -> str:
        return f"<Results to day {self.history['time'][-1]:g}: {self.status}>"

    @property
    def model(self) -> Model:
        """The model that was solved."""
        return self.solution.model

    @property
    def history(self) -> dict[str, NDArray[Any]]:
        """Arrays `time`, `stage` and one for each monitor, from time zero, a row for each step."""
        return self.solution.history

    @property
    def status(self) -> str:
        """The word "completed", or a sentence that says why not."""
        return self.solution.status

    @property
    def completed(self) -> bool:
        """Whether every stage was solved to its end."""
        return self.solution.completed

    @property
    def warnings(self) -> list[str]:
        """What to check before trusting the numbers."""
        return self.solution.warnings

    @property
    def stages(self) -> list[StageRecord]:
        """The stages that were begun, in order."""
        return self.solution.stages

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What summary.json holds, with each monitor's fit to its readings."""
        return summarise(self.solution, read_records(self.model))

    def save(self, folder: Path | str, report: bool = True) -> None:
        """Write a result folder. Without `report` it gets no report and no field files."""
        ResultFolder(Path(folder), self.solution).finish(report)


def run(
    model: Model,
    folder: Path | str | None = None,
    *,
    report: bool = True,
    resume: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Results:
    """Solve a model. If it stops early, warn and give the results up to there.

    With a `folder`, each stage is saved as it ends, and `resume` goes on from those that the
    folder holds. `progress` is called after each step.
    """
    if folder is not None:
        return _warn_if_partial(_run_into(Path(folder), model, report, resume, progress))
    if resume:
        raise ValueError("resume=True needs the folder of the earlier run")
    return _warn_if_partial(Results(Analysis(model).run(progress)))


def open_results(folder: Path | str) -> Results:
    """Read a result folder. Warns if its analysis did not reach the end."""
    results = Results(read_state(Path(folder)))
    if verification := stored_verification(Path(folder), results.solution):
        results.summary["verification"] = verification
    return _warn_if_partial(results)


def _run_into(
    folder: Path,
    model: Model,
    report: bool,
    resume: bool,
    progress: Callable[[Progress], None] | None,
) -> Results:
    check_destination(folder)  # before the mesh, which may take a while
    analysis = Analysis(model)
    if resume:
        _take_over(analysis, folder)
    output = ResultFolder(folder, analysis.solution)
    try:
        analysis.run(progress, lambda _: output.save_stage())
    except BaseException:
        with suppress(OSError):
            output.catch_up()
        raise
    output.finish(report)
    results = Results(analysis.solution)
    results.summary = summarise(analysis.solution, output.records)
    return results


def _take_over(analysis: Analysis, folder: Path) -> None:
    if not holds_state(folder):
        _log.warning("%s holds nothing to resume, so solving from the start.", folder)
        return
    earlier = read_state(folder)
    resumption = plan(earlier, analysis.solution)
    _log.log(logging.INFO if resumption.count else logging.WARNING, resumption.note)
    analysis.take_over(earlier, resumption.count)


def _warn_if_partial(results: Results) -> Results:
    if not results.completed:
        message = f"These results are partial: {results.status}."
        warnings.warn(message, StoppedEarlyWarning, stacklevel=3)
    return results
