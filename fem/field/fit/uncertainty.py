"""90% intervals and bands, from errors that the readings and priors might have had.

Each draw gives every instrument a history of errors by its noise, and every prior an error by its
spread. The linearised fit turns them into an error of the unknowns, and so of all that is computed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fem.arrays import Floats
from fem.field.fit.linear import Linearised
from fem.field.fit.search import FitError, Runs
from fem.studies.trials import Trial

LEVEL = 0.9
NORMAL_REACH = 1.645  # standard deviations that hold that share
_DRAWS = 4000
_STEP = 0.05  # central differences can be wider, and so smoother, than those of the search
_MOST_DAYS = 1000
_JUST_BEFORE = 1e-6  # days

Output = Callable[[Trial], Floats]  # some results of a trial, NaN where it did not get to them


class Uncertainty:
    """The fitted run, its neighbours, and the draws."""

    def __init__(self, runs: Runs, found: Linearised) -> None:
        self._runs, problem, point = runs, runs.problem, found.point
        offsets = _STEP * np.eye(point.size)
        moved = np.clip(point + np.vstack([offsets, -offsets]), *problem.bounds)
        self._steps = (moved - point).sum(axis=1).reshape(2, -1, 1)
        self.best, *self._neighbours = runs.whole([point, *moved])
        if not self.best.reaches(problem.last_day):
            raise FitError(f"The last run, at the fitted values, was lost: {self.best.status}.")
        solved = np.array([trial.reaches(problem.last_day) for trial in self._neighbours])
        self.hemmed = ~(solved[: point.size] & solved[point.size :])  # (unknowns,)
        self.days = _forecast_days(self.best, problem.last_day)

        central = self.slopes(runs.residuals)
        jacobian = np.where(np.isnan(central), np.vstack(found.jacobians), central)
        smoother = replace(found, jacobians=runs.split(jacobian))
        self.fit = replace(smoother, noises=smoother.reweighted().noises)

        rng = np.random.default_rng(0)
        drawn = [noise.draw(self.days, _DRAWS, rng) for noise in self.fit.noises]
        names = [one.name for one in problem.instruments]
        self.drift = {name: draw[1] for name, draw in zip(names, drawn, strict=True)}
        self.scatter = {name: draw[2] for name, draw in zip(names, drawn, strict=True)}
        pull = rng.standard_normal((_DRAWS, point.size)) / problem.spreads
        self.errors = self.fit.response([draw[0] for draw in drawn])  # (draws, unknowns)
        self.errors += pull @ np.linalg.inv(self.fit.derivatives()[0])
        self.ends: list[tuple[Floats, Trial]] = []

    def slopes(self, output: Output) -> Floats:
        """(results, unknowns) by central differences; one-sided where a neighbour has none."""
        changes = np.array([output(trial) for trial in self._neighbours]) - output(self.best)
        changes = changes.reshape(*self._steps.shape[:2], -1)
        steps = np.where(np.isnan(changes), 0.0, self._steps)
        squares = np.sum(steps**2, axis=0)
        sums = np.sum(steps * np.nan_to_num(changes), axis=0)
        return np.asarray(sums / np.where(squares > 1e-8, squares, np.nan)).T

    def solve_ends(self, output: Output) -> None:
        """Run the model at both ends of the interval of the last result that has one."""
        slopes = self.slopes(output)
        slope = slopes[np.isfinite(slopes).all(axis=1)][-1:].sum(axis=0)
        effects = self.errors @ slope
        if effects.any():
            move = effects @ self.errors / (effects @ effects) * reach(effects)
            points = np.clip(self.fit.point + np.array([move, -move]), *self.fit.problem.bounds)
            self.ends = list(zip(points, self._runs.whole(list(points)), strict=True))

    def band(self, output: Output, errors: Floats | float = 0.0) -> Floats:
        """Value, low and high (3, results), for what is read with `errors` (draws, results).

        The band is widened where the runs at its ends show that the response bends outward.
        """
        value, slopes = output(self.best), self.slopes(output)
        half = reach(self.errors @ slopes.T - errors)
        bends = [np.zeros_like(value)]
        here, jacobian = np.concatenate(self.fit.residuals), np.vstack(self.fit.jacobians)
        for point, trial in self.ends:
            move = point - self.fit.point
            # A fit from there would take back the part of the bend that the readings can see.
            seen = self._runs.residuals(trial) - here - jacobian @ move
            move = move + self.fit.response(self._runs.split(seen))
            bends.append(output(trial) - value - slopes @ move)
        low, high = np.nanmin(bends, axis=0), np.nanmax(bends, axis=0)
        return np.array([value, value - half + low, value + half + high])


def reach(errors: Floats) -> Floats:
    """Half the width of the interval that holds the drawn errors (draws, ...) at the LEVEL."""
    return np.asarray(np.quantile(np.abs(errors), LEVEL, axis=0))


def _forecast_days(trial: Trial, last_reading: float) -> Floats:
    """The days of a run's steps, with one more before each jump."""
    days, counts = np.unique(trial.time, return_counts=True)
    jumps = days[(counts > 1) & (days > _JUST_BEFORE)]
    if days.size > _MOST_DAYS:
        days = days[np.linspace(0, days.size - 1, _MOST_DAYS).round().astype(int)]
    return np.unique([*days, *jumps, *(jumps - _JUST_BEFORE), min(last_reading, days[-1])])
