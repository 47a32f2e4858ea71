"""Modified Cam-clay."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Floats
from fem.materials.base import State
from fem.materials.elasticity import IDENTITY, STRESS_FLOOR, mean_stress, shear_ratio, stiffness
from fem.materials.initial import CappedMaterial, Strength
from fem.materials.kernels.compiled import integrate
from fem.materials.kernels.ellipse import Clay, update_points


@dataclass(frozen=True, kw_only=True)
class CamClay(CappedMaterial):
    """f = q^2/M^2 + p (p - pc), associated, with constant Poisson's ratio; in kPa.

    K = v max(p, 1 kPa)/kappa and dpc/pc = v de_plastic/(lambda - kappa). The specific volume v is
    1 + e0, or with `large_strain` (1 + e0) exp(-volume strain).
    """

    lambda_: float
    kappa: float
    m: float
    e0: float
    large_strain: bool = False

    @property
    def strength(self) -> Strength:
        """The friction angle of the critical state in triaxial compression."""
        return Strength(0.0, math.degrees(math.asin(3 * self.m / (6 + self.m))), 0.0)

    def cap_through(self, vertical: Floats, horizontal: Floats) -> Floats:
        p = (vertical + 2 * horizontal) / 3
        return p + ((vertical - horizontal) / self.m) ** 2 / np.maximum(p, 1e-300)

    def vertical_on_cap(self, cap: Floats) -> Floats:
        return cap / self.cap_through(np.ones(1), np.full(1, self.normal_k0))

    def update(self, state: State, strain_increment: Floats, dt: float) -> tuple[State, Floats]:
        clay = Clay(
            kappa=self.kappa / (1 + self.e0),
            hardening=(self.lambda_ - self.kappa) / (1 + self.e0),
            m=float(self.m),
            shear_ratio=shear_ratio(self.poisson),
        )
        if not self.large_strain:
            return integrate(update_points, clay, state, strain_increment)
        # Every modulus is proportional to v. Scaling the strain by the step's mean v / (1 + e0)
        # therefore keeps the straight lines of e against ln(p) exact.
        volume = strain_increment @ IDENTITY
        scale, scale_rate = _mean_volume_ratio(state.volume_strain, volume)
        new_state, scaled = integrate(update_points, clay, state, strain_increment * scale[:, None])
        tangent = scaled * scale[:, None, None]
        tangent[:, :, :3] += scaled @ (strain_increment * scale_rate[:, None])[:, :, None]
        shear = state.plastic_shear + (new_state.plastic_shear - state.plastic_shear) / scale
        new_state = replace(
            new_state, volume_strain=state.volume_strain + volume, plastic_shear=shear
        )
        return new_state, tangent

    def elastic_tangent(self, state: State) -> Floats:
        p = np.maximum(mean_stress(state.stress), STRESS_FLOOR)
        return stiffness(self._specific_volume(state) * p / self.kappa, self.poisson)

    def virgin_modulus(self, state: State) -> Floats:
        vertical = np.maximum(state.stress[:, 1], STRESS_FLOOR)
        return self._specific_volume(state) * vertical / self.lambda_

    def _specific_volume(self, state: State) -> Floats | float:
        return (1 + self.e0) * (np.exp(-state.volume_strain) if self.large_strain else 1.0)


def _mean_volume_ratio(start: Floats, change: Floats) -> tuple[Floats, Floats]:
    """The mean of exp(-strain) from `start` to `start + change`, and its derivative by `change`."""
    small = np.abs(change) < 1e-5
    safe = np.where(small, 1.0, change)
    mean = np.where(small, 1 - change / 2 + change**2 / 6, -np.expm1(-safe) / safe)
    rate = np.where(small, change / 3 - 0.5, (np.exp(-safe) - mean) / safe)
    ratio = np.exp(-start)
    return ratio * mean, ratio * rate
