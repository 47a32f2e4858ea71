"""The quantities that a design is judged by, and the runs that measure them."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fem.analysis.solution import Solution
from fem.arrays import Floats
from fem.errors import Fault, InputError
from fem.model import Design, Model
from fem.model.checks.names import unknown_name
from fem.studies.design import schedule
from fem.studies.design.choices import Choice
from fem.studies.design.schedule import FailedRunError, study_of, wait_index

_HOLDS = (1e4, 1e7)  # days; in two parts, so that the first steps can still be cut short
_STILL = 1e-3  # of the settlement, the most that may come in the last half of the hold
_LEAST_SETTLEMENT = 1e-6  # m

LABELS = {
    "degree_of_consolidation": "Degree of consolidation",
    "residual_settlement": "Residual settlement (m)",
    "crest_level": "Crest level (m)",
}


@dataclass(frozen=True)
class Measured:
    """The target's quantity, and the settlements in m that it follows from."""

    achieved: float
    settlements: dict[str, float] = field(default_factory=dict)
    solution: Solution | None = None  # if the run was of the designed model itself


def margin(study: Design, achieved: float) -> float:
    """At least 0 where the target is met, on a scale that is nearly linear in what is varied."""
    target = study.target
    if study.residual_settlement is not None:
        return math.asinh(2) - math.asinh(2 * (achieved / target))
    if study.find in ("spacing", "depth"):
        exponents = [-math.log1p(-min(max(u, 1e-12), 1 - 1e-12)) for u in (achieved, target)]
        return math.log(exponents[0] / exponents[1])
    return achieved - target


def creeps(model: Model) -> list[str]:
    """The materials that creep."""
    return [name for name, spec in model.materials.items() if spec.resolved_mu_star]


def check(model: Model) -> None:
    """Refuse a target that the model cannot measure."""
    study, faults = study_of(model), list[Fault]()
    if study.monitor is not None:
        names = [m.name for m in model.monitors if m.quantity.endswith("settlement")]
        faults += unknown_name("design.monitor", study.monitor, names, "settlement monitor")
    if study.residual_settlement and not study.service_life and (names := creeps(model)):
        cause = f"is needed, since {names[0]} creeps and never stops settling"
        faults.append(Fault("design.service_life", cause, 'Give it, like "30 years"'))
    if faults:
        raise InputError(*faults)


def definition(model: Model) -> str:
    """The target's quantity in words, for a prepared model."""
    study, last = study_of(model), schedule.end_of_life(model)
    place = "of the original ground on the centre line"
    if study.monitor or model.is_unit_cell:
        place = f'at monitor "{study.monitor}"' if study.monitor else "of the cell's surface"
    creep = "Creep is included." if creeps(model) else "No material creeps."
    if study.crest_level is not None:
        stage = model.stages[-1].name
        when = (
            f"on day {last:g}, the end of the service life"
            if last
            else f'at the end of stage "{stage}"'
        )
        return (
            f"Crest level: the thickness of fill left in place, less the settlement {place} "
            f"{when}. The fill's own compression is not counted. {creep}"
        )
    if study.residual_settlement is not None:
        start, handover = f"day {study.deadline:g}", schedule.handover_index(model)
        if handover > wait_index(model):
            start = f'the end of stage "{model.stages[handover].name}", which follows {start},'
        end = f"day {last:g}, the end of the service life" if last else "the end of consolidation"
        return (
            f"Residual settlement: the settlement {place} from {start} to {end}, under the service "
            f"load. Any swelling in that time is subtracted. {creep}"
        )
    load = "the load that stands on that day"
    if study.find == "surcharge":
        load = "the service load, by the same stages with no surcharge"
    return (
        f"Degree of consolidation: the settlement {place} on day {study.deadline:g}, over the "
        f"final settlement under {load}. Both include the immediate settlement."
    ) + " Creep is left out of both, since with it no settlement is final." * bool(creeps(model))


def settlement(solution: Solution) -> Floats:
    """The history of the settlement that is judged."""
    name = study_of(solution.model).monitor
    return solution.history[name] if name else solution.overview["centre_settlement"]


class Gauge:
    """Measures the target's quantity by finite elements, for any value of a choice."""

    def __init__(self, choice: Choice) -> None:
        self.choice = choice

    def __call__(self, value: float) -> Measured:
        designed = self.choice.apply(value)
        study, model = study_of(designed), _trimmed(designed)
        if study.degree_of_consolidation is not None:
            return self._degree(_without_creep(model))
        is_held = study.residual_settlement is not None and not study.service_life
        solution = _held(model, len(model.stages)) if is_held else schedule.solve(model)
        history, last = settlement(solution), schedule.end_of_life(model)
        end = _on_day(solution, last) if last else float(history[-1])
        whole = solution if model == designed and not is_held else None
        if study.crest_level is not None:
            fill = model.stage_targets()[-1].fill_height
            return Measured(fill - end, {"at_end": end}, whole)
        start = _after(solution, schedule.handover_index(model))
        deadline = _after(solution, wait_index(model))
        parts = {"at_deadline": deadline, "at_handover": start, "at_end": end}
        return Measured(end - start, parts, whole)

    def _degree(self, model: Model) -> Measured:
        wait = wait_index(model)
        if study_of(model).find == "surcharge":
            final, solution = self._final_in_service, schedule.solve(model, wait + 1)
        else:
            solution = _held(model, wait + 1)
            final = float(settlement(solution)[-1])
        if final < _LEAST_SETTLEMENT:
            raise FailedRunError("the load causes no settlement, so no degree can be given")
        reached = _after(solution, wait)
        return Measured(reached / final, {"at_deadline": reached, "final": final})

    @cached_property
    def _final_in_service(self) -> float:
        model = _without_creep(_trimmed(self.choice.apply(0.0)))
        return float(settlement(_held(model, len(model.stages)))[-1])


def _trimmed(model: Model) -> Model:
    """Without the safety factors, which only the last run of a design needs."""
    stages = [schedule.edited(stage, safety=False) for stage in model.stages]
    return model.with_values({"stages": stages})


def _without_creep(model: Model) -> Model:
    keys = [f"materials.{name}.{key}" for name in creeps(model) for key in ("mu_star", "c_alpha")]
    return model.with_values(dict.fromkeys(["fit", *keys]))


def _held(model: Model, stage_count: int) -> Solution:
    """Solve the first stages, and hold their load until consolidation is over.

    Later stages stay in the model, since they shape the mesh and say when drains go in.
    """
    holds = [schedule.new_stage(model, f"hold for {days:g} days", days) for days in _HOLDS]
    stages = [*model.stages[:stage_count], *holds, *model.stages[stage_count:]]
    model = model.with_values({"stages": stages, "fit": None})
    solution = schedule.solve(model, stage_count + len(holds))
    history, last = settlement(solution), solution.history["time"][-1]
    if abs(history[-1] - _on_day(solution, last / 2)) > _STILL * np.abs(history).max() + 1e-9:
        raise FailedRunError(f"consolidation was not over after {last / 365:,.0f} years")
    return solution


def _after(solution: Solution, stage: int) -> float:
    return float(settlement(solution)[solution.end_rows[stage]])


def _on_day(solution: Solution, day: float) -> float:
    return float(np.interp(day, solution.history["time"], settlement(solution)))
