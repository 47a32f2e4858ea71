"""Fitting a model's stages to a deadline, and solving them so that one wait ends on it."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, count, pairwise
from typing import Any

from fem.analysis.run import Analysis, Progress
from fem.analysis.solution import Solution
from fem.errors import Fault, InputError
from fem.model import Design, Model, Stage, Targets
from fem.model.checks.names import unknown_name


class FailedRunError(Exception):
    """A trial has no answer. The message says why."""


def study_of(model: Model) -> Design:
    """The model's [design] table."""
    if model.design is None:
        remedy = "Add a [design] table, or give --find, --deadline and --degree or --residual"
        raise InputError(Fault("design", "is missing", remedy), file=model.source)
    return model.design


def changes(model: Model) -> list[tuple[Targets, Targets]]:
    """The targets before and after each stage."""
    return list(pairwise(model.targets()))


def unloads(before: Targets, after: Targets) -> bool:
    """Whether fill, a load or suction is taken off."""
    return before.exceeds(after) or before.vacuum > after.vacuum


def wait_index(model: Model) -> int:
    """In a prepared model, the stage that ends on the deadline; without one, the last stage."""
    names = [stage.name for stage in model.stages]
    return names.index(study_of(model).wait or names[-1])


def handover_index(model: Model) -> int:
    """The last stage after the deadline that unloads, or else the wait itself."""
    wait = wait_index(model)
    return max([wait, *(i for i, change in enumerate(changes(model)) if unloads(*change))])


def end_of_life(model: Model) -> float | None:
    """The day on which the service life ends, if a deadline fixes it."""
    study = study_of(model)
    return study.deadline + study.service_life if study.deadline and study.service_life else None


def new_stage(model: Model, name: str, duration: float) -> Stage:
    """A wait, with a name that the model does not use."""
    names = (name if number == 1 else f"{name} {number}" for number in count(1))
    used = {stage.name for stage in model.stages}
    return Stage(name=next(name for name in names if name not in used), duration=duration)


def edited(stage: Stage, **values: Any) -> Stage:
    """A copy with other values. It is validated when it goes into a model."""
    return stage.model_copy(update=values)


def with_stages(model: Model, stages: Sequence[Stage], others: Mapping[str, Any] = {}) -> Model:
    """The model with other stages. A wait for a lift that is no longer there takes no time."""
    targets = list(accumulate(stages, Targets.after, initial=model.initial_targets()))
    rises = [i for i, (before, after) in enumerate(pairwise(targets)) if after.exceeds(before)]
    stages = [
        edited(stage, until=None, duration=0.0)
        if stage.until and stage.until.safety_factor and index >= max(rises, default=0)
        else stage
        for index, stage in enumerate(stages)
    ]
    return model.with_values({"stages": stages, **others})


def prepared(model: Model) -> Model:
    """The model with a named wait that ends on the deadline, and with its service life."""
    study, stages = study_of(model), list(model.stages)
    if study.deadline is None:
        if study.service_life:
            stages.append(new_stage(model, "service", study.service_life))
        return with_stages(model, stages)

    index = _named_wait(model, study.wait) if study.wait else _usual_wait(model)
    if not _is_wait(model, index):
        stages.insert(index, new_stage(model, "preload", 1))
    start = _least_time(stages[:index])
    if start >= study.deadline:
        cause = (
            f'the stages before "{stages[index].name}" take {start:g} days, which leaves no wait'
        )
        remedy = "Give a later day, shorten them, or name an earlier stage in design.wait"
        raise InputError(Fault("design.deadline", cause, remedy), file=model.source)
    stages[index] = edited(stages[index], until=None, duration=study.deadline - start)
    model = with_stages(model, stages, {"design.wait": stages[index].name})
    return _with_service(model, study.service_life) if study.service_life else model


def _is_wait(model: Model, index: int) -> bool:
    return index < len(model.stages) and changes(model)[index][0] == changes(model)[index][1]


def _least_time(stages: Sequence[Stage]) -> float:
    return sum(stage.duration for stage in stages if stage.until is None)


