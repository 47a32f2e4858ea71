"""What a design varies: the values that it may take, and the model that each one gives."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from fem.errors import Fault, InputError
from fem.model import Model, Stage, Targets
from fem.model.checks.names import unknown_name
from fem.model.values import Number
from fem.studies.design.schedule import (
    changes,
    edited,
    handover_index,
    study_of,
    wait_index,
    with_stages,
)

_MOST_VALUES = 100_000
_CLOSEST, _WIDEST = 0.5, 5.0  # m; of drains on a site
_NARROWEST_CREST = 1.0  # m


@dataclass(frozen=True)
class Choice:
    """One quantity, between `low` and `high` in steps of `resolution`."""

    name: str
    unit: str
    own: float  # the model's value
    low: float
    high: float
    resolution: float
    apply: Callable[[float], Model]
    more_is_cheaper: bool = False
    is_load: bool = False  # so a trial that fails has too much of it, and not too little

    def values(self) -> list[float]:
        """The ends of the range and the multiples of the resolution between, cheapest first."""
        first, last = math.ceil(self.low / self.resolution), math.floor(self.high / self.resolution)
        inner = (number * self.resolution for number in range(first, last + 1))
        values = {float(f"{value:.12g}") for value in (self.low, *inner, self.high)}
        return sorted(values, reverse=self.more_is_cheaper)

    def text(self, value: float) -> str:
        return f"{value:.6g} {self.unit}"


def choice_of(model: Model) -> Choice:
    """What a prepared model's [design] table asks for."""
    kinds = {"spacing": _spacing, "depth": _depth, "surcharge": _surcharge, "fill": _fill}
    study = study_of(model)
    choice = kinds[study.find](model)
    if study.resolution is not None:
        step = _read("resolution", study.resolution, Number(choice.unit, above=0))
        choice = replace(choice, resolution=step)
    if study.range is not None:
        low, high = (_read("range", end, Number(choice.unit, least=0)) for end in study.range)
        if low >= high:
            raise _refusal("range", f"{low:g} is not below {high:g}", "Give [lowest, highest]")
        for end in low, high:
            _check_end(choice, end)
        choice = replace(choice, low=low, high=high)
    if (choice.high - choice.low) / choice.resolution > _MOST_VALUES:
        cause = f"cuts the range into more than {_MOST_VALUES:,} values"
        raise _refusal("resolution", cause, "Give a coarser one")
    return choice


def _refusal(key: str, cause: str, remedy: str) -> InputError:
    return InputError(Fault(f"design.{key}", cause, remedy))


def _read(key: str, given: object, number: Number) -> float:
    try:
        return number.validate(given)
    except InputError as error:
        raise _refusal(key, error.faults[0].cause, error.faults[0].remedy) from None


def _check_end(choice: Choice, end: float) -> None:
    try:
        choice.apply(end)
    except InputError as error:
        fault = error.faults[0]
        cause = f"{choice.text(end)} is not possible ({fault.key}: {fault.cause})"
        raise _refusal("range", cause, "Narrow the range") from None


def _need_own_mesher(model: Model, what: str) -> None:
    if model.mesh.file:
        remedy = "Describe the ground by layers, or run a mesh for each value"
        raise _refusal("find", f"cannot change {what} in a mesh file", remedy)


# Drains


def _zone(model: Model) -> int:
    name, names = study_of(model).drains, [zone.name for zone in model.drains]
    if not model.drains:
        raise _refusal("find", "has no drains to vary", "Add [[drains]] with a first guess")
    if name is not None and (faults := list(unknown_name("design.drains", name, names, "zone"))):
        raise InputError(*faults)
    central = [i for i, zone in enumerate(model.drains) if model.covers_centre(zone.extent)]
    found = [names.index(name)] if name is not None else central or range(len(names))
    if len(found) > 1:
        raise _refusal("drains", "is needed, since several zones may be meant", "Name one")
    if model.is_unit_cell and found[0] not in central:
        raise _refusal("drains", "the zone lies outside the unit cell", "Solve the section")
    return found[0]


def _spacing(model: Model) -> Choice:
    index = _zone(model)
    zone = model.drains[index]
    key, own = ("spacing", zone.spacing) if zone.spacing else ("influence_diameter", zone.de)
    step = 10.0 ** min(-2, math.floor(math.log10(own / 50)))
    closest = max(1.2 * zone.ds * own / zone.de, min(_CLOSEST, own / 2))
    return Choice(
        name="drain spacing" if zone.spacing else "influence diameter",
        unit="m",
        own=own,
        low=math.ceil(closest / step - 1e-9) * step,
        high=max(_WIDEST, 2 * own),
        resolution=step,
        apply=lambda value: model.with_values({f"drains.{index}.{key}": value}),
        more_is_cheaper=True,
    )


