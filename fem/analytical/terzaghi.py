"""One uniform layer, drained at its top: Terzaghi, and two nonlinear laws that reduce to him.

Depths are in m below the top, times in days, cv in m2/day. `base` is "closed" or "drained".
"""

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.analytical._laplace import cosh_ratio, respond, tanh
from fem.arrays import Floats


def terzaghi_degree(
    time: ArrayLike,
    *,
    cv: ArrayLike,
    thickness: ArrayLike,
    base: str = "closed",
    ramp_time: ArrayLike = 0.0,
) -> Floats:
    """Settlement over its final value, under a load that rises linearly until `ramp_time`.

    For a sudden load U = 1 - sum 2/M^2 exp(-M^2 T), with M = (m + 1/2) pi and T = cv t/path^2.
    """
    rate = check.positive("cv", cv) / _drainage_path(thickness, base) ** 2
    return respond(
        lambda s: tanh(np.sqrt(s)) / np.sqrt(s),
        rate * check.non_negative("time", time),
        rate * check.non_negative("ramp_time", ramp_time),
    )


def terzaghi_pressure(
    depth: ArrayLike,
    time: ArrayLike,
    *,
    cv: ArrayLike,
    thickness: ArrayLike,
    base: str = "closed",
    ramp_time: ArrayLike = 0.0,
) -> Floats:
    """Excess pressure over the full load. If that is sudden, sum 2/M sin(M z/path) exp(-M^2 T)."""
    path = _drainage_path(thickness, base)
    rate = check.positive("cv", cv) / path**2
    z = check.within("depth", depth, check.positive("thickness", thickness), "the layer")
    from_divide = np.abs(1 - z / path)
    return respond(
        lambda s: 1 - cosh_ratio(np.sqrt(s), from_divide[..., None]),
        rate * check.non_negative("time", time),
        rate * check.non_negative("ramp_time", ramp_time),
        instant=1.0 * (from_divide < 1),
    )


def davis_raymond_pressure(
    depth: ArrayLike,
    time: ArrayLike,
    *,
    cv: ArrayLike,
    thickness: ArrayLike,
    initial_stress: ArrayLike,
    load: ArrayLike,
    base: str = "closed",
) -> Floats:
    """Excess pressure in kPa where e is linear in log(stress), Ck = Cc and strains are small.

    cv is then constant and log(stress) diffuses linearly: u = sf (1 - (s0/sf)^B), with B
    Terzaghi's pressure ratio and sf = s0 + load. The degree of settlement is `terzaghi_degree`.
    """
    initial = check.positive("initial_stress", initial_stress)
    final = initial + check.non_negative("load", load)
    remaining = terzaghi_pressure(depth, time, cv=cv, thickness=thickness, base=base)
    pressure: Floats = final * (1 - (initial / final) ** remaining)
    return pressure


def xie_leo_settlement(
    time: ArrayLike,
    *,
    cv: ArrayLike,
    thickness: ArrayLike,
    mv: ArrayLike,
    load: ArrayLike,
    base: str = "closed",
) -> Floats:
    """Large-strain settlement in m of a submerged layer: H (1 - exp(-mv load)) U, U Terzaghi's.

    The soil has w = (1 + e)/(1 + e0) = exp(-mv (s' - s0')) and k = k0 w^2, so w diffuses linearly
    in the initial depth. `thickness` and cv = k0/(mv gamma_w) are the initial values.
    """
    strain = -np.expm1(-check.positive("mv", mv) * check.non_negative("load", load))
    degree = terzaghi_degree(time, cv=cv, thickness=thickness, base=base)
    settlement: Floats = check.positive("thickness", thickness) * strain * degree
    return settlement


def xie_leo_pressure(
    depth: ArrayLike,
    time: ArrayLike,
    *,
    cv: ArrayLike,
    thickness: ArrayLike,
    mv: ArrayLike,
    load: ArrayLike,
    base: str = "closed",
) -> Floats:
    """Pressure in kPa above the hydrostatic one, at the point that started at `depth`.

    u = ln(1 + (exp(mv load) - 1) B)/mv, with B Terzaghi's ratio. See `xie_leo_settlement`.
    """
    mv = check.positive("mv", mv)
    remaining = terzaghi_pressure(depth, time, cv=cv, thickness=thickness, base=base)
    pressure: Floats = np.log1p(np.expm1(mv * check.non_negative("load", load)) * remaining) / mv
    return pressure


def _drainage_path(thickness: ArrayLike, base: str) -> Floats:
    return check.positive("thickness", thickness) / (2 if check.is_drained("base", base) else 1)
