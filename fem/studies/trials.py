"""One run of a model with some keys changed, reduced to what is worth sending between processes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem.analysis.solution import COMPLETED
from fem.arrays import Floats
from fem.model import Model
from fem.studies.executor import Failure, Workers

Values = Mapping[str, Any]  # by dotted key


@dataclass(frozen=True)
class Trial:
    """A run as far as it went. One that was refused or lost has a status and nothing else."""

    status: str  # COMPLETED, or why not
    time: Floats = field(default_factory=lambda: np.empty(0))
    monitors: dict[str, Floats] = field(default_factory=dict)
    overview: dict[str, Floats] = field(default_factory=dict)  # see analysis.monitors.OVERVIEW
    stage_ends: dict[str, float] = field(default_factory=dict)  # the day, of finished stages
    safety_factors: dict[str, float] = field(default_factory=dict)  # by stage
    warnings: Sequence[str] = ()

    @property
    def completed(self) -> bool:
        return self.status == COMPLETED

    def reaches(self, day: float) -> bool:
        """Whether it was solved up to a day."""
        return bool(self.time.size and self.time[-1] >= day - _SAME_DAY)

    def at(self, series: Floats, days: ArrayLike) -> Floats:
        """One of its series on some days: after any jump, and NaN beyond the run's end."""
        days = np.asarray(days, dtype=float)
        values = np.interp(days, self.time, series)
        return np.where(days <= self.time[-1] + _SAME_DAY, values, np.nan)


_SAME_DAY = 1e-6


def solve(model: Model, values: Values, last_day: float = np.inf) -> Trial:
    """Solve the model with new values, up to the end of the first stage that passes `last_day`."""
    from fem.analysis.run import Analysis

    analysis = Analysis(model.with_values(values))
    solution = analysis.run(on_stage=lambda so_far: so_far.stages[-1].end_time > last_day)
    stages = [stage for stage in solution.stages if stage.finished]
    factors = {stage.name: stage.safety_factor for stage in stages}
    return Trial(
        status=solution.status,
        time=solution.history["time"],
        monitors={m.name: solution.history[m.name] for m in solution.model.monitors},
        overview=solution.overview,
        stage_ends={stage.name: stage.end_time for stage in stages},
        safety_factors={name: value for name, value in factors.items() if value is not None},
        warnings=solution.warnings,
    )


def solve_all(
    workers: Workers, model: Model, changes: Sequence[Values], last_day: float = np.inf
) -> list[Trial]:
    """A trial for each set of values, in their order, whatever became of it."""
    results = workers.map(partial(solve, model, last_day=last_day), changes)
    return [Trial(one.reason) if isinstance(one, Failure) else one for one in results]
