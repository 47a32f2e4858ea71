"""Which stages of an earlier solution still hold for a model that may have been edited."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import takewhile
from typing import Any

import numpy as np

from fem.analysis.solution import Solution
from fem.errors import Fault, InputError
from fem.model import Model
from fem.model.keys import plain

# These change no computed value. A mesh file is judged by its mesh, not by its name.
_FREE_KEYS = (
    "format",
    "title",
    "start_date",
    "fit",
    "sweep",
    "design",
    "mesh.file",
    "output.residual_after",
)
_REMEDY = "Undo the change, or solve from the start without --resume"


@dataclass(frozen=True)
class Resumption:
    """How many stages to keep, and a sentence that tells the user."""

    count: int
    note: str


def plan(earlier: Solution, fresh: Solution) -> Resumption:
    """Keep the finished stages up to the first that was edited.

    Raises InputError, naming the keys, if the first stage or what all stages rest on has changed.
    """
    old, new = earlier.model, fresh.model
    finished = sum(stage.finished for stage in earlier.stages)
    if not finished:
        return Resumption(0, "No stage had finished, so solving from the start.")
    pairs = zip(old.stages, new.stages, strict=False)
    unedited = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
    count = min(finished, unedited)

    changed = [key for key in changed_keys(old, new, max(count, 1)) if key != "output.times"]
    same_mesh = _same_discretisation(earlier, fresh)
    if not (changed or same_mesh) and (old.mesh.file or new.mesh.file):
        changed = ["mesh.file"]
    if changed:
        faults = (Fault(key, "has changed since the stored run", _REMEDY) for key in changed)
        raise InputError(*faults, file=new.source)

    if not same_mesh:
        why = "The edited stages change the mesh"
        if old.stages == new.stages:
            why = "The stored run has another mesh"
        return Resumption(0, f"{why}, so solving from the start.")
    if _timing(old, count) != _timing(new, count):
        why = "The edited stages change when drains or boundaries act in the earlier ones"
        return Resumption(0, f"{why}, so solving from the start.")
    if old.stages != new.stages:
        count = min(count, _first_wait_for_edited_lift(old, unedited))
    count = min(count, _first_with_edited_times(earlier, new))
    return Resumption(count, _describe(new, count, finished))


def changed_keys(old: Model, new: Model, stages: int | None = None) -> list[str]:
    """The dotted keys that differ and bear on the solution, or on its first stages."""
    keys = _differences(_input(old, stages), _input(new, stages), "")
    return [key for key in keys if key not in _FREE_KEYS]


def _input(model: Model, stages: int | None) -> dict[str, Any]:
    data: dict[str, Any] = plain(model)
    data["stages"] = data["stages"][:stages]
    data["output"]["times"] = set(model.output.times)
    for monitor in data["monitors"]:
        monitor.pop("readings", None)
    return data


def _differences(old: Any, new: Any, key: str) -> Iterator[str]:
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, dict) and isinstance(new, dict) and key not in _FREE_KEYS:
        for name in old | new:
            inner = f"{key}.{name}" if key else name
            yield from _differences(old.get(name), new.get(name), inner)
    elif old != new:
        yield key


def _same_discretisation(earlier: Solution, fresh: Solution) -> bool:
    old, new = earlier.mesh, fresh.mesh
    return earlier.initial.pressure_unknowns.size == fresh.initial.pressure_unknowns.size and all(
        _equal(getattr(old, field.name), getattr(new, field.name)) for field in fields(new)
    )


def _equal(old: Any, new: Any) -> bool:
    if isinstance(new, dict):
        return old.keys() == new.keys() and all(_equal(old[key], new[key]) for key in new)
    return bool(np.array_equal(old, new))


def _timing(model: Model, count: int) -> list[int]:
    """The stage from which each zone of drains and each boundary acts; `count` for any later."""
    names = [stage.name for stage in model.stages]
    zones = [model.installing_stage(zone) or 0 for zone in range(len(model.drains))]
    boundaries = [names.index(one.stage) if one.stage else 0 for one in model.mesh.boundaries]
    return [min(stage, count) for stage in zones + boundaries]


def _first_wait_for_edited_lift(model: Model, unedited: int) -> int:
    """A wait for a safety factor looks ahead to the next rise in load, which may have changed."""
    targets = model.targets()
    rises = [index for index in range(unedited) if targets[index + 1].exceeds(targets[index])]
    for index in range(max(rises, default=0), unedited):
        if (until := model.stages[index].until) and until.safety_factor:
            return index
    return unedited


def _first_with_edited_times(earlier: Solution, new: Model) -> int:
    """Output times are steps, so they shape the whole of a stage, even one that ends early."""
    edited = set(earlier.model.output.times) ^ set(new.output.times)
    for index, (record, stage) in enumerate(zip(earlier.stages, new.stages, strict=False)):
        if any(record.start_time < day <= record.start_time + stage.duration for day in edited):
            return index
    return len(new.stages)


def _describe(model: Model, count: int, finished: int) -> str:
    if count == len(model.stages):
        return "Every stage is solved already."
    if not count:
        return "The edits affect the first stage, so solving from the start."
    why = ", which the edits affect" if count < finished else ""
    return (
        f"Keeping {count} of {len(model.stages)} stages, and going on with "
        f'"{model.stages[count].name}"{why}.'
    )
