"""The ground is defined once, and everything lies within it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fem.errors import Fault
from fem.model import polyline
from fem.model.limits import LENGTH_TOLERANCE
from fem.model.table import Faults
from fem.model.values import Point

if TYPE_CHECKING:
    from fem.model.model import Model


def check_needed(model: Model) -> Faults:
    ground = model.ground
    if model.mesh.file is not None:
        yield from _check_mesh_file(model)
        return
    if not ground.layers:
        remedy = 'List them from the top down: layers = [{material = "clay", thickness = 10}]'
        yield Fault("ground.layers", "is missing", remedy)
    if ground.extent is None and not model.is_unit_cell:
        remedy = 'Give [left, right], or set analysis.geometry = "unit-cell"'
        yield Fault("ground.extent", "is needed for a section", remedy)


def _check_mesh_file(model: Model) -> Faults:
    cause = "is not used with a mesh file"
    for key in ("extent", "surface", "layers"):
        if getattr(model.ground, key):
            yield Fault(f"ground.{key}", cause, "Remove it; the mesh gives the ground's shape")
    if model.embankment:
        yield Fault("embankment", cause, "Remove it, and map the fill's groups in mesh.lifts")
    if model.is_unit_cell:
        remedy = 'Remove it, or set analysis.geometry = "section"'
        yield Fault("mesh.file", "is not used by a unit cell", remedy)


def check_axis(model: Model) -> Faults:
    if model.is_axisymmetric and not model.is_unit_cell and model.ground.span[0] < 0:
        cause = "starts below 0, but x is the radius in axisymmetry"
        yield Fault("ground.extent", cause, "Start it at 0")


def check_grid(model: Model) -> Faults:
    if model.mesh.grid is None or model.is_unit_cell:
        return
    lines = [model.ground.surface_line(), *model.ground.layer_bottoms()]
    if any(abs(y - line[0][1]) > LENGTH_TOLERANCE for line in lines for _, y in line):
        remedy = "Remove it, so that the mesh follows the ground"
        yield Fault("mesh.grid", "needs level ground and level layers", remedy)


def check_embankment(model: Model) -> Faults:
    if model.embankment is None or model.ground.extent is None or model.is_unit_cell:
        return
    if not model.fill_outlines(model.embankment.resolved_height):
        cause = f"has no part above the ground within its extent, {list(model.ground.extent)}"
        yield Fault("embankment", cause, "Check the two: x is measured from the centre line")


def outside_ground(model: Model, key: str, extent: Point | None) -> Faults:
    """A fault if an extent reaches past that of a section."""
    ground = model.ground.extent
    if extent and ground and not model.is_unit_cell and not polyline.covers(ground, extent):
        cause = f"{list(extent)} reaches outside the ground, {list(ground)}"
        yield Fault(key, cause, "Give only the part within it, or widen ground.extent")


def check_vacuum_extent(model: Model) -> Faults:
    return outside_ground(model, "vacuum.extent", model.vacuum.extent)


def check_load(model: Model, index: int) -> Faults:
    load, key = model.loads[index], f"loads.{index}.extent"
    mapped = load.name in model.mesh.loads.values()
    if mapped and load.extent is not None:
        yield Fault(key, "is not used, since mesh.loads maps a group to the load", "Remove it")
    elif not mapped and load.extent is None and not model.is_unit_cell:
        yield Fault(key, "is missing", "Give [left, right]; surcharge loads the whole surface")
    yield from outside_ground(model, key, load.extent)


def check_monitor(model: Model, index: int) -> Faults:
    monitor, ground, key = model.monitors[index], model.ground, f"monitors.{index}"
    if monitor.is_mean or not ground.layers or not (ground.extent or model.is_unit_cell):
        return
    x = model.monitor_x(monitor)
    if not polyline.covers(ground.span, (x, x)):
        cause = f"{x:g} m is outside the ground, {list(ground.span)}"
        yield Fault(f"{key}.x", cause, "Move it inside, or widen ground.extent")
        return
    thickness = ground.level(x) - ground.base_level(x)
    if monitor.depth > thickness + LENGTH_TOLERANCE:
        cause = f"{monitor.depth:g} m is below the base, which is {thickness:g} m deep there"
        yield Fault(f"{key}.depth", cause, "Move it up, or add a layer")
    elif monitor.depth < 0 and -monitor.depth > _fill_thickness(model, x) + LENGTH_TOLERANCE:
        cause = f"{monitor.depth:g} m is above the ground, where no fill is placed"
        yield Fault(f"{key}.depth", cause, "Give depths below the ground as positive")


def _fill_thickness(model: Model, x: float) -> float:
    """The thickness of the highest fill that is placed at x."""
    top = model.embankment.top_line(model.ground) if model.embankment else ()
    if not top or not polyline.covers((top[0][0], top[-1][0]), (x, x)):
        return 0.0
    highest = model.fill_datum + max(model.fill_levels(), default=0.0)
    return min(polyline.height_at(top, x), highest) - model.ground.level(x)


def floats(model: Model, name: str) -> bool:
    """Whether a material is lighter than water and has a layer below the water table."""
    if model.materials[name].resolved_saturated_unit_weight >= model.analysis.water_unit_weight:
        return False
    ground = model.ground
    return any(
        layer.material == name and min(y for _, y in bottom) < -ground.water_table
        for layer, bottom in zip(ground.layers, ground.layer_bottoms(), strict=True)
    )


def check_buoyancy(model: Model, name: str) -> Faults:
    """Idealised tests use weightless soil, elastic or held down; those only get a warning."""
    material, ground = model.materials[name], model.ground
    held = ground.initial_surcharge > 0 or ground.pore_pressure is not None
    if floats(model, name) and material.model != "linear-elastic" and not held:
        key = "unit_weight" if material.saturated_unit_weight is None else "saturated_unit_weight"
        cause = "is less than that of water, so the soil would float"
        yield Fault(f"materials.{name}.{key}", cause, "Give the total unit weight in kN/m3")
