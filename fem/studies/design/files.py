"""The folder of a design."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fem.errors import Fault, InputError
from fem.model import Model, to_toml
from fem.output.atomic import write_text
from fem.output.folder import REPORT
from fem.studies.design.results import DesignResults, Trial
from fem.studies.folder import StudyFolder, write_csv, write_json

SUMMARY, TRIALS, DESIGNED, NEAREST = "design.json", "trials.csv", "designed.toml", "nearest.toml"
_ALL = (SUMMARY, REPORT, DESIGNED, NEAREST, TRIALS)


class DesignFolder:
    """An earlier design in it stays until the first run of the model itself has ended."""

    def __init__(self, path: Path | str, model: Model) -> None:
        self._folder, self._claimed = StudyFolder(path, "design"), False
        self.path = self._folder.path
        if model.source and model.source.resolve() in [(self.path / n).resolve() for n in _ALL]:
            cause = f"holds the model itself, {model.source.name}, which a design would replace"
            raise InputError(Fault("", cause, "Name another folder"), file=self.path)

    def write_trials(self, trials: Sequence[Trial]) -> None:
        """Store the trials so far."""
        if not self._claimed:
            self._folder.claim({}, _ALL)
            self._claimed = True
        columns = {
            "method": np.array([trial.method for trial in trials]),
            "value": np.array([trial.value for trial in trials]),
            "achieved": np.array([trial.achieved for trial in trials], float),
            "status": np.array([trial.status for trial in trials]),
        }
        write_csv(self.path / TRIALS, columns)

    def finish(self, results: DesignResults, report: bool) -> None:
        """Write the model, the page and, last, the summary that vouches for them."""
        if results.model is not None:
            note = "Designed by wickfem." if results.met else "THIS MODEL MISSES ITS TARGET."
            text = f"# {note} {results.status}\n{to_toml(results.model, self.path)}"
            write_text(self.path / (DESIGNED if results.met else NEAREST), text)
        if report:
            from fem.studies.design.page import design_page

            write_text(self.path / REPORT, design_page(results))
        write_json(self.path / SUMMARY, results.summary)
