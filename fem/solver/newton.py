"""Newton's iteration on force and flow together, with a line search and damping."""

import os

import numpy as np

from fem.arrays import Floats
from fem.solver.equations import Step, Trial

TOLERANCE = 1e-5
_MAX_ITERATIONS = 30
_LEAST_DAMPING = 1e-6
DEBUG = os.environ.get("DEBUG")


class NoConvergence(Exception):
    """A step has no solution that the iteration can find."""

    def __init__(self, worst_dof: int) -> None:
        super().__init__(worst_dof)
        self.worst_dof = worst_dof


class _Measure:
    """The size of a residual: root mean squares of force and flow, each on its own scale."""

    def __init__(self, step: Step, trial: Trial) -> None:
        self.free = step.system.problem.free
        is_pressure = step.system.is_pressure[self.free]
        counts = np.where(is_pressure, is_pressure.sum(), (~is_pressure).sum())
        self.weights = step.weights(trial) / np.sqrt(counts)

    def __call__(self, trial: Trial) -> float:
        size = float(np.linalg.norm(self.weights * trial.residual[self.free]))
        return size if np.isfinite(size) else np.inf

    def worst_dof(self, trial: Trial) -> int:
        sizes = np.nan_to_num(np.abs(self.weights * trial.residual[self.free]), nan=np.inf)
        return int(np.flatnonzero(self.free)[np.argmax(sizes)])


@np.errstate(all="ignore")  # a wild trial gives NaN, which counts as an infinite residual
def solve(step: Step, guess: Floats) -> Trial:
    """The solution of a step, or NoConvergence."""
    system = step.system
    trial = step.evaluate(step.constrain(guess))
    measure = _Measure(step, trial)
    size, damping = measure(trial), _LEAST_DAMPING
    if size < 1e-12:
        return trial
    for _ in range(_MAX_ITERATIONS):
        if size == np.inf:
            break
        system.iterations += 1
        goal = 1e-11 if system.linear else max(0.03 * size, 0.3 * min(size, TOLERANCE))
        direction = np.zeros(system.size)
        direction[measure.free] = system.solver.solve(
            step.jacobian(trial, damping),
            -trial.residual[measure.free],
            measure.weights,
            step.storage[measure.free],
            goal,
        )
        length = 1.0
        for _ in range(4):
            candidate = step.evaluate(trial.values + length * direction)
            if measure(candidate) < max(size, TOLERANCE):
                break
            length /= 3
        if DEBUG:
            print(
                f"   {size:.2e} -> {measure(candidate):.2e} len {length:.2f} damp {damping:.0e} f{system.solver.factorizations}"
            )
        damping = (
            max(damping / 4, _LEAST_DAMPING) if length == 1 else min(max(4 * damping, 1e-3), 1)
        )
        if measure(candidate) < 2 * max(size, TOLERANCE):
            trial, size = candidate, measure(candidate)
        if size < TOLERANCE:
            return trial
    raise NoConvergence(measure.worst_dof(trial))
