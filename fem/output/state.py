"""The stored state in a result folder's `state/`, from which the whole solution comes back.

Each run writes into a directory of its own, one file for each stage. Nothing counts until the
small index names it, so one rename takes the folder from one consistent state to the next.
"""

import json
import re
import shutil
import tomllib
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from fem.analysis.solution import UNFINISHED, Solution, StageRecord
from fem.arrays import Floats
from fem.errors import Fault, InputError
from fem.model import Model
from fem.output.archive import read_archive, write_archive
from fem.output.atomic import write_text

FORMAT = 1
INDEX = Path("state", "wickfem.json")

_STORED_APART = ("model", "stages", "status", "history", "overview")
_DAMAGE = (FileNotFoundError, BadZipFile, EOFError, ValueError, LookupError, TypeError)


@dataclass(frozen=True)
class Index:
    """What counts of the files in `state/`."""

    format: int = FORMAT
    run: int = 0  # 0 while the folder is claimed but holds nothing
    stages: int = 0
    status: str = UNFINISHED


@dataclass(frozen=True)
class _Piece:
    """A stage with its rows. The piece before the first stage has the row of time zero."""

    record: StageRecord | None
    history: dict[str, NDArray[Any]]
    overview: dict[str, Floats]


class StateWriter:
    """Stores one solution as it grows, beside what the folder held before."""

    def __init__(self, folder: Path, model_text: str) -> None:
        self.folder = folder
        self._run = read_index(folder).run + 1
        self._directory = _directory(folder, self._run)
        self._pieces = self._rows = 0
        shutil.rmtree(self._directory, ignore_errors=True)  # left by a run that never counted
        self._directory.mkdir()
        write_text(self._directory / "model.toml", model_text)

    def write(self, solution: Solution) -> None:
        """Write the stages that are new. They count from the next `commit`."""
        # The initial state changes when uneven ground reaches equilibrium, before the first stage.
        if self._pieces <= 1 or solution.status != UNFINISHED:
            names = (field.name for field in fields(solution) if field.name not in _STORED_APART)
            setup = {name: getattr(solution, name) for name in names}
            write_archive(self._directory / "setup.npz", setup)
        for number in range(self._pieces, len(solution.stages) + 1):
            record = solution.stages[number - 1] if number else None
            rows = slice(self._rows, self._rows + (record.steps if record else 1))
            history, overview = (
                {name: column[rows] for name, column in table.items()}
                for table in (solution.history, solution.overview)
            )
            write_archive(_piece_path(self._directory, number), _Piece(record, history, overview))
            self._pieces, self._rows = number + 1, rows.stop

    def commit(self, status: str) -> None:
        """Make what has been written the folder's state."""
        write_index(self.folder, Index(FORMAT, self._run, self._pieces - 1, status))

    def remove_other_runs(self) -> None:
        """Free the space of what no longer counts."""
        for entry in self._directory.parent.iterdir():
            if re.fullmatch(r"run-\d+", entry.name) and entry != self._directory:
                shutil.rmtree(entry)


def write_index(folder: Path, index: Index) -> None:
    """Replace the index, which also marks the folder as a result folder."""
    write_text(folder / INDEX, json.dumps(asdict(index), indent=2) + "\n")


def read_index(folder: Path) -> Index:
    """Read the index, and refuse a folder that this version cannot read."""
    if not (folder / INDEX).is_file():
        cause = "is not a result folder" if folder.exists() else "does not exist"
        raise InputError(Fault("", cause, "Name the folder that `wickfem run` wrote"), file=folder)
    try:
        data = json.loads((folder / INDEX).read_bytes())
        if data["format"] <= FORMAT:
            return Index(data["format"], int(data["run"]), int(data["stages"]), data["status"])
    except _DAMAGE as error:
        raise _damaged(folder, error) from error
    cause = f"{data['format']} is newer than this wickfem, which reads format {FORMAT}"
    raise InputError(Fault("format", cause, "Upgrade wickfem"), file=folder)


def holds_state(folder: Path) -> bool:
    """Whether a run has stored anything there."""
    return (folder / INDEX).is_file() and read_index(folder).run > 0


def read_state(folder: Path) -> Solution:
    """The solution as far as it was stored."""
    index = read_index(folder)
    if not index.run:
        raise InputError(Fault("", "holds no results yet", "Run the model again"), file=folder)
    directory = _directory(folder, index.run)
    try:
        model = Model(**tomllib.loads((directory / "model.toml").read_text("utf-8")))
        model._source = folder.absolute() / "model.toml"
        pieces = [read_archive(_piece_path(directory, n), _Piece) for n in range(index.stages + 1)]
        solution = read_archive(
            directory / "setup.npz",
            Solution,
            model=model,
            history=_joined([piece.history for piece in pieces]),
            overview=_joined([piece.overview for piece in pieces]),
        )
    except _DAMAGE as error:
        raise _damaged(folder, error) from error
    stages = [piece.record for piece in pieces if piece.record]
    return replace(solution, stages=stages, status=index.status)


def _joined(tables: list[dict[str, NDArray[Any]]]) -> dict[str, NDArray[Any]]:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def _directory(folder: Path, run: int) -> Path:
    return folder / INDEX.parent / f"run-{run}"


def _piece_path(directory: Path, number: int) -> Path:
    return directory / f"stage-{number:04d}.npz"


def _damaged(folder: Path, error: Exception) -> InputError:
    remedy = "Restore it from a backup, or solve its model.toml into another folder"
    return InputError(Fault("state", f"is damaged ({error})", remedy), file=folder)
