"""From a model to a solution: the initial state, then each stage in turn."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from fem.analysis import cautions, safety, snapshots, stop, until
from fem.analysis.balance import WaterBalance
from fem.analysis.construction import Construction
from fem.analysis.derived import creep_warnings
from fem.analysis.domain import Domain
from fem.analysis.monitors import OVERVIEW, Monitors
from fem.analysis.solution import COMPLETED, Solution, StageRecord
from fem.errors import InputError
from fem.model import Model, Stage, model_warnings
from fem.solver.problem import Loading
from fem.solver.stepping import Remaining, Stalled, Stepper


@dataclass(frozen=True)
class Progress:
    """Where a run has got to."""

    stage_index: int
    stage_name: str
    share: float  # of the stage, from 0 to 1
    time: float  # days


class Analysis:
    """A model made ready to solve. `solution` holds all that has been solved so far."""

    def __init__(self, model: Model) -> None:
        self.model = model
        try:
            safety.check_applies(model)
            self.construction = Construction(Domain(model))
            self.monitors = Monitors(self.construction)
            for zone in self.construction.zones:  # so that a fault shows before any solving
                list(zone.conduits(self.construction.constraints.drained_nodes))
        except InputError as error:
            raise InputError(*error.faults, file=error.file or model.source) from None
        self.time = 0.0
        self._balance = WaterBalance()
        self._worst: dict[str, cautions.Caution] = {}
        self._rows: list[tuple[float, str, list[float]]] = []
        notes = *model_warnings(model), *cautions.about_setup(self.construction)
        self.solution = Solution(
            model=model,
            mesh=self.construction.domain.mesh,
            initial=snapshots.take(self.construction, 0.0),
            history={},
            overview={},
            setup_warnings=(*notes, *self.monitors.notes),
        )
        self.solution.setup_warnings += tuple(creep_warnings(self.solution))
        self._record(0, 0.0)
        self._publish_rows()

    def run(
        self,
        on_step: Callable[[Progress], None] | None = None,
        on_stage: Callable[[Solution], bool | None] | None = None,
    ) -> Solution:
        """Solve the stages that remain. A collapse ends the run and is told in the status.

        `on_stage` is called after each finished stage, and ends the run by returning True.
        """
        solution = self.solution
        # Once glibc has seen a block this large freed, it stops handing each iteration's work
        # arrays back to the system, and page faults no longer take a fifth of the time.
        np.empty(30_000_000, dtype=np.uint8)
        # The arrays are too small for threads to pay, and parallel runs would fight over them.
        with threadpool_limits(1, "blas"):
            if not solution.stages and not self._reach_equilibrium():
                return solution
            for index in range(len(solution.stages), len(self.model.stages)):
                solution.stages.append(self._solve_stage(index, on_step))
                self._publish_rows()
                if not solution.stages[-1].finished:
                    return solution
                if index == len(self.model.stages) - 1:
                    solution.status = COMPLETED
                if on_stage and on_stage(solution):
                    break
        return solution

    def take_over(self, earlier: Solution, count: int) -> None:
        """Adopt the first stages of an earlier solution, which had the same input and mesh."""
        if not count:
            return
        self.solution.initial = earlier.initial
        snapshots.restore(self.construction, earlier.initial)
        for index, record in enumerate(earlier.stages[:count]):
            loading = self._begin(index)
            snapshots.restore(self.construction, record.end)
            self._close(record, loading)
            self.time = record.end_time
            self.solution.stages.append(record)
        times, stages, *columns = earlier.history.values()
        columns += earlier.overview.values()
        rows = zip(times.tolist(), stages.tolist(), np.transpose(columns).tolist(), strict=True)
        self._rows = list(rows)[: 1 + sum(record.steps for record in self.solution.stages)]
        self._publish_rows()
        if count == len(self.model.stages):
            self.solution.status = COMPLETED

    def _reach_equilibrium(self) -> bool:
        try:
            self.construction.reach_equilibrium()
        except Stalled as stalled:
            self.solution.status = stop.before_day_zero(stalled.position)
            return False
        self.solution.initial = snapshots.take(self.construction, 0.0)
        return True

    def _begin(self, index: int) -> Loading:
        loading = self.construction.begin(index)
        self.monitors.begin_stage()
        return loading

    def _solve_stage(self, index: int, on_step: Callable[[Progress], None] | None) -> StageRecord:
        stage, start_time, first_row = self.model.stages[index], self.time, len(self._rows)
        loading = self._begin(index)
        system = self.construction.system
        system.start_afresh()
        warnings: list[str] = []
        share, imbalance, finished = 0.0, 0.0, True
        remaining = self._until(index, stage, loading)
        try:
            for share in self._march(index, loading, remaining, warnings):
                self._record(index, share)
                error = self._balance.error(system, self.construction.state, loading.stress_scale)
                imbalance = max(imbalance, error)
                if error > stop.IMBALANCE:
                    finished = False
                    self.solution.status = stop.out_of_balance(stage.name, self.time, error)
                    break
                if on_step:
                    on_step(Progress(index, stage.name, share, self.time))
        except Stalled as stalled:
            finished = False
            self.solution.status = stop.in_stage(
                self.construction, index, loading, share, self.time, stalled.position
            )
        if imbalance > cautions.WATER_BALANCE_LIMIT:
            warnings.append(f"the water balance is out by {imbalance:.1e} of the water moved.")
        record = StageRecord(
            name=stage.name,
            start_time=start_time,
            end_time=self.time,
            finished=finished,
            unknowns=int(system.problem.free.sum()),
            steps=len(self._rows) - first_row,
            iterations=system.iterations,
            factorizations=system.solver.factorizations,
            water_balance_error=imbalance,
            end=snapshots.take(self.construction, self.time),
        )
        if finished and isinstance(remaining, safety.SafeWait):
            record = replace(record, next_load=remaining.outcome(warnings))
        if finished and stage.safety:
            found = safety.assess(self.construction, loading, warnings)
            record = replace(record, safety_factor=found.critical.factor, safety=found)
        self._close(record, loading)
        return replace(record, warnings=tuple(f'Stage "{stage.name}": {w}' for w in warnings))

    def _close(self, record: StageRecord, loading: Loading) -> None:
        """Carry a stage's end forward, and keep the worst of each kind of warning about it."""
        construction = self.construction
        self._balance.remember(construction.system, construction.state)
        for caution in cautions.about_state(construction, record, loading.stress_scale):
            self._worst[caution.kind] = max(caution, self._worst.get(caution.kind, caution))
        self.solution.state_warnings = tuple(caution.text for caution in self._worst.values())

    def _march(
        self, index: int, loading: Loading, remaining: Remaining | None, warnings: list[str]
    ) -> Iterator[float]:
        """Advance the state and the time. Yields the share of the stage after each step."""
        construction, stage, start_time = self.construction, self.model.stages[index], self.time
        if remaining and remaining(construction.state) <= 0:
            warnings.append("its `until` was met at the start, so it took no time.")
            yield 0.0
            return
        stops = {
            (time - start_time) / stage.duration: time
            for time in self.model.output.times
            if start_time < time <= start_time + stage.duration
        }
        stepper = Stepper(construction.system, loading, self.model.analysis.time_tolerance)
        for station in stepper.march(construction.state, list(stops), stage.steps, remaining):
            construction.state = station.state
            # Rounding gives day 100 of a stage's hundredth step, not 99.99999999999999.
            time = float(f"{start_time + station.share * stage.duration:.14g}")
            self.time = stops.get(station.share, time)
            yield station.share
        if stepper.jumps:
            warnings.append(
                f"the soil gave way in sudden small movements, which {stepper.jumps} of the steps "
                "could not resolve. Look at the plastic points, and check the safety factor."
            )
        if remaining and remaining(construction.state) > 0:
            warnings.append(f"its `until` was not reached in {stage.duration:g} days.")

    def _until(self, index: int, stage: Stage, loading: Loading) -> Remaining | None:
        if stage.until is None:
            return None
        if stage.until.safety_factor is not None:
            return safety.SafeWait(self.construction, index, stage.until.safety_factor)
        if stage.until.max_excess_pressure is not None:
            vacuum = self.construction.targets[index].vacuum
            return until.pressure_above(self.monitors, stage.until.max_excess_pressure, vacuum)
        assert stage.until.degree_of_consolidation is not None
        return until.consolidation_short_of(
            self.monitors, stage.until.degree_of_consolidation, loading
        )

    def _record(self, index: int, share: float) -> None:
        values = self.construction.state.values
        readings = self.monitors.read(values) + self.monitors.overview(values, index, share)
        self._rows.append((self.time, self.model.stages[index].name, readings))

    def _publish_rows(self) -> None:
        times, stages, readings = map(np.array, zip(*self._rows, strict=True))
        names = [monitor.name for monitor in self.model.monitors]
        columns = dict(zip(names, readings.T, strict=False))
        self.solution.history = {"time": times, "stage": stages, **columns}
        self.solution.overview = dict(zip(OVERVIEW, readings.T[len(names) :], strict=True))
