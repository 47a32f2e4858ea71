"""A column of linear layers, drained at its top, solved exactly in the Laplace domain.

In each layer du/dt = cv d2u/dz2 - sink u + dq/dt, where q is the load and the sink stands for
equal-strain flow to a drain. Pressure and flow are continuous between layers.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.analytical._laplace import Complexes, respond, sinh_ratio, tanh
from fem.analytical._schedule import read_schedule
from fem.analytical.drain import Drain
from fem.analytical.layers import (
    WATER_UNIT_WEIGHT,
    Layer,
    drainage_length,
    split_at_tip,
    total_thickness,
)
from fem.arrays import Floats


def layered_degree(
    time: ArrayLike,
    layers: Sequence[Layer],
    *,
    base: str = "closed",
    ramp_time: ArrayLike = 0.0,
    water_unit_weight: float = WATER_UNIT_WEIGHT,
) -> Floats:
    """Settlement over its final value, under a load that rises linearly until `ramp_time`."""
    column = _Column(layers, base, water_unit_weight)
    time, ramp_time = check.non_negative("time", time), check.non_negative("ramp_time", ramp_time)
    final = sum(layer.mv * layer.thickness for layer in layers)
    return respond(column.settlement, time, ramp_time) / final


def layered_pressure(
    depth: ArrayLike,
    time: ArrayLike,
    layers: Sequence[Layer],
    *,
    base: str = "closed",
    ramp_time: ArrayLike = 0.0,
    water_unit_weight: float = WATER_UNIT_WEIGHT,
) -> Floats:
    """Excess pressure over the full load."""
    column = _Column(layers, base, water_unit_weight)
    z = check.within("depth", depth, column.thickness, "the layers")
    on_open_base = column.base_drained & np.isclose(z, column.thickness, rtol=1e-12, atol=0)
    return respond(
        lambda s: column.pressure(s, z[..., None]),
        check.non_negative("time", time),
        check.non_negative("ramp_time", ramp_time),
        instant=1.0 * ((z > 0) & ~on_open_base),
    )


def staged_settlement(
    time: ArrayLike,
    layers: Sequence[Layer],
    drain: Drain | None = None,
    *,
    load: ArrayLike,
    drain_depth: float | None = None,
    base: str = "closed",
    water_unit_weight: float = WATER_UNIT_WEIGHT,
) -> Floats:
    """Settlement in m under a load in kPa, given as a number or as (day, kPa) pairs.

    Hansbo's radial flow, with the exact mu and the mean well resistance, acts beside vertical flow
    from time 0. For one layer this is Carrillo's product, superposed over the load history.
    """
    check.require(
        drain is not None or drain_depth is None, "drain_depth", "has no drain", "Give a drain"
    )
    column = _Column(layers, base, water_unit_weight)
    if drain is not None:
        column.add_drain(drain, drain_depth)
    time = check.non_negative("time", time)
    days, loads = read_schedule(load)
    settlement = np.zeros_like(time)
    for start, duration, rise in zip(days[:-1], np.diff(days), np.diff(loads), strict=True):
        if rise != 0:
            settlement = settlement + rise * respond(column.settlement, time - start, duration)
    return settlement


@dataclass(frozen=True)
class _Slice:
    """One layer's transform. Flow out through a face is shunt (level - u) + link (u_other - u)."""

    level: Complexes  # the pressure far from both faces
    decay: Complexes  # thickness over the length in which a disturbance fades
    shunt: Complexes
    link: Complexes


class _Column:
    def __init__(self, layers: Sequence[Layer], base: str, water_unit_weight: float) -> None:
        self.thickness = total_thickness(layers)
        self.layers = list(layers)
        self.sinks = [0.0] * len(layers)  # 1/day
        self.base_drained = check.is_drained("base", base)
        self.water = check.water(water_unit_weight)

    def add_drain(self, drain: Drain, drain_depth: float | None) -> None:
        zones = split_at_tip(self.layers, drain, drain_depth)
        length = drainage_length(zones, self.base_drained)
        self.layers = [zone.layer for zone in zones]
        self.sinks = [0.0] * len(zones)
        for index, zone in enumerate(zones):
            if zone.drain is not None:
                ch = zone.kh / (zone.layer.mv * self.water)
                mu = zone.drain.mu(kh=zone.kh, drainage_length=length)
                self.sinks[index] = float(8 * ch / (mu * np.square(drain.influence_diameter)))

    def settlement(self, s: Complexes) -> Complexes:
        slices, faces = self._solve(s)
        total = np.zeros_like(s)
        for layer, part, top, bottom in zip(self.layers, slices, faces, faces[1:], strict=False):
            relief = (2 * part.level - top - bottom) * tanh(part.decay / 2) / part.decay
            total = total + layer.mv * layer.thickness * (1 - part.level + relief)
        return total

    def pressure(self, s: Complexes, depth: Floats) -> Complexes:
        slices, faces = self._solve(s)
        pressure, start = np.zeros_like(s), 0.0
        for layer, part, top, bottom in zip(self.layers, slices, faces, faces[1:], strict=False):
            share = np.clip((depth - start) / layer.thickness, 0, 1)
            from_top = (top - part.level) * sinh_ratio(part.decay, 1 - share)
            from_bottom = (bottom - part.level) * sinh_ratio(part.decay, share)
            pressure = np.where(depth >= start, part.level + from_top + from_bottom, pressure)
            start += layer.thickness
        return pressure

    def _slice(self, layer: Layer, sink: float, s: Complexes) -> _Slice:
        conductance = max(layer.kv, 1e-100) / (self.water * layer.thickness)  # the limit of kv = 0
        decay = np.asarray(np.sqrt(layer.mv * layer.thickness * (s + sink) / conductance), complex)
        link = -2 * conductance * decay * np.exp(-decay) / np.expm1(-2 * decay)
        return _Slice(s / (s + sink), decay, conductance * decay * tanh(decay / 2), link)

    def _solve(self, s: Complexes) -> tuple[list[_Slice], list[Complexes]]:
        """Each layer's transform, and the pressure on each face from the top down.

        The elimination is written without differences, so that sand beside clay loses no digits.
        """
        slices = [self._slice(*pair, s) for pair in zip(self.layers, self.sinks, strict=True)]
        zero = np.zeros_like(s)
        admittance, source = zero, zero  # the ground below a face takes in admittance u - source
        relations: list[tuple[Complexes, Complexes]] = []  # u_bottom = offset + gain u_top
        for part in reversed(slices):
            if self.base_drained and not relations:
                offset, gain, passed = zero, zero, part.link
            else:
                below = admittance + part.shunt
                offset = (source + part.shunt * part.level) / (below + part.link)
                gain = part.link / (below + part.link)
                passed = gain * below
            admittance, source = part.shunt + passed, part.shunt * part.level + part.link * offset
            relations.append((offset, gain))
        faces = [zero]
        for offset, gain in reversed(relations):
            faces.append(offset + gain * faces[-1])
        return slices, faces
