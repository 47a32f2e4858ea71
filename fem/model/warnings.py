"""What is legal in a model but probably not meant."""

from collections.abc import Iterator
from typing import NamedTuple

from fem.errors import Fault
from fem.model.checks.geometry import floats
from fem.model.materials import HISTORY_KEYS, CamClaySpec, MohrCoulombSpec, Soil
from fem.model.model import Model
from fem.model.table import Faults, Table


class Slip(NamedTuple):
    """A key's values, strictly between `low` and `high`, that suggest a mistake."""

    key: str
    low: float
    high: float
    cause: str
    remedy: str


_ANY = float("inf")
_LEAST_PERMEABILITY = 5e-7  # m/day, or 6e-12 m/s: tighter than natural clay
_PER_SECOND = 'If it is in m/s, write "{} m/s"'
_SLIPS = (
    Slip("kh", 0, _LEAST_PERMEABILITY, "m/day is less than any clay lets through", _PER_SECOND),
    Slip("kv", 0, _LEAST_PERMEABILITY, "m/day is less than any clay lets through", _PER_SECOND),
    Slip("young", 0, 200, "kPa is very soft even for peat", 'If it is in MPa, write "{} MPa"'),
    Slip("young", 1e6, _ANY, "kPa is as stiff as rock", 'If it is in Pa, write "{} Pa"'),
    Slip("cohesion", 2000, _ANY, "kPa is as strong as rock", 'If it is in Pa, write "{} Pa"'),
    Slip("unit_weight", 0.8, 2.6, "kN/m3 looks like a density", "Multiply t/m3 by 9.81"),
    Slip("unit_weight", 30, _ANY, "kN/m3 is heavier than soil", "Multiply lb/ft3 by 0.157"),
    Slip("water_unit_weight", 0, 9, "kN/m3 is light for water", "Fresh water has 9.81"),
    Slip("water_unit_weight", 13, _ANY, "kN/m3 is heavy for water", "Fresh water has 9.81"),
    Slip("friction_angle", 0.1, 1, "degrees is very low", 'If it is in radians, write "{} rad"'),
    Slip("friction_angle", 55, _ANY, "degrees is higher than soils have", "Check it"),
    Slip("lambda_star", 0.5, _ANY, "is more than peat has", "If it is Cc, give it as cc"),
    Slip("slope", 0, 1, "is steeper than 45 degrees", "Give horizontal over vertical"),
    Slip("spacing", 10, _ANY, "m is very wide for drains", 'If it is in cm, write "{} cm"'),
    Slip(
        "discharge_capacity",
        9.9,
        1e4,  # beyond this it stands for no well resistance
        "m3/day is more than a band drain carries",
        'If it is in m3/year, write "{} m3/year"',
    ),
    Slip(
        "discharge_capacity",
        0,
        3e-4,
        "m3/day is almost no flow",
        'If it is in m3/s, write "{} m3/s"',
    ),
)


def model_warnings(model: Model) -> list[str]:
    """Likely unit slips, and input that will have no effect. Each starts with its key."""
    finders = _slips, _materials, _unused, _embankment, _cell, _vacuum, _monitors, _times, _encoding
    return [str(fault) for find in finders for fault in find(model)]


def _tables(model: Model) -> Iterator[tuple[str, Table]]:
    yield "analysis", model.analysis
    yield from ((f"materials.{name}", soil) for name, soil in model.materials.items())
    yield from ((f"drains.{index}", zone) for index, zone in enumerate(model.drains))
    if model.embankment:
        yield "embankment", model.embankment


def _slips(model: Model) -> Faults:
    for prefix, table in _tables(model):
        for slip in _SLIPS:
            value = getattr(table, slip.key, None)
            if value is None or not slip.low < value < slip.high:
                continue
            if slip.key == "kv" and isinstance(table, Soil) and _flow_is_radial(table):
                continue
            cause, remedy = f"{value:g} {slip.cause}", slip.remedy.format(f"{value:g}")
            yield Fault(f"{prefix}.{slip.key}", cause, remedy)


def _flow_is_radial(soil: Soil) -> bool:
    """Whether kv is so far below kh, beyond the 86,400 of a slip, that it is switched off."""
    return bool(soil.kh and soil.kv and soil.kh > 9e5 * soil.kv)


def _materials(model: Model) -> Faults:
    smeared = any(zone.smear_diameter or zone.mandrel_diameter for zone in model.drains)
    for name, soil in model.materials.items():
        key = f"materials.{name}"
        if floats(model, name):
            cause = "is lighter than water, so effective stress falls with depth"
            yield Fault(key, cause, "Give the total unit weight in kN/m3")
        if (soil.smear_ratio or 1) > 1 and model.drains and not smeared:
            remedy = "Give the drains a smear_diameter or mandrel_diameter"
            yield Fault(f"{key}.smear_ratio", "has no smear zone to act on", remedy)
        if isinstance(soil, CamClaySpec) and soil.resolved_lambda < 2 * soil.resolved_kappa:
            cause = "has lambda below twice kappa, so it can snap back when it softens"
            yield Fault(key, cause, "Check both; lambda is usually 3 to 10 times kappa")
        if isinstance(soil, MohrCoulombSpec) and soil.k0 is not None:
            for history in (k for k in HISTORY_KEYS if getattr(soil, k) is not None):
                cause = "has no effect on Mohr-Coulomb soil whose k0 is given"
                yield Fault(f"{key}.{history}", cause, "Remove one of the two")


