"""The result folder: whose it is, and the order of writing that keeps it consistent."""

import json
import re
from pathlib import Path
from time import monotonic

from fem.analysis.solution import Solution
from fem.errors import Fault, InputError
from fem.model import to_toml
from fem.output import inputs, state, tables
from fem.output.atomic import DRAFT, write_text
from fem.output.verification import stored_verification

REPORT = "report.html"

# The summary vouches for the rest, so it is the first to go and the last to come.
_VIEWS = ("summary.json", REPORT, "fields.pvd", "history.csv")
_FIELD_FILE = re.compile(r"stage-\d{4,}\.vtu")
_CLUTTER = (".DS_Store", "Thumbs.db", "desktop.ini", ".gitkeep")
_SHORT_HISTORY = 2000  # rows; up to here the tables are rewritten after every stage
_TABLES_SHARE = 0.05  # of the run's time, the most that longer tables may take


def check_destination(folder: Path) -> None:
    """Refuse a place that is neither new, nor empty, nor a result folder. Changes nothing."""
    if (folder / state.INDEX).is_file():
        state.read_index(folder)
    elif folder.exists() and not folder.is_dir():
        raise InputError(Fault("", "is a file", "Name a new or empty folder"), file=folder)
    elif folder.exists() and (other := _first_foreign_file(folder)):
        cause = f"is not a result folder, and holds other files such as {other.name}"
        raise InputError(Fault("", cause, "Name a new or empty folder"), file=folder)


def _first_foreign_file(folder: Path) -> Path | None:
    """A run that was killed as it claimed the folder leaves `state/`, with a draft at most."""
    ours = folder / state.INDEX.parent
    entries = [*folder.iterdir(), *(ours.iterdir() if ours.is_dir() else ())]
    foreign = (e for e in entries if not (e == ours and e.is_dir()) and e.name not in _CLUTTER)
    return min((entry for entry in foreign if not DRAFT.fullmatch(entry.name)), default=None)


class ResultFolder:
    """Keeps a folder up to date with a solution. Making one replaces the results that it held."""

    def __init__(self, path: Path, solution: Solution) -> None:
        self.path, self.solution = path, solution
        self.records = tables.read_records(solution.model)
        self._tables_due = 0.0
        self._claim()
        saved = inputs.copy_inputs(solution.model, path)
        model_text = to_toml(saved)
        self._state = state.StateWriter(path, model_text)
        self._state.write(solution)

        # Earlier results stay whole until here, in case the disk is full.
        self._remove_views()
        write_text(path / "model.toml", model_text)
        self._state.commit(solution.status)
        self._write_tables(solution)
        self._state.remove_other_runs()
        inputs.remove_other_inputs(saved, path)

    def save_stage(self) -> None:
        """Store the new stages. Long tables may wait, or their cost would grow as a square."""
        self._store()
        if len(self.solution.history["time"]) <= _SHORT_HISTORY or monotonic() > self._tables_due:
            self._write_tables(self.solution)

    def catch_up(self) -> None:
        """After an interruption, make the tables show every stage that was stored."""
        self._write_tables(state.read_state(self.path))

    def finish(self, report: bool) -> None:
        """Store all that there is; with `report`, write the field files and the report too."""
        self._store()
        self._write_tables(self.solution)
        if report:
            from fem.output.fields import write_fields

            write_fields(self.solution, self.path)
            write_text(self.path / REPORT, self._page())

    def _page(self) -> str:
        from fem.output.report import render_report
        from fem.output.report.verification import verification_section

        if verification := stored_verification(self.path, self.solution):
            return render_report(self.solution, [verification_section(verification)])
        return render_report(self.solution)

    def _claim(self) -> None:
        check_destination(self.path)
        if not (self.path / state.INDEX).exists():
            (self.path / state.INDEX).parent.mkdir(parents=True, exist_ok=True)
            state.write_index(self.path, state.Index())

    def _store(self) -> None:
        self._state.write(self.solution)
        self._state.commit(self.solution.status)

    def _remove_views(self) -> None:
        for name in _VIEWS:
            (self.path / name).unlink(missing_ok=True)
        fields = self.path / "fields"
        for pattern in ("*", "fields/*", "state/*"):
            for entry in list(self.path.glob(pattern)):
                is_field = entry.parent == fields and _FIELD_FILE.fullmatch(entry.name)
                if is_field or DRAFT.fullmatch(entry.name):
                    entry.unlink()
        if fields.is_dir() and not fields.is_symlink() and not any(fields.iterdir()):
            fields.rmdir()

    def _write_tables(self, solution: Solution) -> None:
        start = monotonic()
        summary = tables.summarise(solution, self.records)
        if verification := stored_verification(self.path, solution):
            summary["verification"] = verification
        write_text(self.path / "history.csv", tables.csv_text(solution.history))
        write_text(self.path / "summary.json", json.dumps(summary, indent=2) + "\n")
        self._tables_due = start + (monotonic() - start) / _TABLES_SHARE
