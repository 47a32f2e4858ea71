"""What a sweep keeps of each run."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from fem.analysis.solution import COMPLETED, value_reached
from fem.arrays import Floats
from fem.model import Model
from fem.studies.trials import Trial, Values, solve

MOST_DAYS = 20  # output times that get columns of their own
_MOST_ROWS = 400  # of a history that is kept
_WITHOUT_MONITORS = {"centre_settlement": "settlement", "max_excess_pressure": "excess_pressure"}


@dataclass(frozen=True)
class Run:
    """One that did not finish has no results, since those of its last step would mislead."""

    status: str
    results: dict[str, float] = field(default_factory=dict)
    history: dict[str, Floats] = field(default_factory=dict)  # `time` and each series
    warnings: Sequence[str] = ()

    @property
    def completed(self) -> bool:
        return self.status == COMPLETED


def quantities(model: Model) -> dict[str, str]:
    """The series that are followed, with the quantity of each."""
    return {monitor.name: monitor.quantity for monitor in model.monitors} or _WITHOUT_MONITORS


def solve_run(model: Model, values: Values) -> Run:
    """Solve one run, and reduce it."""
    trial = solve(model, values)
    if not trial.completed:
        return Run(trial.status, warnings=trial.warnings)
    model = model.with_values(values)
    series = trial.monitors or {name: trial.overview[name] for name in _WITHOUT_MONITORS}
    kept = np.isin(trial.time, [*model.output.times, *trial.stage_ends.values()])
    kept[:: 1 + trial.time.size // _MOST_ROWS] = True
    history = {name: column[kept] for name, column in {"time": trial.time, **series}.items()}
    results: dict[str, float] = {}
    for name, value in _results(model, trial, series):
        results[distinct(name, results)] = float(value)
    known = {name: value for name, value in results.items() if np.isfinite(value)}
    return Run(trial.status, known, history, trial.warnings)


def distinct(name: str, taken: Container[str]) -> str:
    """A column's name, marked if users' names have made it the same as an earlier one."""
    return distinct(f"{name}'", taken) if name in taken else name


def _results(model: Model, trial: Trial, series: dict[str, Floats]) -> Iterator[tuple[str, float]]:
    yield from ((name, column[-1]) for name, column in series.items())
    for name, quantity in quantities(model).items():
        if not quantity.endswith("settlement"):
            yield f"{name}, peak", series[name][np.argmax(np.abs(series[name]))]
    if (day := model.output.residual_after) is not None:
        settlement = trial.overview["centre_settlement"]
        yield "residual_settlement", settlement[-1] - value_reached(day, trial.time, settlement)
    if trial.safety_factors:
        yield "least_safety_factor", min(trial.safety_factors.values())
    for stage in model.stages[:-1]:
        if stage.until:
            yield f"{stage.name}, end_time", trial.stage_ends[stage.name]
    yield "end_time", trial.time[-1]
    for day in sorted(set(model.output.times))[:MOST_DAYS]:
        for name, column in series.items():
            yield f"{name}, day {day:.10g}", float(trial.at(column, day))
