"""Factors for smear and well resistance, and the equivalent permeabilities built on them.

de, dw and ds are the diameters of cell, drain and smear zone; n = de/dw, s = ds/dw and
ratio = kh/ks. Lengths are in m, permeabilities in m/day and discharge capacities in m3/day.
"""

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.arrays import Floats


def smear_factor(n: ArrayLike, s: ArrayLike = 1.0, ratio: ArrayLike = 1.0) -> Floats:
    """The exact equal-strain factor mu in U = 1 - exp(-8 Th/mu); Barron's F(n) without smear.

    mu = integral from 1 to n of (kh/k) (n^2 - x^2)^2 / x dx / (n^2 (n^2 - 1)), x = r/rw.
    """
    n, s, ratio = check.cell_ratios(n, s, ratio)
    leading = n**2 * (np.log(n / s) + ratio * np.log(s) - 0.75)
    intact = s**2 * (1 - s**2 / (4 * n**2))
    smeared = ratio * ((s**4 - 1) / (4 * n**2) - s**2 + 1)
    mu: Floats = (leading + intact + smeared) / (n**2 - 1)
    return mu


def short_smear_factor(n: ArrayLike, s: ArrayLike = 1.0, ratio: ArrayLike = 1.0) -> Floats:
    """Hansbo's leading terms of `smear_factor`: mu = ln(n/s) + ratio ln(s) - 3/4."""
    n, s, ratio = check.cell_ratios(n, s, ratio)
    mu: Floats = np.log(n / s) + ratio * np.log(s) - 0.75
    check.require(
        mu > 0,
        "n",
        "the cell is so narrow that the shortened smear factor is not positive",
        "Use the exact smear factor, or a wider spacing",
    )
    return mu


def well_resistance(
    kh: ArrayLike,
    discharge_capacity: ArrayLike,
    drainage_length: ArrayLike,
    depth: ArrayLike | None = None,
) -> Floats:
    """Hansbo's addition to mu: pi z (2l - z) kh/qw, or without a depth its mean 2 pi l^2 kh/(3 qw).

    l is the length of a drain that is open at one end, and half that of one open at both.
    """
    resistance = np.pi / hansbo_well_factor(kh, discharge_capacity)
    length = check.positive("drainage_length", drainage_length)
    if depth is None:
        return resistance * 2 * length**2 / 3
    z = check.non_negative("depth", depth)
    check.require(z <= 2 * length, "depth", "lies below the drain", "Give a depth along the drain")
    return resistance * z * (2 * length - z)


def hansbo_well_factor(kh: ArrayLike, discharge_capacity: ArrayLike) -> Floats:
    """qw/kh in m2."""
    capacity = check.positive_or_unlimited("discharge_capacity", discharge_capacity)
    return capacity / check.positive("kh", kh)


def mesri_lo_well_factor(
    kh: ArrayLike, discharge_capacity: ArrayLike, drainage_length: ArrayLike
) -> Floats:
    """R = qw/(kh l^2). Mesri and Lo neglect well resistance where R is above 5."""
    length = check.positive("drainage_length", drainage_length)
    return hansbo_well_factor(kh, discharge_capacity) / length**2


def yoshikuni_well_factor(
    kh: ArrayLike, discharge_capacity: ArrayLike, drainage_length: ArrayLike
) -> Floats:
    """L = (32/pi^2) (kh/kw) (l/dw)^2 = 8 kh l^2/(pi qw)."""
    return 8 / (np.pi * mesri_lo_well_factor(kh, discharge_capacity, drainage_length))


def lin_equivalent_permeability(
    kh: ArrayLike, n: ArrayLike, s: ArrayLike, ratio: ArrayLike
) -> Floats:
    """One permeability for smeared and intact soil that passes the same steady radial flow.

    Lin et al. (2000), eq. 2: ke = kh ln(n)/(ln(n/s) + ratio ln(s)).
    """
    n, s, ratio = check.cell_ratios(n, s, ratio)
    share: Floats = np.log(n) / (np.log(n / s) + ratio * np.log(s))
    return check.positive("kh", kh) * share


def lin_plane_permeability(kh: ArrayLike, n: ArrayLike, s: ArrayLike, ratio: ArrayLike) -> Floats:
    """Horizontal permeability between walls that stand for the rows of a square grid of drains.

    Lin et al. (2000), eq. 3: pi kh/(6 mu), with the shortened mu.
    """
    return np.pi * check.positive("kh", kh) / (6 * short_smear_factor(n, s, ratio))


def lin_wall_permeability(
    discharge_capacity: ArrayLike, spacing: ArrayLike, thickness: ArrayLike
) -> Floats:
    """Vertical permeability of a wall that carries what its row of drains does: qw/(S t).

    Lin et al. (2000), eq. 4, without the printed 2 that their Table 4 does not use.
    """
    capacity = check.positive_or_unlimited("discharge_capacity", discharge_capacity)
    return capacity / (check.positive("spacing", spacing) * check.positive("thickness", thickness))


def equivalent_vertical_permeability(
    kv: ArrayLike,
    kh: ArrayLike,
    drainage_length: ArrayLike,
    influence_diameter: ArrayLike,
    mu: ArrayLike,
) -> Floats:
    """Vertical permeability that stands for soil and drains together.

    Chai et al. (2009), eq. 9: kv + 2.5 l^2 kh/(mu de^2). Their mu (eq. 6) is
    `short_smear_factor` plus the mean `well_resistance`.
    """
    length = check.positive("drainage_length", drainage_length)
    slenderness = length / check.positive("influence_diameter", influence_diameter)
    gain = 2.5 * slenderness**2 * check.positive("kh", kh) / check.positive("mu", mu)
    return check.non_negative("kv", kv) + gain
