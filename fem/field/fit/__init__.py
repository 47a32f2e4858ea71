"""Back-analysis: the model's keys from field readings, and a forecast with its band."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from fem.field.fit.analysis import back_analyse
from fem.field.fit.problem import Problem
from fem.field.fit.results import FitResults
from fem.field.fit.search import FitError
from fem.model import Model
from fem.studies.executor import Workers
from fem.studies.folder import StudyFolder
from fem.studies.trials import solve_all

__all__ = ["FitError", "FitResults", "fit"]


def fit(
    model: Model,
    folder: Path | str | None = None,
    *,
    report: bool = True,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> FitResults:
    """Fit the keys of the model's [fit] table to its monitors' readings, and forecast.

    `workers` is a number of processes, or None for one on each core; `scheduler` is the address of
    a Dask cluster. `progress` is told how many runs have been made. Raises FitError if the model
    cannot be solved up to the last reading, at or near its own values.
    """
    destination = None if folder is None else StudyFolder(folder, "fit")
    problem = Problem.of(model)
    with Workers(workers, scheduler) as pool:
        results = back_analyse(problem, partial(solve_all, pool), progress)
    if destination:
        from fem.field.fit.files import save

        save(results, destination, report)
    return results
