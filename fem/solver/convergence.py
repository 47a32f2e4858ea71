"""When a step has converged: force, flow and the water balance, each on its own scale."""

import math

import numpy as np

from fem.arrays import Floats
from fem.solver.equations import Step, Trial
from fem.solver.linear import length

TOLERANCE = 1e-5  # root mean square of the nodal residuals, as a share of the load
# A few points without strength, as at the toe of sand fill, can switch between sliding and not
# for ever. Their force residuals may be this much larger, if the mean stays within the tolerance.
_LOCAL_ALLOWANCE = 10
_STEP_IMBALANCE = 1e-4  # share of a step's change of volume that may go unaccounted for


class Measure:
    """Scales residuals so that a length below the tolerance means convergence.

    A force counts as the stress that it would give over its node's area. A flow counts as the
    pressure that would remove it, but never as less than it would with an average node's storage.
    """

    def __init__(self, step: Step, trial: Trial, tolerance: float) -> None:
        self.tolerance = tolerance
        system, load = step.system, step.loading.stress_scale
        self.free = system.problem.free
        self._last: tuple[Trial, Floats] | None = None
        is_flow = system.is_pressure[self.free]
        self._forces = len(is_flow) - np.count_nonzero(is_flow)  # they come first
        diagonals = [np.einsum("kaa->ka", matrix) for matrix in trial.conductances]
        flow, storage = step.flow_time * system.outflow(diagonals), step.storage
        average = storage.sum() / max(np.count_nonzero(storage), 1)
        volume = storage + np.minimum(flow, average) + 1e-8 * flow
        scale = np.where(system.is_pressure, volume, system.nodal_areas)[self.free]
        counts = np.where(is_flow, len(is_flow) - self._forces, self._forces)
        self._weights = 1 / (scale * load * np.sqrt(counts))

        allowed = _STEP_IMBALANCE * np.abs(trial.volume_loss).sum() / TOLERANCE
        allowed += load * (storage.sum() / 100 + 1e-8 * flow.sum())
        self._balance = is_flow / (allowed or 1)

    def scaled(self, residual: Floats) -> Floats:
        """The residual (free,) as shares of the load, followed by the net flow."""
        scaled = np.empty(len(residual) + 1)
        np.multiply(self._weights, residual, out=scaled[:-1])
        scaled[-1] = self._balance @ residual
        return scaled

    def _of(self, trial: Trial) -> Floats:
        """A trial's scaled residual. The last is kept, since an iteration asks several times."""
        if self._last is None or self._last[0] is not trial:
            self._last = trial, self.scaled(trial.residual[self.free])
        return self._last[1]

    def size(self, trial: Trial) -> float:
        """The length of the scaled residual; infinite for a trial that could not be evaluated."""
        size = length(self._of(trial))
        return size if math.isfinite(size) else math.inf

    def is_converged(self, trial: Trial) -> bool:
        force, flow = self._of(trial)[: self._forces], self._of(trial)[self._forces :]
        return bool(
            length(flow) < self.tolerance
            and length(force) < _LOCAL_ALLOWANCE * self.tolerance
            and np.abs(force).sum() <= self.tolerance / 2 * math.sqrt(force.size)
        )

    def worst_dof(self, trial: Trial) -> int:
        sizes = np.nan_to_num(np.abs(self._weights * trial.residual[self.free]), nan=np.inf)
        return int(np.flatnonzero(self.free)[np.argmax(sizes)])
