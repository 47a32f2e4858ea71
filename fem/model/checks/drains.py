"""Drains and vacuum fit the ground and the kind of analysis."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from fem.errors import Fault
from fem.model import polyline
from fem.model.checks.geometry import outside_ground
from fem.model.limits import LENGTH_TOLERANCE, MAX_WALLS
from fem.model.table import Faults

if TYPE_CHECKING:
    from fem.model.model import Model


def check_method(model: Model, index: int) -> Faults:
    zone = model.drains[index]
    if zone.has_walls and model.is_axisymmetric and not model.is_unit_cell:
        cause = f'"{zone.method}" would make rings of the drains in an axisymmetric section'
        yield Fault(f"drains.{index}.method", cause, 'Set method = "smeared"')


def check_extent(model: Model, index: int) -> Faults:
    return outside_ground(model, f"drains.{index}.extent", model.drains[index].extent)


def check_depth(model: Model, index: int) -> Faults:
    zone, ground = model.drains[index], model.ground
    if not ground.layers or (model.is_unit_cell and not model.covers_centre(zone.extent)):
        return
    left, right = (ground.centre,) * 2 if model.is_unit_cell else zone.extent or ground.span
    thickness = ground.least_thickness(left, right)
    if zone.depth > thickness + LENGTH_TOLERANCE:
        cause = f"{zone.depth:g} m is below the base, which comes within {thickness:g} m"
        remedy = "Shorten the drains, split them into zones, or add a layer"
        yield Fault(f"drains.{index}.depth", cause, remedy)


def check_overlap(model: Model, index: int) -> Faults:
    zone = model.drains[index]
    for earlier, other in enumerate(model.drains[:index]):
        if model.mesh.file and not (zone.extent and other.extent):
            continue  # the file's groups say where they are
        lefts, rights = zip(
            *(z.extent or (-math.inf, math.inf) for z in (zone, other)), strict=True
        )
        shared = (max(lefts), min(rights))
        if shared[1] - shared[0] <= LENGTH_TOLERANCE:
            continue
        if model.is_unit_cell and model.covers_centre(shared):
            cause = f"overlaps drains.{earlier} at the centre line, but a unit cell has one drain"
            remedy = "Keep one zone there, or solve the section"
        elif not zone.method == other.method == "smeared":
            cause = f"overlaps drains.{earlier}"
            remedy = 'Give each zone its own extent, or set method = "smeared" on both'
        else:
            continue
        yield Fault(f"drains.{index}.extent", cause, remedy)
        return


def check_walls(model: Model, index: int) -> Faults:
    zone = model.drains[index]
    extent = model.drain_extent(zone)
    if extent and zone.has_walls and not model.is_unit_cell and not model.mesh.file:
        rows = (extent[1] - extent[0]) / (zone.spacing or zone.de)
        if rows > MAX_WALLS:
            cause = f"has about {rows:,.0f} rows of drains; the limit is {MAX_WALLS:,}"
            yield Fault(f"drains.{index}", cause, 'Check the spacing, or set method = "smeared"')


def check_vacuum(model: Model) -> Faults:
    first = next((index for index, stage in enumerate(model.stages) if stage.vacuum), None)
    if first is None:
        return
    zones = {index: zone for index, zone in enumerate(model.drains) if _under_vacuum(model, index)}
    if not zones and not model.vacuum.membrane:
        cause = "has nothing to act on, with no drains in its extent and no membrane"
        yield Fault(f"stages.{first}.vacuum", cause, "Add drains, or set vacuum.membrane = true")
    for index, zone in zones.items():
        open_top = model.vacuum.membrane and model.ground.top == "drained"
        if zone.method == "equivalent-kv" and not open_top:
            cause = '"equivalent-kv" has no drain heads, so suction must enter by the surface'
            remedy = 'Set vacuum.membrane = true and ground.top = "drained", or use "smeared"'
            yield Fault(f"drains.{index}.method", cause, remedy)


def _under_vacuum(model: Model, index: int) -> bool:
    if model.is_unit_cell:
        return index == model.cell_zone()
    zone, suction = model.drains[index].extent, model.vacuum.extent
    return not zone or not suction or max(zone[0], suction[0]) < min(zone[1], suction[1])


def check_monitor(model: Model, index: int) -> Faults:
    monitor = model.monitors[index]
    if monitor.quantity != "drain_pressure":
        return
    zones = [zone for zone in model.drains if zone.method != "equivalent-kv"]
    key = f"monitors.{index}"
    if not zones:
        cause = 'needs drains, by a method other than "equivalent-kv"'
        yield Fault(f"{key}.quantity", cause, "Remove the monitor, or use excess_pressure")
    elif not model.mesh.file:
        x = model.monitor_x(monitor)
        depths = [z.depth for z in zones if not z.extent or polyline.covers(z.extent, (x, x))]
        if not depths:
            yield Fault(f"{key}.x", f"there are no drains at x = {x:g}", "Move it among them")
        elif not 0 <= monitor.depth <= max(depths) + LENGTH_TOLERANCE:
            remedy = f"Give a depth from 0 to {max(depths):g} m"
            yield Fault(f"{key}.depth", "is beyond the ends of the drains", remedy)
