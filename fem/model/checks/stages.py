"""The stages ask for what the model has."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fem.errors import Fault
from fem.model.checks.names import unknown_name
from fem.model.limits import LENGTH_TOLERANCE, MAX_STEPS
from fem.model.table import Faults

if TYPE_CHECKING:
    from fem.model.model import Model


def check_total_steps(model: Model) -> Faults:
    steps = [stage.steps or 0 for stage in model.stages]
    if sum(steps) > MAX_STEPS:
        cause = f"the stages force {sum(steps):,} steps in all; the limit is {MAX_STEPS:,}"
        remedy = "Leave steps out, so that they are chosen to suit"
        yield Fault(f"stages.{steps.index(max(steps))}.steps", cause, remedy)


def check_fill_height(model: Model, index: int) -> Faults:
    target, key = model.stages[index].fill_height, f"stages.{index}.fill_height"
    if not target:
        return
    table = "mesh.lifts" if model.mesh.file else "[embankment]"
    lifts = model.mesh.lifts.values()
    full = model.embankment.resolved_height if model.embankment else max(lifts, default=None)
    if full is None:
        yield Fault(key, "has no fill to raise", f"Add {table}, or use surcharge")
    elif target > full + LENGTH_TOLERANCE:
        cause = f"{target:g} m is above the full height of {full:g} m"
        yield Fault(key, cause, f"Lower it, or raise {table} to include any surcharge fill")
    elif model.embankment and target > (top := model.embankment.fill_tops[-1]) + LENGTH_TOLERANCE:
        cause = f"{target:g} m is above the last of embankment.fills, whose top is at {top:g} m"
        yield Fault(key, cause, "Leave that top out, so that the fill reaches the crest")


def check_loads(model: Model, index: int) -> Faults:
    for name in model.stages[index].loads:
        known = [load.name for load in model.loads]
        yield from unknown_name(f"stages.{index}.loads.{name}", name, known, "load")


def check_installation(model: Model, index: int) -> Faults:
    stage, key = model.stages[index], f"stages.{index}.install_drains"
    if stage.install_drains is True and not model.drains:
        yield Fault(key, "has no drains to install", "Add [[drains]], or remove it")
    for name in stage.install_drains if isinstance(stage.install_drains, list) else ():
        yield from unknown_name(key, name, [zone.name for zone in model.drains], "zone of drains")
    for zone in model.zones_installed_by(stage):
        if (first := model.installing_stage(zone)) != index:
            cause = f"drains.{zone} is already installed by stages.{first}"
            yield Fault(key, cause, "Name the zones, and install each once")
            return


def check_until(model: Model, index: int) -> Faults:
    until, key = model.stages[index].until, f"stages.{index}.until"
    if until is None:
        return
    targets = model.targets()
    if targets[index] != targets[index + 1] or _moves_a_boundary(model, index):
        cause = "cannot end a stage that changes a target"
        yield Fault(key, cause, "Reach the target in one stage, and wait in the next")
    later = range(index + 1, len(model.stages))
    if until.safety_factor and not any(targets[i + 1].exceeds(targets[i]) for i in later):
        cause = "judges the next rise in load, but no later stage has one"
        yield Fault(f"{key}.safety_factor", cause, "Add the next lift, or use safety = true")


def _moves_a_boundary(model: Model, index: int) -> bool:
    return any(
        (boundary.ux or boundary.uy or boundary.excess_pressure)
        and (boundary.stage or model.stages[0].name) == model.stages[index].name
        for boundary in model.mesh.boundaries
    )
