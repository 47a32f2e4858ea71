"""The folder of a sweep: a file for each run as it ends, and the tables once all have."""

import hashlib
import json
import logging
import shutil
from pathlib import Path
from typing import Any

import numpy as np

from fem import __version__
from fem.errors import Fault, InputError
from fem.model import keys, to_toml
from fem.output.atomic import write_text
from fem.output.folder import REPORT
from fem.studies.folder import FORMAT, StudyFolder, write_csv, write_json
from fem.studies.sweep.plan import Plan
from fem.studies.sweep.results import SweepResults
from fem.studies.sweep.runs import Run

TABLE, BANDS, SUMMARY = "sweep.csv", "bands.csv", "sweep.json"
_VIEWS = (SUMMARY, REPORT, BANDS, TABLE)

_log = logging.getLogger("fem")


class Store:
    def __init__(self, path: Path | str, plan: Plan, resume: bool) -> None:
        """Refuse a folder that is not a sweep's, or is another sweep's. Changes nothing."""
        self._folder, self._plan, self._study = StudyFolder(path, "sweep"), plan, _identity(plan)
        self._runs = self._folder.state / "runs"
        earlier = self._folder.marker()
        self._resumes = resume and earlier is not None
        marks = earlier or {}
        changed = [part for part in self._study | marks if marks.get(part) != self._study.get(part)]
        if self._resumes and changed:
            what = f"it differs in {', '.join(changed)}" if earlier else "its record is damaged"
            remedy = "Name another folder, or pass --restart to discard its runs"
            raise InputError(Fault("", f"holds another sweep: {what}", remedy), file=path)

    def read(self) -> dict[int, Run]:
        """The runs that need not be solved again, by index."""
        runs = {}
        for index in range(len(self._plan.rows) if self._resumes else 0):
            try:
                data = json.loads(self._file(index).read_bytes())
                history = {name: np.array(c, float) for name, c in data.pop("history").items()}
                runs[index] = Run(**data, history=history)
            except FileNotFoundError:
                continue
            except (ValueError, LookupError, TypeError, AttributeError):
                _log.warning("%s is damaged, so that run is solved again.", self._file(index))
        if runs:
            _log.info("Resuming: %d of the %d runs are done.", len(runs), len(self._plan.rows))
        return runs

    def claim(self) -> None:
        """Make the folder this sweep's. Earlier runs go first, so none can pass for one of its."""
        if not self._resumes and self._runs.is_dir():
            shutil.rmtree(self._runs)
        self._folder.claim(self._study, stale=_VIEWS)
        self._runs.mkdir(exist_ok=True)
        model = self._plan.model.with_values({"sweep": self._plan.study})
        write_text(self._folder.path / "model.toml", to_toml(model, self._folder.path))

    def write(self, index: int, run: Run) -> None:
        history = {name: column.tolist() for name, column in run.history.items()}
        write_text(self._file(index), json.dumps(vars(run) | {"history": history}))

    def write_table(self, results: SweepResults) -> None:
        write_csv(self._folder.path / TABLE, results.table)

    def finish(self, results: SweepResults, report: bool) -> None:
        self.write_table(results)
        write_csv(self._folder.path / BANDS, results.bands)
        write_json(self._folder.path / SUMMARY, results.summary)
        if report:
            from fem.studies.sweep.page import sweep_page

            write_text(self._folder.path / REPORT, sweep_page(results))

    def _file(self, index: int) -> Path:
        return self._runs / f"{index + 1:05d}.json"


def _identity(plan: Plan) -> dict[str, Any]:
    """A digest of each part of the input that the runs depend on."""
    parts = keys.plain(plan.model)
    for unsolved in "title", "start_date", "format":
        parts.pop(unsolved, None)
    for monitor in parts["monitors"]:
        monitor.pop("readings", None)
    parts["sweep"] = [plan.values(index) for index in range(len(plan.rows))]
    files = [
        parts["mesh"].pop("file", None),
        *(values.get("mesh.file") for values in parts["sweep"]),
    ]
    paths = [plan.model.path(name) for name in dict.fromkeys(files) if isinstance(name, str)]
    parts["mesh.file"] = [_digest(path.read_bytes()) for path in paths if path.is_file()]
    digests = {
        name: _digest(json.dumps(part, sort_keys=True).encode()) for name, part in parts.items()
    }
    return {"format": FORMAT, "wickfem version": __version__, **digests}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
