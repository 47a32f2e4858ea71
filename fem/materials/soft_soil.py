"""Soft Soil: logarithmic compression under a cap, Mohr-Coulomb failure, and optional creep."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import Floats
from fem.materials.base import State
from fem.materials.elasticity import STRESS_FLOOR, mean_stress, shear_ratio, stiffness
from fem.materials.initial import CappedMaterial, Strength
from fem.materials.kernels.cap import Cap
from fem.materials.kernels.compiled import integrate
from fem.materials.kernels.frictional import Soil, update_points
from fem.materials.kernels.pyramid import make_pyramid

REFERENCE_TIME = 1.0  # days; tau in the creep law
_CROWN_MARGIN = 0.02  # of the way from M back to the K0nc stress ratio


@dataclass(frozen=True, kw_only=True)
class SoftSoil(CappedMaterial):
    """In kPa and degrees; `mu_star` > 0 turns creep on.

    K = max(p, 1 kPa)/kappa*,   p_eq = p + qt^2/(M^2 (p + c cot phi)),
    pp = pp0 exp(e/(lambda* - kappa*)), where the cap's volume strain e keeps p_eq <= pp or, with
    creep, grows in a step by mu* ln(1 + dt/tau (p_eq/pp_old)^((lambda* - kappa*)/mu*)).
    A step of no duration meets the cap without creep.
    """

    lambda_star: float
    kappa_star: float
    cohesion: float
    friction_angle: float
    dilation_angle: float = 0.0
    tensile_strength: float = 0.0
    poisson: float = 0.15
    mu_star: float = 0.0

    @property
    def strength(self) -> Strength:
        return Strength(self.cohesion, self.friction_angle, self.tensile_strength)

    @property
    def smallest_cap(self) -> float:
        return max(self._shift, STRESS_FLOOR)

    @cached_property
    def m(self) -> float:
        """The cap's shape M, which makes one-dimensional compression give K0nc."""
        k0, nu, ratio = self.normal_k0, self.poisson, self.lambda_star / self.kappa_star
        plastic = (1 + 2 * k0) * (1 - 2 * nu) * ratio - (1 - k0) * (1 + nu)
        excess = 9 * (1 - k0) * (1 - 2 * nu) * (ratio - 1) / plastic
        return math.sqrt(self._normal_ratio**2 + excess)

    def cap_through(self, vertical: Floats, horizontal: Floats) -> Floats:
        p = (vertical + 2 * horizontal) / 3
        qt = np.maximum(vertical - horizontal, self._soil.pyramid.a * (horizontal - vertical))
        shifted = np.maximum(p + self._shift, 1e-300)
        eta = np.minimum(qt, self._soil.cap.crown * shifted) / shifted
        size: Floats = p + eta * (2 * qt - eta * shifted) / self.m**2
        return size

    def vertical_on_cap(self, cap: Floats) -> Floats:
        stretch = 1 + (self._normal_ratio / self.m) ** 2
        half = (cap - self._shift) / 2
        p: Floats = (half + np.sqrt(half**2 + stretch * cap * self._shift)) / stretch
        return 3 * p / (1 + 2 * self.normal_k0)

    def update(self, state: State, strain_increment: Floats, dt: float) -> tuple[State, Floats]:
        soil = self._soil
        if self.mu_star > 0 and dt > 0:
            duration = float(dt) / REFERENCE_TIME
            cap = soil.cap._replace(duration=duration, log_duration=math.log(duration))
            soil = soil._replace(cap=cap)
        return integrate(update_points, soil, state, strain_increment)

    def elastic_tangent(self, state: State) -> Floats:
        bulk = np.maximum(mean_stress(state.stress), STRESS_FLOOR) / self.kappa_star
        return stiffness(bulk, self.poisson)

    def virgin_modulus(self, state: State) -> Floats:
        return np.maximum(state.stress[:, 1], STRESS_FLOOR) / self.lambda_star

    @property
    def _shift(self) -> float:
        return self.cohesion / math.tan(math.radians(self.friction_angle))

    @property
    def _normal_ratio(self) -> float:
        """q/p in one-dimensional compression."""
        return 3 * (1 - self.normal_k0) / (1 + 2 * self.normal_k0)

    @cached_property
    def _soil(self) -> Soil:
        pyramid = make_pyramid(
            self.cohesion, self.friction_angle, self.dilation_angle, self.tensile_strength
        )
        cap = Cap(
            hardening=float(self.lambda_star - self.kappa_star),
            m=self.m,
            crown=self.m - _CROWN_MARGIN * (self.m - self._normal_ratio),
            shift=self._shift,
            mu=float(self.mu_star),
            duration=0.0,
            log_duration=0.0,
        )
        return Soil(0.0, float(self.kappa_star), shear_ratio(self.poisson), pyramid, cap)
