"""Copies of the mesh and readings files, so that a result folder is complete wherever it goes.

A copy is named by a digest, and so is never overwritten while a stored model points to it. A note
beside it says where it came from, since readings grow after a run.
"""

import hashlib
import os
import shutil
from pathlib import Path

from fem.model import Model
from fem.output.atomic import write_bytes

INPUTS = Path("state", "inputs")


def named_files(model: Model) -> dict[str, str]:
    """The files that a model names, by dotted key."""
    names = {"mesh.file": model.mesh.file} if model.mesh.file else {}
    for index, monitor in enumerate(model.monitors):
        if monitor.readings:
            names[f"monitors.{index}.readings.file"] = monitor.readings.file
    return names


def copy_inputs(model: Model, folder: Path) -> Model:
    """Copy the model's files into a result folder. Gives the model as it is to be saved there."""
    copies = {key: _copy(model.path(name), folder) for key, name in named_files(model).items()}
    return model.with_values(copies) if copies else model


def remove_other_inputs(saved: Model, folder: Path) -> None:
    """Remove the copies that the saved model does not name."""
    used = {Path(name).parent.name for name in named_files(saved).values()}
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
    data, origin = source.read_bytes(), os.fsencode(_relative(origin_of(source), folder))
    digest = hashlib.sha256(origin + data).hexdigest()[:12]
    copy = INPUTS / digest / source.name
    (folder / copy).parent.mkdir(parents=True, exist_ok=True)
    write_bytes(folder / copy, data)
    write_bytes(folder / INPUTS / f"{digest}.origin", origin)
    return copy.as_posix()


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
