"""The water balance: the volume that the soil has lost against the water that has left."""

import numpy as np

from fem.solver.problem import Equilibrium
from fem.solver.system import System


class WaterBalance:
    """The soil models account for the volume, and the drained boundaries for the water."""

    def __init__(self) -> None:
        self._most_moved = 0.0

    def remember(self, system: System, state: Equilibrium) -> None:
        """Keep a stage's end as a scale, which swelling would otherwise shrink."""
        self._most_moved = max(self._most_moved, np.abs(system.compression(state.states)).sum())

    def error(self, system: System, state: Equilibrium, load: float) -> float:
        """The difference as a share of the water moved.

        Where little has moved, a hundredth of what the load (kPa) could squeeze out is the scale.
        """
        compression = system.compression(state.states)
        least = system.storage(state.states).sum() * load / 100
        scale = max(self._most_moved, np.abs(compression).sum(), least)
        return float(abs(compression.sum() - state.outflow) / scale) if scale else 0.0
