"""The pore pressure before construction, which excess pressures are measured from."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats
from fem.model import Model


@dataclass(frozen=True)
class Water:
    """A level water table, and optionally a measured profile of (depth, kPa) below it."""

    level: float
    unit_weight: float
    profile: tuple[tuple[float, float], ...]

    @classmethod
    def of(cls, model: Model) -> "Water":
        table, profile = model.ground.water_table, model.ground.pore_pressure or ()
        if profile and profile[0][0] > table:
            profile = ((table, 0.0), *profile)
        return cls(-table, model.analysis.water_unit_weight, profile)

    def hydrostatic(self, y: Floats) -> Floats:
        """kPa; there is no suction above the water table."""
        return np.asarray(self.unit_weight * np.maximum(self.level - y, 0))

    def departure(self, y: Floats) -> Floats:
        """Initial less hydrostatic pressure, kPa. Beyond the profile's ends it stays the same."""
        if not self.profile:
            return np.zeros_like(y)
        depths, pressures = np.array(self.profile).T
        within = np.clip(-y, depths[0], depths[-1])
        return np.asarray(np.interp(within, depths, pressures) - self.hydrostatic(-within))
