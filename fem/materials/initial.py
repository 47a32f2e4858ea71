"""The K0 procedure: horizontal stress and cap from vertical stress and stress history."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Bools, Floats
from fem.errors import Fault, InputError
from fem.materials.base import Material, State
from fem.materials.elasticity import STRESS_FLOOR, elastic_k0

_ROUND_OFF = 1e-9  # kPa, or relative


def at_rest(vertical: Floats, horizontal: Floats) -> State:
    """The unstrained state with these principal stresses (n,)."""
    n = len(vertical)
    return State(
        stress=np.column_stack([horizontal, vertical, horizontal, np.zeros(n)]),
        cap=np.zeros(n),
        volume_strain=np.zeros(n),
        plastic_shear=np.zeros(n),
        yielding=np.zeros(n, dtype=np.int64),
    )


def _compressive(vertical_stress: Floats) -> Floats:
    """The vertical stresses (n,), refused if the soil would start in tension."""
    vertical = np.asarray(vertical_stress, dtype=np.float64)
    if (vertical < -1e3 * _ROUND_OFF).any():
        cause = f"the initial effective vertical stress falls to {vertical.min():.3g} kPa"
        remedy = "Check that the unit weights outweigh the pore pressure"
        raise InputError(Fault("ground", cause, remedy))
    return np.maximum(vertical, 0.0)


@dataclass(frozen=True)
class Strength:
    """A Mohr-Coulomb envelope with a tension cut-off, in kPa and degrees."""

    cohesion: float
    friction_angle: float
    tensile_strength: float

    def limit(self, vertical: Floats, horizontal: Floats) -> Floats:
        """The horizontal stress (n,), kept between Rankine's active and passive values."""
        root = math.tan(math.radians(45 + self.friction_angle / 2))
        active = np.maximum((vertical / root - 2 * self.cohesion) / root, -self.tensile_strength)
        return np.clip(horizontal, active, (vertical * root + 2 * self.cohesion) * root)

    def notes(self, vertical: Floats, horizontal: Floats) -> list[str]:
        """Where `limit` changes the horizontal stress."""
        limited = self.limit(vertical, horizontal)
        changed = ~np.isclose(limited, horizontal, rtol=_ROUND_OFF, atol=_ROUND_OFF)
        if not changed.any():
            return []
        asked, used = (_span(h[changed] / vertical[changed]) for h in (horizontal, limited))
        return [
            f"K0 = {asked} lies outside the failure surface {_where(vertical, changed)}; "
            f"{used} is used there."
        ]


@dataclass(frozen=True, kw_only=True)
class PlasticMaterial(Material):
    """A soil whose K0 follows from its stress history, of which at most one measure is given."""

    poisson: float
    k0: float | None = None
    k0_nc: float | None = None
    ocr: float | None = None
    pop: float | None = None
    preconsolidation: float | None = None

    @property
    @abstractmethod
    def strength(self) -> Strength:
        """The envelope that bounds K0."""

    @property
    def normal_k0(self) -> float:
        """K0nc as given, or Jaky's 1 - sin(phi)."""
        if self.k0_nc is not None:
            return self.k0_nc
        return 1 - math.sin(math.radians(self.strength.friction_angle))

    def initial_state(self, vertical_stress: Floats) -> State:
        vertical = _compressive(vertical_stress)
        return at_rest(vertical, self.strength.limit(vertical, self._unloaded_horizontal(vertical)))

    def initial_notes(self, vertical_stress: Floats) -> list[str]:
        vertical = _compressive(vertical_stress)
        return self.strength.notes(vertical, self._unloaded_horizontal(vertical))

    def _past_vertical(self, vertical: Floats) -> Floats:
        if self.preconsolidation is not None:
            return np.full_like(vertical, self.preconsolidation)
        return vertical * (self.ocr or 1.0) + (self.pop or 0.0)

    def _unloaded_horizontal(self, vertical: Floats) -> Floats:
        """K0 = K0nc OCR - nu / (1 - nu) (OCR - 1), times the vertical stress."""
        if self.k0 is not None:
            return self.k0 * vertical
        past = np.maximum(self._past_vertical(vertical), vertical)
        horizontal = self.normal_k0 * past - elastic_k0(self.poisson) * (past - vertical)
        return np.where(vertical > 0, horizontal, 0.0)


@dataclass(frozen=True, kw_only=True)
class CappedMaterial(PlasticMaterial):
    """A soil whose history also sets a cap. `yield_mean_stress` gives its size directly."""

    yield_mean_stress: float | None = None

    @abstractmethod
    def cap_through(self, vertical: Floats, horizontal: Floats) -> Floats:
        """The size (n,) of the cap through these triaxial states."""

    @abstractmethod
    def vertical_on_cap(self, cap: Floats) -> Floats:
        """The vertical stress (n,) of the K0nc state on caps of these sizes."""

    @property
    def smallest_cap(self) -> float:
        """The least initial cap, in kPa."""
        return STRESS_FLOOR

    def initial_state(self, vertical_stress: Floats) -> State:
        state = super().initial_state(vertical_stress)
        horizontal, vertical = state.stress[:, 0], state.stress[:, 1]
        cap = np.maximum(self._past_cap(vertical), self.cap_through(vertical, horizontal))
        return replace(state, cap=np.maximum(cap, self.smallest_cap))

    def initial_notes(self, vertical_stress: Floats) -> list[str]:
        notes = super().initial_notes(vertical_stress)
        state = self.initial_state(vertical_stress)
        vertical, cap = state.stress[:, 1], state.cap
        enlarged = cap > np.maximum(self._past_cap(vertical), STRESS_FLOOR) * (1 + _ROUND_OFF)
        reasons = {
            "to its least size, c cot(phi),": cap == self.smallest_cap,
            "to hold the initial stress": cap > self.smallest_cap,
        }
        for reason, applies in reasons.items():
            if (points := enlarged & applies).any():
                notes.append(
                    f"The cap is enlarged {reason} {_where(vertical, points)}: the "
                    f"preconsolidation stress there is {_span(self.vertical_on_cap(cap[points]))} "
                    f"kPa, not {_span(self._past_vertical(vertical[points]))} kPa."
                )
        return notes

    def preconsolidation_stress(self, state: State) -> Floats:
        return self.vertical_on_cap(state.cap)

    def _past_vertical(self, vertical: Floats) -> Floats:
        if self.yield_mean_stress is not None:
            return self.vertical_on_cap(self._past_cap(vertical))
        return super()._past_vertical(vertical)

    def _past_cap(self, vertical: Floats) -> Floats:
        if self.yield_mean_stress is not None:
            return np.full_like(vertical, self.yield_mean_stress)
        past = self._past_vertical(vertical)
        return self.cap_through(past, self.normal_k0 * past)


def _span(values: Floats) -> str:
    low, high = (
        np.format_float_positional(value, precision=3, fractional=False, trim="-")
        for value in (values.min(), values.max())
    )
    return low if low == high else f"{low} to {high}"


def _where(vertical: Floats, points: Bools) -> str:
    return f"where the effective vertical stress is {_span(vertical[points])} kPa"
