"""Hooke's law."""

from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Floats
from fem.materials.base import Material, State
from fem.materials.elasticity import (
    IDENTITY,
    bulk_modulus,
    elastic_k0,
    oedometer_modulus,
    stiffness,
)
from fem.materials.initial import at_rest


@dataclass(frozen=True, kw_only=True)
class Hookean(Material):
    """What models with constant stiffness and no cap share. `young` is in kPa."""

    young: float
    poisson: float
    k0: float | None = None

    def elastic_tangent(self, state: State) -> Floats:
        bulk = np.full(len(state.stress), bulk_modulus(self.young, self.poisson))
        return stiffness(bulk, self.poisson)

    def virgin_modulus(self, state: State) -> Floats:
        return np.full(len(state.stress), oedometer_modulus(self.young, self.poisson))

    def preconsolidation_stress(self, state: State) -> Floats:
        return np.full(len(state.stress), np.nan)


@dataclass(frozen=True, kw_only=True)
class LinearElastic(Hookean):
    """Isotropic linear elasticity. K0 defaults to nu / (1 - nu)."""

    linear = True

    def initial_state(self, vertical_stress: Floats) -> State:
        vertical = np.asarray(vertical_stress, dtype=float)
        k0 = elastic_k0(self.poisson) if self.k0 is None else self.k0
        return at_rest(vertical, k0 * vertical)

    def update(self, state: State, strain_increment: Floats, dt: float) -> tuple[State, Floats]:
        hooke = stiffness(np.array([bulk_modulus(self.young, self.poisson)]), self.poisson)
        new_state = replace(
            state,
            stress=state.stress + strain_increment @ hooke[0],
            volume_strain=state.volume_strain + strain_increment @ IDENTITY,
        )
        return new_state, np.broadcast_to(hooke, (len(state.stress), 4, 4))
