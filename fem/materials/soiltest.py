"""Laboratory tests on single stress points. The sample's axis is y; stresses are effective."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from fem.arrays import Floats
from fem.materials.base import Material, State

_AXIAL = np.array([[0.0, 1.0, 0.0, 0.0]])
_RADIAL = np.array([[1.0, 0.0, 1.0, 0.0]])
_SHEAR_STEPS = np.geomspace(1e-4, 2.0, 60)  # far enough for any soil to reach its steady state


@dataclass(frozen=True)
class Curve:
    """A test's record, in days and kPa, compression positive. Each array starts at time zero."""

    time: Floats
    axial_strain: Floats
    volume_strain: Floats
    axial_stress: Floats
    radial_stress: Floats
    excess_pressure: Floats

    @property
    def p(self) -> Floats:
        """The mean effective stress."""
        return (self.axial_stress + 2 * self.radial_stress) / 3

    @property
    def q(self) -> Floats:
        """Axial less radial stress; negative in extension."""
        return self.axial_stress - self.radial_stress


class _Sample:
    """One point, from its K0 state on, with the record of its steps."""

    def __init__(self, material: Material, vertical_stress: float) -> None:
        self.material = material
        self.states = [material.initial_state(np.array([float(vertical_stress)]))]
        self.steps = [(0.0, 0.0)]  # duration and axial strain

    def strain(self, increment: Floats, dt: float) -> None:
        """Take a step with a given strain."""
        self.states.append(self.material.update(self.states[-1], increment, dt)[0])
        self.steps.append((dt, float(increment[0, 1])))

    def load(self, fixed: Floats, free: Floats, stress: float, dt: float) -> None:
        """Take a step of `fixed` strain, and as much `free` strain as gives `stress` along it."""
        from scipy.optimize import brentq  # slow to import, and no run needs it

        component = int(free.argmax())

        def excess(amount: float) -> float:
            state, _ = self.material.update(self.states[-1], fixed + amount * free, dt)
            return float(state.stress[0, component]) - stress

        start = excess(0.0)
        for bound in -np.copysign(np.geomspace(1e-5, 1e2, 15), start):
            if start * excess(bound) <= 0:
                self.strain(fixed + brentq(excess, 0.0, bound, xtol=1e-15) * free, dt)
                return
        raise ValueError(f"The sample cannot carry an effective stress of {stress:g} kPa")

    def curve(self, drained: bool = True) -> Curve:
        """The record so far. Undrained, the total radial stress is constant."""
        time, axial_strain = np.cumsum(self.steps, axis=0).T
        radial, axial = np.concatenate([state.stress[:, :2] for state in self.states]).T
        volume_strain = np.concatenate([state.volume_strain for state in self.states])
        pressure = np.zeros_like(radial) if drained else radial[0] - radial
        return Curve(time, axial_strain, volume_strain, axial, radial, pressure)


def oedometer(
    material: Material,
    vertical_stress: float,
    loads: Sequence[float],
    hold: float | Sequence[float] = 0.0,
    steps: int = 10,
) -> Curve:
    """Drained one-dimensional loading from the K0 state, to each vertical stress in `loads`.

    Each load is reached at once, in `steps` steps, and held for `hold` days (one value, or one for
    each load) in `steps` more, evenly spread over the last four decades of that time.
    """
    sample = _Sample(material, vertical_stress)
    previous = vertical_stress
    for load, days in zip(loads, np.broadcast_to(hold, len(loads)), strict=True):
        spacing = np.geomspace if min(previous, load) > 0 else np.linspace
        for stress in spacing(previous, load, steps + 1)[1:]:
            sample.load(0 * _AXIAL, _AXIAL, stress, 0.0)
        if days > 0:
            for dt in np.diff(np.geomspace(days, days / 1e4, steps)[::-1], prepend=0.0):
                sample.load(0 * _AXIAL, _AXIAL, load, dt)
        previous = load
    return sample.curve()


def triaxial(
    material: Material,
    vertical_stress: float,
    axial_strain: float,
    *,
    drained: bool,
    duration: float = 0.0,
    steps: int = 200,
) -> Curve:
    """Shear from the K0 state at constant cell pressure; a negative strain is extension.

    The strain is applied in equal steps over `duration` days, which matters only with creep.
    """
    sample = _Sample(material, vertical_stress)
    cell_pressure = float(sample.states[0].stress[0, 0])
    step, dt = axial_strain / steps, duration / steps
    for _ in range(steps):
        if drained:
            sample.load(step * _AXIAL, _RADIAL, cell_pressure, dt)
        else:
            sample.strain(step * (_AXIAL - _RADIAL / 2), dt)
    return sample.curve(drained)


def undrained_strength(material: Material, state: State) -> Floats:
    """The radius of Mohr's circle (n,), in kPa, after undrained plane-strain shear to failure.

    Each point is sheared along its present principal axes, in no time, and without dilation, which
    would raise the strength without bound. The tension cut-off is lifted, since the opening of
    cracks would count as dilation too. The result is the ultimate strength, not a peak.
    """
    if material.linear:
        return np.full(len(state.stress), np.inf)
    if getattr(material, "friction_angle", 0.0):
        material = replace(cast(Any, material), dilation_angle=0.0, tensile_strength=np.inf)
    xx, yy, _, xy = state.stress.T
    angle = np.arctan2(2 * xy, xx - yy)
    shear = np.column_stack([np.cos(angle), -np.cos(angle), 0 * angle, 2 * np.sin(angle)])
    for step in _SHEAR_STEPS:
        state, _tangent = material.update(state, step * shear, 0.0)
    xx, yy, _, xy = state.stress.T
    strength: Floats = np.hypot((xx - yy) / 2, xy)
    return strength
