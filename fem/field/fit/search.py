"""Bounded least squares over runs of the model, some of which may fail."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from fem.arrays import Floats
from fem.field.fit.linear import Linearised
from fem.field.fit.problem import Problem
from fem.model import Model
from fem.studies.trials import Trial, Values

# Solves a model with each set of values, at least up to a day.
Solver = Callable[[Model, Sequence[Values], float], list[Trial]]

# Adaptive time steps leave the response rough by about 1e-4, so differences must be wide.
_STEP = 0.02
_FIRST_MOVE = 0.7  # a factor of two
_FIRST_NOISE = 0.02  # of an instrument's range
_MOST_ROUNDS, _MOST_TRIES = 5, 25
_NEAR_ENOUGH = 0.3  # standard deviations


class FitError(RuntimeError):
    """The model cannot be solved where the fit needs it."""


class Runs:
    """Solves the model at points of the unknowns, and keeps count."""

    def __init__(
        self, problem: Problem, solver: Solver, progress: Callable[[int], None] | None
    ) -> None:
        self.problem, self._solver, self._progress = problem, solver, progress
        self._model = problem.model_to_solve()
        self._known: dict[tuple[float, ...], Trial] = {}
        self.count = 0
        self.failures: list[str] = []

    def whole(self, points: Sequence[Floats]) -> list[Trial]:
        """Through every stage."""
        return self._solve(points, np.inf)

    def to_last_reading(self, points: Sequence[Floats]) -> list[Trial]:
        """As far as the fit needs, and never twice."""
        marks = [tuple(np.round(point, 8)) for point in points]
        new = {mark: x for mark, x in zip(marks, points, strict=True) if mark not in self._known}
        self._known |= zip(new, self._solve(list(new.values()), self.problem.last_day), strict=True)
        return [self._known[mark] for mark in marks]

    def residuals(self, trial: Trial) -> Floats:
        """Of all instruments' points in a row; NaN if the trial did not get there."""
        instruments = self.problem.instruments
        if not trial.reaches(self.problem.last_day):
            return np.full(sum(one.blocks.size for one in instruments), np.nan)
        return np.concatenate([one.points(one.compared(trial).residuals) for one in instruments])

    def split(self, stacked: Floats) -> list[Floats]:
        """Rows for all points, as those of each instrument."""
        sizes = [one.blocks.size for one in self.problem.instruments]
        return np.split(stacked, np.cumsum(sizes)[:-1])

    def reason(self, trial: Trial) -> str:
        """Why a trial did not reach the last reading."""
        if not trial.completed:
            return trial.status
        return (
            f"ended on day {trial.time[-1]:.6g}, before the last reading. Give the stages that "
            "are past their real durations, in place of `until`"
        )

    def _solve(self, points: Sequence[Floats], last_day: float) -> list[Trial]:
        trials = self._solver(self._model, [self.problem.values(x) for x in points], last_day)
        self.count += len(trials)
        self.failures += [self.reason(t) for t in trials if not t.reaches(self.problem.last_day)]
        if self._progress:
            self._progress(self.count)
        return trials


def search(runs: Runs) -> tuple[Linearised, bool]:
    """The best point, and whether it settled. The weights are renewed between rounds."""
    problem = runs.problem
    weights = [(_FIRST_NOISE * one.size) ** -2 for one in problem.instruments]
    point = _first_point(runs, weights)
    for _ in range(_MOST_ROUNDS):
        point, converged = _minimise(runs, point, weights)
        residuals = runs.residuals(*runs.to_last_reading([point]))
        found = Linearised(
            problem, point, runs.split(residuals), runs.split(_jacobian(runs, point)), weights
        )
        renewed = found.reweighted()
        steady = np.allclose(np.log(renewed.weights), np.log(weights), rtol=0, atol=0.2)
        if renewed.shortfall() < _NEAR_ENOUGH or (converged and steady):
            return renewed, True
        weights = renewed.weights
    return replace(found, noises=renewed.noises), False


def _row_weights(runs: Runs, weights: list[float]) -> Floats:
    return np.repeat(np.sqrt(weights), [one.blocks.size for one in runs.problem.instruments])


def _first_point(runs: Runs, weights: list[float]) -> Floats:
    """The model's own values; or if they fail, the best of some that differ in one unknown."""
    problem = runs.problem
    start = np.zeros(len(problem.unknowns))
    (first,) = runs.to_last_reading([start])
    if first.reaches(problem.last_day):
        return start
    for move in _FIRST_MOVE / 2, _FIRST_MOVE, 2 * _FIRST_MOVE:
        steps = move * np.eye(start.size)
        points = list(np.clip(np.vstack([steps, -steps]), *problem.bounds))
        residuals = np.array([runs.residuals(trial) for trial in runs.to_last_reading(points)])
        misfits = np.sum((residuals * _row_weights(runs, weights)) ** 2, axis=1)
        if np.isfinite(misfits).any():
            return np.asarray(points[np.nanargmin(misfits)])
    raise FitError(
        f"No trial at or near the model's own values reached the last reading, on day "
        f"{problem.last_day:g}. The model as given {runs.reason(first).rstrip('.')}."
    )


def _minimise(runs: Runs, start: Floats, weights: list[float]) -> tuple[Floats, bool]:
    """SciPy's trust region, which shrinks when a trial fails and gives NaN."""
    problem, rows = runs.problem, _row_weights(runs, weights)
    # Its first radius is the length of its first point, so that point is given the right length.
    shift = _FIRST_MOVE / np.sqrt(start.size) - start

    def misfit(shifted: Floats) -> Floats:
        point = shifted - shift
        residuals = runs.residuals(*runs.to_last_reading([point]))
        return np.concatenate([rows * residuals, point / problem.spreads])

    def slopes(shifted: Floats) -> Floats:
        jacobian = _jacobian(runs, shifted - shift)
        return np.vstack([rows[:, None] * jacobian, np.diag(1 / problem.spreads)])

    found = least_squares(
        misfit,
        start + shift,
        slopes,
        problem.bounds + shift,
        ftol=2e-3,
        xtol=1e-3,
        max_nfev=_MOST_TRIES,
    )
    return found.x - shift, bool(found.success)


def _jacobian(runs: Runs, point: Floats) -> Floats:
    """One-sided differences (points, unknowns), from the other side where a trial fails."""
    low, high = runs.problem.bounds
    here = runs.residuals(*runs.to_last_reading([point]))
    ahead = np.where(high - point >= np.minimum(_STEP, point - low), _STEP, -_STEP)
    columns = np.full((point.size, here.size), np.nan)
    for share in 1, -1, 0.25, -0.25:
        steps = np.clip(point + share * ahead, low, high) - point
        missing = np.flatnonzero(np.isnan(columns[:, 0]) & (np.abs(steps) > 1e-3 * _STEP))
        trials = runs.to_last_reading([point + steps * np.eye(point.size)[i] for i in missing])
        for index, trial in zip(missing, trials, strict=True):
            columns[index] = (runs.residuals(trial) - here) / steps[index]
    for unknown, column in zip(runs.problem.unknowns, columns, strict=True):
        if np.isnan(column[0]):
            why = f" The last trial {runs.failures[-1].rstrip('.')}." if runs.failures else ""
            raise FitError(
                f"{unknown.name} can be neither raised nor lowered by itself. Widen its bounds, "
                f"or tie it with `keys` to those that it must move with.{why}"
            )
    return columns.T
