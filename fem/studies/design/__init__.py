"""Design searches: the cheapest drains, surcharge or fill that meet a target.

Closed forms give a first guess, a unit cell improves it, and the model itself decides.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from fem.analysis.run import Analysis
from fem.errors import InputError
from fem.model import Model
from fem.studies.design import measures, schedule
from fem.studies.design.choices import choice_of
from fem.studies.design.estimate import Estimate, as_cell
from fem.studies.design.files import DesignFolder
from fem.studies.design.measures import Gauge, Measured
from fem.studies.design.results import CLOSED_FORM, MODEL, UNIT_CELL, DesignResults, Trial
from fem.studies.design.schedule import FailedRunError
from fem.studies.design.search import Search

__all__ = ["DesignResults", "design"]

Method = Callable[[float], Measured]


def design(
    model: Model,
    folder: Path | str | None = None,
    *,
    report: bool = True,
    progress: Callable[[int], None] | None = None,
) -> DesignResults:
    """Find what the model's [design] table asks for. A target out of reach is no error: see `met`.

    With a `folder`, the design is written there. `progress` is told the number of runs so far.
    """
    try:
        designer = _Designer(schedule.prepared(model))
    except InputError as error:
        raise InputError(*error.faults, file=model.source) from None
    output = None if folder is None else DesignFolder(folder, model)

    def note(trials: list[Trial]) -> None:
        if output and trials[-1].method == MODEL:
            output.write_trials(trials)
        if progress:
            progress(sum(trial.method != CLOSED_FORM for trial in trials))

    results = designer.run(note)
    if output:
        output.finish(results, report)
    return results


class _Designer:
    """Searches by each method in turn, starting from the answer of the one before."""

    def __init__(self, model: Model) -> None:
        measures.check(model)
        self.model, self.study, self.choice = model, schedule.study_of(model), choice_of(model)
        Analysis(model)  # a fault of the mesh or the monitors is bad input, not a failed trial
        self.values = self.choice.values()
        self.trials: list[Trial] = []
        self._kept: tuple[Trial, Measured] | None = None

    def run(self, note: Callable[[list[Trial]], None]) -> DesignResults:
        start = min(range(len(self.values)), key=lambda i: abs(self.values[i] - self.choice.own))
        starts, slope = dict[str, float](), None
        methods = self._cheap_methods()
        methods[MODEL] = Gauge(self.choice)
        for name, method in methods.items():
            search = self._search(name, method, start, slope, note)
            if search.best is not None and name != MODEL:
                start, slope = search.best, search.slope
                if search.solved[start] >= 0:
                    starts[name] = self.values[start]
        return self._confirmed(DesignResults(self.model, self.choice, self.trials, starts))

    def _cheap_methods(self) -> dict[str, Method]:
        """None for a model that has no unit cell, such as one with a mesh file."""
        if self.model.mesh.file:
            return {}
        try:
            cell = as_cell(self.model)
            choice = choice_of(cell)
            methods: dict[str, Method] = {CLOSED_FORM: Estimate(cell, choice)}
        except InputError:
            return {}
        return methods if self.model.is_unit_cell else methods | {UNIT_CELL: Gauge(choice)}

    def _search(
        self,
        name: str,
        method: Method,
        start: int,
        slope: float | None,
        note: Callable[[list[Trial]], None],
    ) -> Search:
        def trial(place: int) -> float | None:
            margin = self._try(name, method, self.values[place])
            note(self.trials)
            return margin

        search = Search(len(self.values), trial, self.choice.is_load, slope)
        search.run(start, self._may_peak())
        return search

    def _may_peak(self) -> bool:
        """Long drains may leak suction, and a high lift may need a rest that eats the preload."""
        stages = self.model.stages
        if self.study.find == "depth":
            return any(stage.vacuum for stage in stages)
        return self.study.find == "surcharge" and any(stage.until for stage in stages)

    def _try(self, name: str, method: Method, value: float) -> float | None:
        try:
            measured = method(value)
        except (FailedRunError, InputError) as error:
            faults = error.faults if isinstance(error, InputError) else ()
            reason = f"refused: {faults[0]}" if faults else str(error)
            self.trials.append(Trial(name, value, None, False, reason.rstrip(".")))
            return None
        margin = measures.margin(self.study, measured.achieved)
        status = "meets the target" if margin >= 0 else "misses the target"
        trial = Trial(name, value, measured.achieved, margin >= 0, status)
        self.trials.append(trial)
        if name == MODEL and (self._kept is None or self._rank(trial) > self._rank(self._kept[0])):
            self._kept = trial, measured
        return margin

    def _rank(self, trial: Trial) -> tuple[bool, float]:
        """Of those that meet the target the cheapest is best, and of the others the nearest."""
        assert trial.achieved is not None
        if trial.meets:
            return True, -self.values.index(trial.value)
        return False, measures.margin(self.study, trial.achieved)

    def _confirmed(self, results: DesignResults) -> DesignResults:
        """Add the best trial, and a run of its model through all the stages as they are given."""
        if self._kept is None:
            return results
        best, measured = self._kept
        results = replace(results, best=best, settlements=measured.settlements)
        try:
            solution = measured.solution or schedule.solve(self.choice.apply(best.value))
        except FailedRunError as error:
            return replace(results, failure=str(error))
        for stage in solution.stages:
            if stage.safety_factor is not None and stage.safety_factor < 1:
                failure = f'stage "{stage.name}" has a safety factor of {stage.safety_factor:.2f}'
                return replace(results, solution=solution, failure=failure)
        return replace(results, solution=solution)
