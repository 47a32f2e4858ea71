"""Equal-strain radial consolidation of nonlinear clay, after Indraratna et al. (2005).

Each layer drains to the drain alone, with no well resistance and small strain. Its mean effective
stress follows ds'/dt = 8 ch(s') u/(mu de^2), which is their eq. 21.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.analytical._schedule import read_schedule
from fem.analytical.clay import Clay, ClayProfile
from fem.analytical.drain import Drain, require_single
from fem.analytical.layers import WATER_UNIT_WEIGHT
from fem.analytical.radial import require_free_flow
from fem.arrays import Floats


@dataclass(frozen=True)
class NonlinearConsolidation:
    """Arrays in the shape of `time`; those for each layer have one more axis, the last."""

    settlement: Floats  # m, of the surface
    settlement_degree: Floats  # Us: over the final settlement under the last load
    pressure_degree: Floats  # Up: thickness-weighted gain in effective stress over the last load
    layer_settlement: Floats  # m, each layer's compression
    excess_pressure: Floats  # kPa, each layer's mean over the cell
    final_settlement: float  # m
    initial_ch: Floats  # m2/day, one for each layer (eq. 31)


def indraratna_consolidation(
    time: ArrayLike,
    layers: Sequence[Clay],
    drain: Drain,
    *,
    load: ArrayLike,
    method: str = "integrated",
    shortened: bool = False,
    water_unit_weight: float = WATER_UNIT_WEIGHT,
) -> NonlinearConsolidation:
    """Settlement and pressure under a load in kPa, given as a number or as (day, kPa) pairs.

    "integrated" solves eq. 21 as it stands. "averaged" is eq. 26, restarted at each sudden load
    step, with ch falling by Cr/Cc at yield. "printed" is eq. 26 without that fall, as in the paper,
    which also uses the `shortened` mu.
    """
    check.one_of("method", method, ("integrated", "averaged", "printed"))
    require_single(drain)
    require_free_flow(drain)
    time, water = check.non_negative("time", time), check.water(water_unit_weight)
    clay = ClayProfile(list(layers))
    days, loads = _read_loading(load, clay, ramps=method == "integrated")
    intake = float(
        8 / (water * drain.mu(shortened=shortened) * np.square(drain.influence_diameter))
    )

    unique, order = np.unique(time, return_inverse=True)
    stress, applied = _follow(unique, days, loads, _Cell(clay, intake, method))
    stress, applied = stress[order.reshape(time.shape)], applied[order.reshape(time.shape)]

    gain, settlements = stress - clay.initial_stress, clay.settlement(stress)
    final = float(clay.settlement(clay.initial_stress + loads[-1]).sum())
    index = np.where(clay.preconsolidation > clay.initial_stress, clay.cr, clay.cc)
    return NonlinearConsolidation(
        settlement=settlements.sum(axis=-1),
        settlement_degree=settlements.sum(axis=-1) / final,
        pressure_degree=gain @ clay.thickness / (clay.thickness.sum() * loads[-1]),
        layer_settlement=settlements,
        excess_pressure=applied[..., None] - gain,
        final_settlement=final,
        initial_ch=clay.kh * clay.modulus(clay.initial_stress, index) / water,
    )


def _read_loading(load: ArrayLike, clay: ClayProfile, ramps: bool) -> tuple[Floats, Floats]:
    days, loads = read_schedule(load)
    rises = np.diff(loads)
    check.require(rises >= 0, "load", "falls, but this solution has no swelling", "End it earlier")
    check.require(loads[-1] > 0, "load", "is zero throughout", "Give a positive load")
    check.require(
        ramps or bool(np.all(rises * np.diff(days) == 0)),
        "load",
        "has a ramp, but eq. 26 holds for sudden loads",
        'Repeat a day to make a step, or use method="integrated"',
    )
    check.require(
        clay.compression(clay.initial_stress + loads[-1]) < clay.e0,
        "load",
        "would compress a layer to a negative void ratio",
        "Check the load, and the layers' initial stress, cc and e0",
    )
    return days, loads


@dataclass(frozen=True)
class _Cell:
    """Both solvers go from the effective stress `start` to that at each elapsed time."""

    clay: ClayProfile
    intake: float  # 8/(gamma_w mu de^2): strain rate over kh u
    method: str

    def advance(self, start: Floats, load: float, rate: float, elapsed: Floats) -> Floats:
        """`elapsed` is sorted; returns (times, layers)."""
        total = self.clay.initial_stress + load
        if self.method == "integrated":
            return self._integrate(start, total, rate, elapsed)
        return self._average(start, total, elapsed[:, None])

    def _integrate(self, start: Floats, total: Floats, rate: float, elapsed: Floats) -> Floats:
        """In void ratio, whose rate unlike that of the stress does not jump at yield."""
        from scipy.integrate import solve_ivp

        clay = self.clay

        def compression_rate(time: float, compression: Floats) -> Floats:
            pressure = total + rate * time - clay.stress(compression)
            return self.intake * (1 + clay.e0) * clay.permeability(compression) * pressure

        solution = solve_ivp(
            compression_rate,
            (0.0, elapsed[-1]),
            clay.compression(start),
            method="LSODA",
            dense_output=True,
            rtol=1e-10,
            atol=1e-13,
            lband=0,
            uband=0,
        )
        if not solution.success:
            raise ArithmeticError(f"The integration of eq. 21 failed: {solution.message}")
        return clay.stress(solution.sol(elapsed).T)

    def _average(self, start: Floats, total: Floats, elapsed: Floats) -> Floats:
        clay = self.clay
        knee = np.maximum(start, clay.preconsolidation)
        reloading = self._mean_rate(start, total, clay.cr)
        virgin = self._mean_rate(knee, total, clay.cc)
        if self.method == "printed":
            virgin = virgin * np.where(start < knee, clay.cc / clay.cr, 1.0)
        yields = total > knee
        at_knee = np.log(np.where(yields, total - start, 1) / np.where(yields, total - knee, 1))
        before = np.minimum(elapsed, np.where(yields, at_knee / reloading, np.inf))  # eq. 26c
        return total - (total - start) * np.exp(-reloading * before - virgin * (elapsed - before))

    def _mean_rate(self, start: Floats, total: Floats, index: Floats) -> Floats:
        """8 ch P/(mu de^2), with ch at the start and P the mean of its two ends (eq. 22)."""
        clay = self.clay
        mean = (1 + (total / start) ** (1 - index / clay.ck)) / 2
        permeability = clay.permeability(clay.compression(start))
        return self.intake * permeability * clay.modulus(start, index) * mean


def _follow(times: Floats, days: Floats, loads: Floats, cell: _Cell) -> tuple[Floats, Floats]:
    """Effective stress (times, layers) and load (times,) at sorted times."""
    current = cell.clay.initial_stress
    stress, applied = np.tile(current, (len(times), 1)), np.zeros_like(times)
    # The averaging restarts at every corner, so those where nothing changes must go.
    changes = np.diff(loads) != 0
    corners = np.append(changes, False) | np.append(False, changes)
    points = [*zip(days[corners], loads[corners], strict=True)]
    points.append((max(days[-1], times.max(initial=0.0)) + 1, loads[-1]))
    for (first, load), (last, next_load) in pairwise(points):
        if last > first:
            rate = (next_load - load) / (last - first)
            inside = (times >= first) & (times < last)
            path = cell.advance(current, load, rate, np.append(times[inside], last) - first)
            stress[inside], current = path[:-1], path[-1]
            applied[inside] = load + rate * (times[inside] - first)
    return stress, applied
