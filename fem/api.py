"""Solving a model from Python, and what comes back."""

import warnings
from typing import Any

from numpy.typing import NDArray

from fem.analysis.run import Analysis
from fem.analysis.solution import Solution, StageRecord
from fem.model import Model


class StoppedEarlyWarning(UserWarning):
    """The results end before the model's last stage does."""


class Results:
    """An analysis as far as it went, in m, kPa and days."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution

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


def run(model: Model) -> Results:
    """Solve a model. If it stops early, warn and give the results up to there."""
    results = Results(Analysis(model).run())
    if not results.completed:
        warnings.warn(f"The analysis {results.status}.", StoppedEarlyWarning, stacklevel=2)
    return results
