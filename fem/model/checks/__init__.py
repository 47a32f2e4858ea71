"""The checks that relate the tables of a model to one another."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from fem.model.checks import drains, geometry, names, stages
from fem.model.table import Check, Faults

if TYPE_CHECKING:
    from fem.model.model import Model

_OF_THE_WHOLE = (
    geometry.check_needed,
    geometry.check_axis,
    geometry.check_grid,
    geometry.check_embankment,
    geometry.check_vacuum_extent,
    names.check_mesh_groups,
    names.check_fit_keys,
    stages.check_total_steps,
    drains.check_vacuum,
)
_OF_EACH_ENTRY: dict[str, tuple[Callable[[Model, Any], Faults], ...]] = {
    "materials": (names.check_fill_use, names.check_ground_use, geometry.check_buoyancy),
    "drains": (
        drains.check_method,
        drains.check_extent,
        drains.check_depth,
        drains.check_overlap,
        drains.check_walls,
    ),
    "loads": (geometry.check_load,),
    "stages": (
        stages.check_fill_height,
        stages.check_loads,
        stages.check_installation,
        stages.check_until,
    ),
    "monitors": (geometry.check_monitor, drains.check_monitor),
}


def model_checks(model: Model) -> Iterator[Check]:
    """Every check, one entry at a time so that a faulty entry does not hide the others."""
    for check in _OF_THE_WHOLE:
        yield partial(check, model)
    yield from names.reference_checks(model)
    for table, checks in _OF_EACH_ENTRY.items():
        entries = getattr(model, table, [])
        for entry in entries if isinstance(entries, dict) else range(len(entries)):
            yield from (partial(check, model, entry) for check in checks)
