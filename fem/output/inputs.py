"""Copies of the mesh and readings files, so that a result folder is complete wherever it goes.

A copy is named by a digest, and so is never overwritten while a stored model points to it. A note
beside it says where it came from, since readings grow after a run.
"""

import hashlib
import os
import shutil
from pathlib import Path

from fem.model import Model
from fem.model.writing import relative_path
from fem.output.atomic import write_bytes

INPUTS = Path("state", "inputs")


def copy_inputs(model: Model, folder: Path) -> Model:
    """Copy the model's files into a result folder. Gives the model as it is to be saved there."""
    copies = {key: _copy(model.path(name), folder) for key, name in model.files().items()}
    return model.with_values(copies) if copies else model


def remove_other_inputs(saved: Model, folder: Path) -> None:
    """Remove the copies that the saved model does not name."""
    used = {Path(name).parent.name for name in saved.files().values()}
    for entry in (folder / INPUTS).glob("*"):
        if entry.stem not in used:
            shutil.rmtree(entry) if entry.is_dir() else entry.unlink()


def origin_of(path: Path) -> Path:
    """Where a copy came from. Any other file is its own origin."""
    note = path.parent.parent / f"{path.parent.name}.origin"
    if note.parent.parts[-2:] != INPUTS.parts or not note.is_file():
        return path
    return (note.parents[2] / os.fsdecode(note.read_bytes())).resolve()


def _copy(source: Path, folder: Path) -> str:
    data, origin = source.read_bytes(), os.fsencode(relative_path(origin_of(source), folder))
    digest = hashlib.sha256(origin + data).hexdigest()[:12]
    copy = INPUTS / digest / source.name
    (folder / copy).parent.mkdir(parents=True, exist_ok=True)
    write_bytes(folder / copy, data)
    write_bytes(folder / INPUTS / f"{digest}.origin", origin)
    return copy.as_posix()
