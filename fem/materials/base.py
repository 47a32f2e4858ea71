"""What every soil model provides.

Stress is effective, in kPa, and compression is positive for both stress and strain. Vectors hold
(xx, yy, zz, xy), with y vertical, z out of the plane or hoop, and engineering shear strain.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import IntFlag

from fem.arrays import Floats, Ints


class Yielding(IntFlag):
    """The surfaces that were active in the last update of a point."""

    NONE = 0
    CAP = 1
    SHEAR = 2
    TENSION = 4


@dataclass(frozen=True)
class State:
    """The state of n stress points. Never changed in place."""

    stress: Floats  # (n, 4)
    cap: Floats  # (n,) isotropic preconsolidation stress; 0 for models without a cap
    volume_strain: Floats  # (n,) total, since time zero
    plastic_shear: Floats  # (n,) accumulated equivalent deviatoric plastic strain
    yielding: Ints  # (n,) Yielding flags


class Material(ABC):
    """A batched, pure stress update."""

    linear: bool = False

    @abstractmethod
    def initial_state(self, vertical_stress: Floats) -> State:
        """The K0 state under an effective vertical stress (n,); zero gives stress-free fill."""

    def initial_notes(self, vertical_stress: Floats) -> list[str]:
        """Sentences saying where `initial_state` had to depart from the K0 or history given."""
        return []

    @abstractmethod
    def update(self, state: State, strain_increment: Floats, dt: float) -> tuple[State, Floats]:
        """The state after a strain increment (n, 4) over dt days, and the tangent (n, 4, 4).

        A point that cannot be integrated comes back with NaN stress, so the solver cuts its step.
        """

    @abstractmethod
    def elastic_tangent(self, state: State) -> Floats:
        """The unloading stiffness (n, 4, 4) at this state, in kPa."""

    @abstractmethod
    def virgin_modulus(self, state: State) -> Floats:
        """The oedometer modulus (n,) in primary loading at this stress level, in kPa."""

    @abstractmethod
    def preconsolidation_stress(self, state: State) -> Floats:
        """The vertical stress (n,) of the K0nc state on the cap; NaN for models without one."""