def _named_wait(model: Model, name: str) -> int:
    names = [stage.name for stage in model.stages]
    faults = list(unknown_name("design.wait", name, names, "stage"))
    if not faults and not _is_wait(model, names.index(name)):
        faults.append(Fault("design.wait", "changes the load", "Name a stage that only waits"))
    if faults:
        raise InputError(*faults, file=model.source)
    return names.index(name)


def _usual_wait(model: Model) -> int:
    """Where the wait is or belongs: before the surcharge comes off, or after the last lift."""
    steps = changes(model)
    lifts = [i for i, (old, new) in enumerate(steps) if new.fill_height > old.fill_height]
    rises = [i for i, (old, new) in enumerate(steps) if unloads(new, old)]
    if not rises:
        cause, remedy = "apply no fill, load or vacuum", "Add the stage that loads the ground"
        raise InputError(Fault("stages", cause, remedy), file=model.source)
    after = lifts[-1] if lifts else rises[0]
    removal = next((i for i in range(after, len(steps)) if unloads(*steps[i])), None)
    if removal is not None:
        return removal - _is_wait(model, removal - 1)
    suction = [i for i, (old, new) in enumerate(steps) if new.vacuum > old.vacuum]
    installing = [model.installing_stage(zone) or 0 for zone in range(len(model.drains))]
    first = max((lifts or rises)[-1], *suction, *installing, 0)
    return next((i for i in range(first, len(steps)) if _is_wait(model, i)), len(steps))


def _with_service(model: Model, life: float) -> Model:
    """Make the last stage a wait that ends with the service life, unless others outlast it."""
    stages, wait, handover = list(model.stages), wait_index(model), handover_index(model)
    if sum(stage.duration for stage in stages[wait + 1 : handover + 1]) >= life:
        cause = f'ends before stage "{stages[handover].name}" has taken its load off'
        remedy = 'Give it with its unit, like "30 years"'
        raise InputError(Fault("design.service_life", cause, remedy), file=model.source)
    is_spare = len(stages) - 1 > wait and _is_wait(model, len(stages) - 1) and not stages[-1].until
    last = stages.pop() if is_spare else new_stage(model, "service", life)
    left = life - _least_time(stages[wait + 1 :])
    if left <= 0 or any(stage.until for stage in stages[wait + 1 :]):  # no stage ends on that day
        days = {*model.output.times, end_of_life(model) or life}
        model = model.with_values({"output.times": sorted(days)})
    return with_stages(model, [*stages, edited(last, duration=left)]) if left > 0 else model


def solve(model: Model, stage_count: int | None = None) -> Solution:
    """Solve a prepared model, or its first stages. The solution's model has the wait's length.

    Raises FailedRunError if the ground fails, a lift is unsafe or the building passes the deadline.
    """
    deadline, wait, analysis = study_of(model).deadline, wait_index(model), Analysis(model)
    if deadline is not None and any(stage.until for stage in model.stages[:wait]):
        built = _advance(analysis, wait, deadline)
        length = round(deadline - built.stages[-1].end_time, 9)
        analysis = Analysis(model.with_values({f"stages.{wait}.duration": length}))
        analysis.take_over(built, wait)
    return _advance(analysis, stage_count or len(model.stages), None)


def _advance(analysis: Analysis, stage_count: int, last_day: float | None) -> Solution:
    def check_time(step: Progress) -> None:
        if last_day is not None and step.time >= last_day:
            raise FailedRunError(f'the deadline passed during stage "{step.stage_name}"')

    def is_far_enough(solution: Solution) -> bool:
        record, stage = solution.stages[-1], solution.model.stages[len(solution.stages) - 1]
        factor = stage.until.safety_factor if stage.until else None
        if factor and record.end_time - record.start_time >= stage.duration * (1 - 1e-9):
            cause = f'stage "{stage.name}" did not reach a safety factor of {factor:g}'
            raise FailedRunError(f"{cause} for the next lift in {stage.duration:g} days")
        return len(solution.stages) == stage_count

    solution = analysis.run(check_time, is_far_enough)
    if sum(stage.finished for stage in solution.stages) < stage_count:
        raise FailedRunError(solution.status)
    return solution
