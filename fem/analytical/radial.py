"""Radial consolidation of a uniform linear cell under a sudden load.

Times are in days, ch in m2/day and kh in m/day. `drainage_length` is the length of a drain that is
open at one end, and half that of one open at both; it and kh matter only for well resistance.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.analytical._laplace import Complexes, respond
from fem.analytical._roots import bisect
from fem.analytical.drain import Drain, influence_diameter, resistance
from fem.analytical.drain_factors import short_smear_factor, smear_factor
from fem.arrays import Floats

# Hansbo's mean well resistance is (2 pi/3) kh l^2/qw; the others differ only in that number.
_ONOUE_OVER_HANSBO = (0.8 * 8 / math.pi) / (2 * math.pi / 3)
_ZENG_XIE_OVER_HANSBO = (math.pi**2 / 4) / (2 * math.pi / 3)


def barron_equal_strain_degree(
    time: ArrayLike, *, ch: ArrayLike, influence_diameter: ArrayLike, diameter: ArrayLike
) -> Floats:
    """An ideal drain under a rigid load: U = 1 - exp(-8 Th/F(n)), Th = ch t/de^2."""
    drain = Drain(influence_diameter=influence_diameter, diameter=diameter)
    return hansbo_degree(time, drain, ch=ch)


def barron_free_strain_degree(
    time: ArrayLike, *, ch: ArrayLike, influence_diameter: ArrayLike, diameter: ArrayLike
) -> Floats:
    """An ideal drain under a flexible load: the exact solution of radial diffusion."""
    from scipy.special import ive, kve

    drain = Drain(influence_diameter=influence_diameter, diameter=diameter)
    n = drain.ratios[0][..., None]

    def transfer(s: Complexes) -> Complexes:
        outer = np.sqrt(s) / 2
        inner = outer / n
        gap = outer - inner
        echo = kve(1, outer) / ive(1, outer) * np.exp(-gap - gap.real)  # undoes the scaling
        slope = (kve(1, inner) - echo * ive(1, inner)) / (kve(0, inner) + echo * ive(0, inner))
        degree: Complexes = 2 * slope / (inner * (n**2 - 1))
        return degree

    return respond(transfer, _time_factor(time, ch, drain))


def hansbo_degree(
    time: ArrayLike,
    drain: Drain,
    *,
    ch: ArrayLike,
    kh: ArrayLike | None = None,
    drainage_length: ArrayLike | None = None,
    depth: ArrayLike | None = None,
    shortened: bool = False,
) -> Floats:
    """U = 1 - exp(-8 Th/mu), at `depth`, or without one for the mean well resistance."""
    mu = drain.mu(kh=kh, drainage_length=drainage_length, depth=depth, shortened=shortened)
    return _degree(time, ch, drain, mu)


def onoue_degree(
    time: ArrayLike,
    drain: Drain,
    *,
    ch: ArrayLike,
    kh: ArrayLike | None = None,
    drainage_length: ArrayLike | None = None,
) -> Floats:
    """U = 1 - exp(-8 Th/(F(n') + 0.8 L)), with n' = n s^(kh/ks - 1) and Yoshikuni's L."""
    n, s, ratio = drain.ratios
    log_n = np.log(n) + (ratio - 1) * np.log(s)
    check.require(log_n > 0, "smear_ratio", "is too small for Onoue's formula", "Use Hansbo's")
    barron = log_n / -np.expm1(-2 * log_n) - 0.75 + np.exp(-2 * log_n) / 4
    well = _ONOUE_OVER_HANSBO * resistance(drain.discharge_capacity, kh, drainage_length)
    return _degree(time, ch, drain, barron + well)


def zeng_xie_degree(
    time: ArrayLike,
    drain: Drain,
    *,
    ch: ArrayLike,
    kh: ArrayLike | None = None,
    drainage_length: ArrayLike | None = None,
) -> Floats:
    """U = 1 - exp(-8 Th/(F + pi G)), with the shortened smear factor F and G = kh/kw (l/dw)^2."""
    well = _ZENG_XIE_OVER_HANSBO * resistance(drain.discharge_capacity, kh, drainage_length)
    return _degree(time, ch, drain, short_smear_factor(*drain.ratios) + well)


def carrillo_degree(vertical_degree: ArrayLike, radial_degree: ArrayLike) -> Floats:
    """U = 1 - (1 - Uv)(1 - Uh), for a sudden load on a uniform layer."""
    vertical = check.degree("vertical_degree", vertical_degree)
    return 1 - (1 - vertical) * (1 - check.degree("radial_degree", radial_degree))


def radial_pressure_profile(r: ArrayLike, drain: Drain, *, shortened: bool = False) -> Floats:
    """Equal-strain excess pressure over its mean, at r from the axis of a free-flowing drain.

    Indraratna et al. (2005), eq. 27. Only with the exact mu is the profile's own mean 1.
    """
    require_free_flow(drain)
    n, s, ratio = drain.ratios
    drain_radius = check.positive("diameter", drain.diameter) / 2
    x = check.within("r", r, n * drain_radius, "the cell") / drain_radius
    check.require(x >= 1 - 1e-12, "r", "lies inside the drain", "Measure r from the drain's axis")

    def rise(to: Floats) -> Floats:
        return np.log(to) - (to**2 - 1) / (2 * n**2)

    return (rise(x) + (ratio - 1) * rise(np.minimum(x, s))) / drain.mu(shortened=shortened)


def hansbo_spacing(
    degree: ArrayLike,
    time: ArrayLike,
    *,
    ch: ArrayLike,
    pattern: str,
    diameter: ArrayLike,
    smear_diameter: ArrayLike | None = None,
    smear_ratio: ArrayLike = 1.0,
    discharge_capacity: ArrayLike = math.inf,
    kh: ArrayLike | None = None,
    drainage_length: ArrayLike | None = None,
    vertical_degree: ArrayLike = 0.0,
) -> Floats:
    """The widest spacing in m that reaches `degree` by `time`: the inverse of `hansbo_degree`.

    `vertical_degree` is what vertical flow alone reaches by then, credited by Carrillo's rule.
    """
    # The target is met where de^2 mu comes down to this allowance.
    allowance = 8 * check.positive("ch", ch) * check.positive("time", time)
    allowance = allowance / _radial_exponent(degree, vertical_degree)
    diameter = check.positive("diameter", diameter)
    smear = diameter if smear_diameter is None else check.positive("smear_diameter", smear_diameter)
    closest = Drain(
        influence_diameter=1.001 * np.maximum(smear, diameter),
        diameter=diameter,
        smear_diameter=smear_diameter,
        smear_ratio=smear_ratio,
    )
    least_n, s, ratio = closest.ratios
    well = resistance(discharge_capacity, kh, drainage_length)

    def surplus(n: Floats) -> Floats:
        return (n * diameter) ** 2 * (smear_factor(n, s, ratio) + well) - allowance

    check.require(
        surplus(least_n) <= 0,
        "degree",
        "is out of reach even with drains so close that their smear zones touch",
        "Allow more time, or lower the target",
    )
    most_n = 10 * least_n + np.sqrt(allowance) / diameter  # mu exceeds 1 from n = 10 s on
    return bisect(surplus, least_n, most_n) * diameter / influence_diameter(1.0, pattern)


def require_free_flow(drain: Drain) -> None:
    check.require(
        np.isinf(np.asarray(drain.discharge_capacity, dtype=float)),
        "discharge_capacity",
        "is limited, but this solution has no well resistance",
        "Leave it out",
    )


def _radial_exponent(degree: ArrayLike, vertical_degree: ArrayLike) -> Floats:
    """The 8 Th/mu that radial flow must supply."""
    target, vertical = (
        check.degree("degree", degree),
        check.degree("vertical_degree", vertical_degree),
    )
    check.require(target < 1, "degree", "of 1 is never reached", "Give a target such as 0.9")
    check.require(
        target > vertical, "degree", "is reached without drains", "Raise it, or use no drains"
    )
    return np.log((1 - vertical) / (1 - target))


def _time_factor(time: ArrayLike, ch: ArrayLike, drain: Drain) -> Floats:
    cell = check.positive("influence_diameter", drain.influence_diameter)
    return check.positive("ch", ch) * check.non_negative("time", time) / cell**2


def _degree(time: ArrayLike, ch: ArrayLike, drain: Drain, mu: Floats) -> Floats:
    return -np.expm1(-8 * _time_factor(time, ch, drain) / mu)