def _unused(model: Model) -> Faults:
    used = {layer.material for layer in model.ground.layers}
    used.update(fill.material for fill in (model.embankment.fills if model.embankment else ()))
    for name in model.materials:
        if name not in used and not model.mesh.file:
            yield Fault(f"materials.{name}", "is in no layer or fill", "Use it or remove it")
    for index, load in enumerate(model.loads):
        if not any(load.name in stage.loads for stage in model.stages):
            yield Fault(f"loads.{index}", "is never applied", "Give it a value in a stage's loads")
    if model.embankment and not model.fill_levels():
        yield Fault("embankment", "is never built", "Give a stage a fill_height")
    if model.vacuum != type(model.vacuum)() and not any(stage.vacuum for stage in model.stages):
        yield Fault("vacuum", "is never applied", "Give a stage a vacuum")


def _embankment(model: Model) -> Faults:
    if model.embankment is None or model.is_unit_cell:
        return
    ground, top = model.ground, model.embankment.top_line(model.ground)
    for line, edge in zip((top, top[::-1]), ground.span, strict=True):
        (x, y), inner_y = line[0], line[1][1]
        if y - ground.level(x) < 1e-6:
            continue
        if x != edge and model.embankment.profile:
            cause = f"ends in a vertical face at x = {x:g}"
            yield Fault("embankment.profile", cause, "Continue it down to the ground")
        elif x == edge != 0 and y < inner_y:
            cause = f"cuts the embankment's slope at x = {x:g}, where a side then supports it"
            yield Fault("ground.extent", cause, "Widen it to well beyond the toe")


def _cell(model: Model) -> Faults:
    if not model.is_unit_cell:
        return
    cause, remedy = "misses the centre line, so the unit cell leaves it out", "Solve the section"
    for index, zone in enumerate(model.drains):
        if model.cell_zone() is None:
            yield Fault(f"drains.{index}.extent", cause, remedy)
        elif index != model.cell_zone() and model.covers_centre(zone.extent):
            taken = f"also touches the centre line, but the cell takes drains.{model.cell_zone()}"
            yield Fault(f"drains.{index}.extent", taken, remedy)
    for index, load in enumerate(model.loads):
        if not model.covers_centre(load.extent):
            yield Fault(f"loads.{index}.extent", cause, remedy)
    if not model.covers_centre(model.vacuum.extent):
        yield Fault("vacuum.extent", cause, remedy)


def _vacuum(model: Model) -> Faults:
    suctions = [targets.vacuum for targets in model.targets()[1:]]
    for index, (stage, suction) in enumerate(zip(model.stages, suctions, strict=True)):
        if suction and stage.until and stage.until.max_excess_pressure:
            cause = "is met under vacuum long before the suction has done its work"
            key = f"stages.{index}.until.max_excess_pressure"
            yield Fault(key, cause, "To wait for consolidation, use degree_of_consolidation")
    if any(suctions) and model.vacuum.membrane and not (model.vacuum.extent or model.is_unit_cell):
        yield from _membrane_without_drains(model, next(i for i, s in enumerate(suctions) if s))


def _membrane_without_drains(model: Model, stage: int) -> Faults:
    """The default extent spans all zones, with the gaps between them and those yet to come."""
    zones = [z for i, z in enumerate(model.drains) if (model.installing_stage(i) or 0) <= stage]
    span, extents = model.vacuum_extent(), sorted(zone.extent for zone in zones if zone.extent)
    if span is None or not zones or len(extents) < len(zones):
        return
    reached = span[0]
    for left, right in [*extents, (span[1], span[1])]:
        if left > reached:
            cause = (
                f"is not given, so the membrane also covers x = {reached:g} to {left:g}, where no "
                "drains stand when the pumps start"
            )
            yield Fault("vacuum.extent", cause, "Give it")
        reached = max(reached, right)


def _monitors(model: Model) -> Faults:
    for index, monitor in enumerate(model.monitors):
        if monitor.is_mean and (monitor.x or monitor.depth):
            cause = f"{monitor.quantity} is an average, so its x and depth are not used"
            yield Fault(f"monitors.{index}", cause, "Remove them")


def _times(model: Model) -> Faults:
    end = sum(stage.duration for stage in model.stages)
    residual = model.output.residual_after or 0.0
    for key, day in (("times", max(model.output.times, default=0)), ("residual_after", residual)):
        if day > end * (1 + 1e-9):
            cause = f"day {day:g} is after the last stage, which ends by day {end:g}"
            yield Fault(f"output.{key}", cause, "Lengthen the last stage to reach it")


def _encoding(model: Model) -> Faults:
    names = [model.title, *model.materials]
    names += [entry.name for entry in model.stages] + [entry.name for entry in model.monitors]
    doubtful = next((name for name in names if not name.isascii()), None)
    if model._encoding_guess and doubtful:
        cause = (
            f'The file is not UTF-8 and was read as {model._encoding_guess}, giving "{doubtful}"'
        )
        yield Fault("", cause, "If that is wrong, save it as UTF-8")
