"""Coefficients that give a plane or smeared model the consolidation rate of radial flow.

Under equal strain a soil cylinder loses kh (u - uw)/(gamma_w rho) of its volume a day, where u is
its mean pressure, uw the drain's, and rho = mu de^2/8 its resistance in m2. Between walls 2B apart
the soil alone has the resistance B^2/3. Permeabilities are in m/day.
"""

import math

import numpy as np

from fem.analytical import Drain, drain_factors
from fem.arrays import Floats
from fem.errors import Fault, InputError
from fem.model import Drains


def ratios(zone: Drains) -> tuple[float, float]:
    """n = de/dw and s = ds/dw."""
    return zone.de / zone.dw, zone.ds / zone.dw


def as_closed_form(zone: Drains) -> Drain:
    """The zone's drain as fem.analytical takes it."""
    return Drain(
        influence_diameter=zone.de,
        diameter=zone.dw,
        smear_diameter=zone.ds,
        smear_ratio=zone.smear_ratio,
        discharge_capacity=zone.discharge_capacity or math.inf,
    )


def served_area(zone: Drains) -> float:
    """The plan area of one drain's cell, m2."""
    return math.pi * zone.de**2 / 4


def natural_half_width(zone: Drains) -> float:
    """B of a square grid with the same cell area: half its spacing."""
    return math.sqrt(served_area(zone)) / 2


def smear_factor(zone: Drains, smear_ratio: Floats | float) -> Floats:
    """The mu of the zone's method: exact, but shortened where a paper's own scheme has it so."""
    if zone.method in ("interface", "smeared"):
        return drain_factors.smear_factor(*ratios(zone), smear_ratio)
    try:
        return drain_factors.short_smear_factor(*ratios(zone), smear_ratio)
    except InputError:
        cause = f"the cell is too narrow for the shortened smear factor of {zone.method}"
        raise InputError(Fault("drains.method", cause, 'Use "interface" or "smeared"')) from None


def resistance(zone: Drains, smear_ratio: Floats | float) -> Floats:
    """rho = mu de^2/8, m2."""
    return smear_factor(zone, smear_ratio) * zone.de**2 / 8


def wall_leakance(zone: Drains, kh: Floats, smear_ratio: Floats, half_width: float) -> Floats:
    """C of one wall face (1/day), which adds the resistance that the soil lacks.

    B/C = (rho - B^2/3)/kh.
    """
    lacking = resistance(zone, smear_ratio) - half_width**2 / 3
    if np.any(lacking <= 0):
        widest = 2 * math.sqrt(3 * np.min(resistance(zone, smear_ratio)))
        cause = f"walls {2 * half_width:.3g} m apart drain more slowly than the real drains"
        remedy = f'Put them less than {widest:.3g} m apart, or use method "lin" or "smeared"'
        raise InputError(Fault("mesh.drains", cause, remedy))
    return kh * half_width / lacking


def plane_permeability(zone: Drains, kh: Floats, smear_ratio: Floats, half_width: float) -> Floats:
    """kh between walls without resistance: 8 B^2 kh/(3 mu de^2), Lin's eq. 3 for any B."""
    return kh * half_width**2 / (3 * resistance(zone, smear_ratio))


def added_vertical_permeability(
    zone: Drains, kh: Floats, smear_ratio: Floats, drainage_length: Floats
) -> Floats:
    """What Chai's eq. 9 adds to kv, with his mu, which includes the well resistance."""
    capacity = zone.discharge_capacity or math.inf
    mu = smear_factor(zone, smear_ratio) + drain_factors.well_resistance(
        kh, capacity, drainage_length
    )
    return drain_factors.equivalent_vertical_permeability(0.0, kh, drainage_length, zone.de, mu)
