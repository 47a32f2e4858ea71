"""Mohr-Coulomb: Hooke's law inside a hexagonal pyramid with a tension cut-off."""

from dataclasses import dataclass
from functools import cached_property

from fem.arrays import Floats
from fem.materials.base import State
from fem.materials.elasticity import bulk_modulus, shear_ratio
from fem.materials.initial import PlasticMaterial, Strength
from fem.materials.kernels.compiled import integrate
from fem.materials.kernels.frictional import NO_CAP, Soil, update_points
from fem.materials.kernels.pyramid import make_pyramid
from fem.materials.linear_elastic import Hookean


@dataclass(frozen=True, kw_only=True)
class MohrCoulomb(Hookean, PlasticMaterial):
    """Perfect plasticity, in kPa and degrees. Its stress history sets only the default K0.

    Shear:   (s1 - s3) - (s1 + s3) sin(phi) <= 2 c cos(phi), with the dilation angle in the flow.
    Tension: s3 >= -tensile_strength, with associated flow.
    """

    cohesion: float
    friction_angle: float
    dilation_angle: float = 0.0
    tensile_strength: float = 0.0

    @property
    def strength(self) -> Strength:
        return Strength(self.cohesion, self.friction_angle, self.tensile_strength)

    def update(self, state: State, strain_increment: Floats, dt: float) -> tuple[State, Floats]:
        return integrate(update_points, self._soil, state, strain_increment)

    @cached_property
    def _soil(self) -> Soil:
        pyramid = make_pyramid(
            self.cohesion, self.friction_angle, self.dilation_angle, self.tensile_strength
        )
        bulk = bulk_modulus(self.young, self.poisson)
        return Soil(bulk, 0.0, shear_ratio(self.poisson), pyramid, NO_CAP)