def _depth(model: Model) -> Choice:
    _need_own_mesher(model, "the drains' depth")
    index, ground = _zone(model), model.ground
    zone = model.drains[index]
    left, right = (ground.centre,) * 2 if model.is_unit_cell else zone.extent or ground.span
    thickness = ground.least_thickness(left, right)
    step = 10.0 ** min(-1, math.floor(math.log10(thickness / 40)))

    def apply(depth: float) -> Model:
        kept = [m for m in model.monitors if m.quantity != "drain_pressure" or m.depth <= depth]
        return model.with_values({f"drains.{index}.depth": depth, "monitors": kept})

    low = math.ceil(thickness / 10 / step - 1e-9) * step
    return Choice("drain depth", "m", zone.depth, low, thickness, step, apply)


# Loads


def _surcharge(model: Model) -> Choice:
    """What the stages after the deadline take off: fill, or else one pressure."""
    wait = wait_index(model)
    held, *later = model.stage_targets()[wait : handover_index(model) + 1]
    keys = ["fill_height", "surcharge", *(f"loads.{load.name}" for load in model.loads)]
    lowest = {key: min(_target(one, key) for one in (held, *later)) for key in keys}
    key = next((key for key in keys if lowest[key] < _target(held, key)), None)
    if key is None:
        cause = f'no stage after "{model.stages[wait].name}" takes a surcharge off'
        remedy = "Add stages that place and remove a first guess of it, as fill or as a pressure"
        raise _refusal("find", cause, remedy)
    service, own = lowest[key], _target(held, key) - lowest[key]

    def apply(surcharge: float) -> Model:
        def scaled(value: float) -> float:
            return value if value <= service else service + (value - service) * surcharge / own

        last = next(i for i, one in enumerate(later, wait + 1) if _target(one, key) == service)
        stages = [_mapped(s, key, scaled) if i < last else s for i, s in enumerate(model.stages)]
        return _with_room(model, stages)

    if key != "fill_height":
        high = max(4 * own, 2 * service, 100.0)
        return Choice("surcharge", "kPa", own, 0.0, high, 1.0, apply, is_load=True)
    _need_own_mesher(model, "the fill's height")
    peak = max(one.fill_height for one in model.stage_targets()[: wait + 1]) - service
    room = math.floor((_highest_fill(model) - service) * own / peak / 0.05 + 1e-6) * 0.05
    high = max(own, min(max(2 * own, service), room))
    return Choice("surcharge height", "m", own, 0.0, high, 0.05, apply, is_load=True)


def _fill(model: Model) -> Choice:
    """The last fill height. Higher ones keep their margin over it, and lower lifts stay."""
    _need_own_mesher(model, "the fill's height")
    heights, level = [after.fill_height for _, after in changes(model)], study_of(model).target
    own = heights[-1]
    if not own:
        remedy = "Add [embankment], and a stage with a first guess of fill_height"
        raise _refusal("find", "the stages leave no fill in place", remedy)
    room = math.floor((_highest_fill(model) - max(heights) + own) * 100 + 1e-6) / 100
    if room <= level:
        cause = f"the outline has room for {room:g} m of fill, which cannot settle to {level:g} m"
        raise _refusal("crest_level", cause, "Widen or raise [embankment]")

    def apply(height: float) -> Model:
        def shifted(value: float) -> float:
            return value + height - own if value >= own else min(value, height)

        return _with_room(model, [_mapped(s, "fill_height", shifted) for s in model.stages])

    high = min(room, max(3 * level, level + 10))
    return Choice("fill thickness", "m", own, level, high, 0.01, apply, is_load=True)


def _target(targets: Targets, key: str) -> float:
    name = key.removeprefix("loads.")
    return targets.loads[name] if name != key else float(getattr(targets, key))


def _mapped(stage: Stage, key: str, change: Callable[[float], float]) -> Stage:
    """A stage with its target at a key changed, if it sets one."""
    name = key.removeprefix("loads.")
    if (value := stage.loads.get(name) if name != key else getattr(stage, key)) is None:
        return stage
    new: Any = round(change(value), 6)
    return edited(stage, **({"loads": stage.loads | {name: new}} if name != key else {key: new}))


def _highest_fill(model: Model) -> float:
    """Side slopes run on until the crest is too narrow to work on. A profile cannot grow."""
    bank = model.embankment
    assert bank is not None
    if bank.height is None:
        return bank.fill_tops[-1]
    spare = max((bank.crest_width or 0.0) - _NARROWEST_CREST, 0.0)
    return bank.height + (spare / (2 * bank.slope) if bank.slope else 10 * bank.height)


def _with_room(model: Model, stages: Iterable[Stage]) -> Model:
    """The model with these stages, its outline carried up to them with the same toe and slopes."""
    stages, bank = list(stages), model.embankment
    highest = max(stage.fill_height or 0.0 for stage in stages)
    outline: dict[str, float | None] = {}
    if bank and bank.height and highest > bank.fill_tops[-1]:
        outline[f"embankment.fills.{len(bank.fills) - 1}.top"] = None
    if bank and bank.height and highest > bank.height:
        width = (bank.crest_width or 0.0) - 2 * (bank.slope or 0.0) * (highest - bank.height)
        outline |= {"embankment.height": highest, "embankment.crest_width": round(width, 9)}
    return with_stages(model, stages, outline)
