"""A study's folder. Like a run's, it must be new, empty or one of the same kind."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem.errors import Fault, InputError
from fem.output.atomic import DRAFT, write_text
from fem.output.folder import check_destination
from fem.output.state import INDEX
from fem.output.tables import csv_text

FORMAT = 1


class StudyFolder:
    """The folder of a study of some kind, which a marker in `state/` shows to be its own."""

    def __init__(self, path: Path | str, kind: str) -> None:
        """Refuse a folder that holds anything else. Changes nothing."""
        self.path, self.kind = Path(path), kind
        self.state = self.path / INDEX.parent
        self._marker = self.state / f"{kind}.json"
        if self._marker.is_file():
            return
        if other := next(self.state.glob("*.json"), None):
            owner = "run" if other.name == INDEX.name else other.stem
            cause = f"holds the results of a {owner}, not of a {kind}"
            raise InputError(Fault("", cause, "Name a new or empty folder"), file=self.path)
        check_destination(self.path)

    def marker(self) -> dict[str, Any] | None:
        """What `claim` stored; None in a new folder, and nothing if it is damaged."""
        if not self._marker.is_file():
            return None
        try:
            return dict(json.loads(self._marker.read_bytes()))
        except (ValueError, TypeError):
            return {}

    def claim(self, content: dict[str, Any], stale: tuple[str, ...]) -> None:
        """Mark the folder, and remove the named files of an earlier study."""
        self.state.mkdir(parents=True, exist_ok=True)
        self.remove(stale)
        write_json(self._marker, {"format": FORMAT, **content})

    def remove(self, names: tuple[str, ...]) -> None:
        """Remove files of ours, and the drafts that a kill has left."""
        drafts = [*self.path.glob(".*"), *self.state.glob("**/.*")]
        for path in [self.path / n for n in names] + [d for d in drafts if DRAFT.fullmatch(d.name)]:
            path.unlink(missing_ok=True)


def write_json(path: Path, content: dict[str, Any]) -> None:
    """Replace a file with strict JSON."""
    write_text(path, json.dumps(content, indent=2, allow_nan=False) + "\n")


def write_csv(path: Path, columns: dict[str, NDArray[Any]]) -> None:
    """Replace a file with a table in which NaN is a blank."""
    blank = np.array(None)
    cells = {
        name: np.where(np.isnan(column), blank, column) if column.dtype.kind == "f" else column
        for name, column in columns.items()
    }
    write_text(path, csv_text(cells))
