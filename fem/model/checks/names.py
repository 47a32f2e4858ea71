"""Names are used once, refer to something, and suit their use."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from fem.errors import Fault, InputError
from fem.model.faults import shown, suggestion
from fem.model.table import Check, Faults

if TYPE_CHECKING:
    from fem.model.model import Model


def reference_checks(model: Model) -> Iterator[Check]:
    """The checks of repeated names, and of the materials that layers and fills name."""
    for table in ("drains", "loads", "stages", "monitors"):
        yield partial(_check_unique, model, table)
    for owner, table in (("ground", "layers"), ("embankment", "fills")):
        for index, entry in enumerate(getattr(getattr(model, owner, None), table, ())):
            yield partial(_check_material, model, f"{owner}.{table}.{index}.material", entry)


def unknown_name(key: str, name: str, known: Collection[str | None], what: str) -> Faults:
    """A fault unless the name is among the known ones."""
    if name not in known:
        remedy = suggestion(name, [option for option in known if option is not None])
        yield Fault(key, f"no {what} is named {shown(name)}", remedy)


def _check_unique(model: Model, table: str) -> Faults:
    first: dict[str, int] = {}
    for index, entry in enumerate(getattr(model, table)):
        name = getattr(entry, "name", None)
        if name is not None and first.setdefault(name, index) != index:
            cause = f"{shown(name)} is already the name of {table}.{first[name]}"
            yield Fault(f"{table}.{index}.name", cause, "Give each its own name")


def _check_material(model: Model, key: str, entry: Any) -> Faults:
    return unknown_name(key, entry.material, model.materials, "material")


def check_fill_use(model: Model, name: str) -> Faults:
    mesh = model.mesh
    fills = [fill.material for fill in model.embankment.fills] if model.embankment else []
    if name in fills or any(mesh.materials.get(group, group) == name for group in mesh.lifts):
        yield from model.materials[name].faults_as_fill(name)


def check_ground_use(model: Model, name: str) -> Faults:
    # With lifts, only the mesh file can tell which of its materials are ground.
    mapped = not model.mesh.lifts and name in model.mesh.materials.values()
    if mapped or any(getattr(layer, "material", None) == name for layer in model.ground.layers):
        yield from model.materials[name].faults_as_ground(name)


def check_mesh_groups(model: Model) -> Faults:
    mesh = model.mesh
    for group, name in mesh.materials.items():
        yield from unknown_name(f"mesh.materials.{group}", name, model.materials, "material")
    for group, name in mesh.loads.items():
        loads = [load.name for load in model.loads]
        yield from unknown_name(f"mesh.loads.{group}", name, loads, "load")
    for group, name in mesh.drains.items():
        zones = [zone.name for zone in model.drains]
        yield from unknown_name(f"mesh.drains.{group}", name, zones, "zone of drains")
    for index, boundary in enumerate(mesh.boundaries):
        if boundary.stage is not None:
            stages = [stage.name for stage in model.stages]
            yield from unknown_name(
                f"mesh.boundaries.{index}.stage", boundary.stage, stages, "stage"
            )


def check_fit_keys(model: Model) -> Faults:
    for index, parameter in enumerate(model.fit.parameters if model.fit else ()):
        for key in parameter.resolved_keys:
            try:
                model.value(key)
            except InputError as error:
                for fault in error.faults:
                    yield Fault(f"fit.parameters.{index}", f"{key}: {fault.cause}", fault.remedy)
