"""Newton's iteration on force and flow together, with a line search and damping.

Non-associated plasticity gives the residual's norm false minima, where a search on that norm
sticks. So a step is also taken if the residual does little work against it, as when minimising an
energy. Elastic stiffness is added to the tangent for as long as full steps fail.

Nothing holds a node between open cracks, so an extrapolated guess would keep it drifting from step
to step. In the first iteration the added stiffness there pulls toward the step's start instead.
"""

import numpy as np

from fem.arrays import Floats
from fem.solver.convergence import TOLERANCE, Measure
from fem.solver.equations import Step, Trial

_MAX_ITERATIONS = 40
_SEARCHES = 5
_LEAST_DAMPING = 1e-6  # the tangent is singular on the edges and at the apex of a yield surface
_FIRST_DAMPING = 1e-3
_DAMPING_AFTER_FAILURE = 1e-2
_EXACT = 1e-11


class NoConvergence(Exception):
    """A step has no solution that the iteration can find."""

    def __init__(self, worst_dof: int) -> None:
        super().__init__(worst_dof)
        self.worst_dof = worst_dof


@np.errstate(all="ignore")  # a wild trial gives NaN, which counts as an infinite residual
def solve(step: Step, guess: Floats, tolerance: float = TOLERANCE) -> Trial:
    """The solution of a step, or NoConvergence."""
    system = step.system
    trial = step.evaluate(step.constrain(guess))
    measure, damping = Measure(step, trial, tolerance), _FIRST_DAMPING
    cracks = step.crack_forces(trial)
    for _ in range(_MAX_ITERATIONS):
        size = measure.size(trial)
        if size < _EXACT:
            return trial
        if size == np.inf:
            break
        system.iterations += 1
        direction = np.zeros(system.size)
        residual = trial.residual if cracks is None else trial.residual + damping * cracks
        cracks = None
        direction[measure.free] = system.solver.solve(
            step.jacobian(trial, damping),
            -residual[measure.free],
            measure.scaled,
            step.storage[measure.free],
            _linear_goal(step, size, tolerance),
        )
        trial, length = _search(step, measure, trial, direction)
        if measure.is_converged(trial):
            return trial
        if length == 1:
            damping = max(damping / 3, _LEAST_DAMPING)
        else:
            damping = min(max(damping * (2 if length > 0.3 else 5), _DAMPING_AFTER_FAILURE), 1)
    raise NoConvergence(measure.worst_dof(trial))


def _linear_goal(step: Step, size: float, tolerance: float) -> float:
    """How far to take the linear solve: no further than the iteration can use."""
    if not step.system.linear:
        return max(0.1 * size, 0.7 * min(size, tolerance))
    return 0.1 * min(size, tolerance) if step.dt else _EXACT


def _search(step: Step, measure: Measure, start: Trial, direction: Floats) -> tuple[Trial, float]:
    """A better trial along a direction, and the share of it that was taken; 0 if there is none."""
    size, length = measure.size(start), 1.0
    trial = step.evaluate(start.values + direction)
    if measure.size(trial) < max(0.9 * size, measure.tolerance):
        return trial, length

    # With the sign of the flow equations turned, a stable system is positive definite.
    path = np.where(step.system.is_pressure, -direction, direction)
    descent = -float(path @ start.residual)
    for searched in range(_SEARCHES if descent > 0 else 0):
        if searched:
            trial = step.evaluate(start.values + length * direction)
        ascent = float(path @ trial.residual)
        if ascent <= descent / 2 and measure.size(trial) < 10 * size:
            return trial, length
        length *= np.clip(descent / (descent + ascent), 0.15, 0.6) if 0 < ascent < np.inf else 0.25
    return start, 0.0
