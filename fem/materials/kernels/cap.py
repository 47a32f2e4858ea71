"""The return to Soft Soil's cap and the pyramid together, at a fixed mean stress.

The cap has the pyramid's section: it limits qt = u + a v. With eta = qt/(p + shift), its multiplier
k (times 2G) and its compaction e(p_eq) obey the associated flow rule

    g(k) = k (M^2 - eta^2) - 4 G eta e = 0.

qt never rises with k, so g has one root. The pyramid takes up whatever the cap leaves.
"""

import math
from typing import NamedTuple

from fem.materials.kernels.compiled import scalar
from fem.materials.kernels.principal import Trial
from fem.materials.kernels.pyramid import (
    Pyramid,
    find_region,
    find_side,
    limits,
    onto_side,
    return_to,
)
from fem.materials.kernels.roots import MAX_ITERATIONS, ROUND_OFF, TOLERANCE, safe_step

_NO_CREEP = -27.0  # ln of a creep strain, over mu*, that is below the tolerance on stress
_IDLE = (1.0, 0.0, 0.0, 0.0)  # the rates of the flow rule k = 0


class Cap(NamedTuple):
    """The constants of the cap in one step."""

    hardening: float  # lambda* - kappa*; 0 for no cap
    m: float
    crown: float  # the stress ratio, just under M, past which the ellipse goes on as its tangent
    shift: float  # c cot(phi)
    mu: float  # mu*
    duration: float  # of creep, over the reference time; 0 for an instantaneous response
    log_duration: float


class Section(NamedTuple):
    """A returned deviator, and what its linearisation needs."""

    u: float
    v: float
    side: int
    region: int
    dilation: float  # times 2G
    compaction: float
    multiplier: float
    miss: float  # the residual g of the flow rule
    # The derivatives by qt and p of the compaction, and by k, qt, p and G of the flow rule.
    compaction_rates: tuple[float, float]
    flow_rates: tuple[float, float, float, float]


@scalar
def equivalent_stress(cap: Cap, p: float, qt: float) -> tuple[float, float]:
    """p_eq, and the stress ratio that sets the direction of flow."""
    shifted = max(p + cap.shift, 0.0)
    eta = qt / shifted if abs(qt) < cap.crown * shifted else cap.crown
    return p + eta * (2 * qt - eta * shifted) / cap.m**2, eta


@scalar
def _compaction(cap: Cap, size: float, equivalent: float) -> tuple[float, float]:
    """The cap's volume strain in a step that starts at `size`, and its derivative by p_eq."""
    if cap.duration == 0:
        if equivalent < size:  # no root lies here; going on smoothly keeps Newton's steps useful
            return cap.hardening * (equivalent / size - 1), cap.hardening / size
        return cap.hardening * math.log(equivalent / size), cap.hardening / equivalent
    if equivalent <= 0:
        return 0.0, 0.0
    exponent = cap.log_duration + cap.hardening / cap.mu * math.log(equivalent / size)
    if exponent < _NO_CREEP:
        return 0.0, 0.0
    small = math.exp(-abs(exponent))
    share = (1.0 if exponent > 0 else small) / (1 + small)
    return cap.mu * (max(exponent, 0.0) + math.log1p(small)), share * cap.hardening / equivalent


@scalar
def _differential(
    pyramid: Pyramid, side: int, region: int, du: float, dv: float, dp: float, dk: float
) -> tuple[float, float, float]:
    """The change of the returned u, v and dilation, at a given change of the cap's multiplier."""
    a = pyramid.a
    du, dv = onto_side(side, du - dk * (2 - a), dv - dk * (2 * a - 1))
    return return_to(pyramid, region, du, dv, 3 * (a - 1) * dp, 3 * dp)


@scalar
def try_section(
    pyramid: Pyramid, cap: Cap, size: float, zone: int, p: float, trial: Trial, k: float
) -> Section:
    """Return the `trial` deviator with a multiplier k on a cap that starts at `size`."""
    a = pyramid.a
    shear, tension = limits(pyramid, p)
    shear = max(shear, 0.0)
    u, v = trial.gaps[0] - k * (2 - a), trial.gaps[1] - k * (2 * a - 1)
    side = find_side(u, v)
    u, v = onto_side(side, u, v)
    region = find_region(pyramid, zone, u, v, shear, tension)
    u, v, dilation = return_to(pyramid, region, u, v, shear, tension)
    equivalent, eta = equivalent_stress(cap, p, u + a * v)
    if cap.hardening == 0 or (k == 0 and equivalent <= (size if cap.duration == 0 else 0.0)):
        return Section(u, v, side, region, dilation, 0.0, 0.0, 0.0, (0.0, 0.0), _IDLE)

    compaction, rate = _compaction(cap, size, equivalent)
    wetness, weight = cap.m**2 - eta**2, 4 * trial.shear
    rate /= cap.m**2
    rates = (2 * eta * rate, wetness * rate)
    turning = -(2 * k * eta + weight * compaction) / (p + cap.shift) if eta < cap.crown else 0.0
    by_qt, by_p = turning - weight * eta * rates[0], -eta * (turning + weight * rates[1])
    du, dv, _ = _differential(pyramid, side, region, 0.0, 0.0, 0.0, 1.0)
    flow_rates = (wetness + by_qt * (du + a * dv), by_qt, by_p, -4 * eta * compaction)
    miss = k * wetness - weight * eta * compaction
    return Section(u, v, side, region, dilation, compaction, k, miss, rates, flow_rates)


@scalar
def obeys_flow_rule(section: Section, trial: Trial) -> bool:
    """Whether the multiplier is within tolerance of the root of g."""
    tolerance = 0.1 * TOLERANCE * (trial.gaps[0] + trial.gaps[1])
    return abs(section.miss) <= tolerance * section.flow_rates[0]


@scalar
def return_section(
    pyramid: Pyramid, cap: Cap, size: float, zone: int, p: float, trial: Trial
) -> Section:
    """`try_section` at the root of g."""
    k, low, high = 0.0, 0.0, (trial.gaps[0] + trial.gaps[1]) / 1.5  # at `high`, qt is 0
    step = earlier = math.inf
    for _ in range(MAX_ITERATIONS):
        section = try_section(pyramid, cap, size, zone, p, trial, k)
        low, high = (k, high) if section.miss < 0 else (low, k)
        if obeys_flow_rule(section, trial) or not high - low > ROUND_OFF * high:
            break
        newton = -section.miss / section.flow_rates[0]
        earlier, step = step, safe_step(k, newton, low, high, earlier, 0.0)
        k += step
    return section


@scalar
def remaining_flow(pyramid: Pyramid, section: Section, shear_modulus: float) -> tuple[float, float]:
    """Newton's correction to k, and the plastic volume strain with that correction."""
    dk = -section.miss / section.flow_rates[0]
    du, dv, dilation = _differential(pyramid, section.side, section.region, 0.0, 0.0, 0.0, dk)
    compaction = section.compaction + section.compaction_rates[0] * (du + pyramid.a * dv)
    return dk, compaction - (section.dilation + dilation) / (2 * shear_modulus)


@scalar
def section_change(
    pyramid: Pyramid,
    section: Section,
    shear_modulus: float,
    trial_change: tuple[float, float],
    dp: float,
    dg: float,
) -> tuple[float, float, float, float]:
    """The changes of u, v, plastic volume strain and k with the trial gaps, p and G."""
    a, side, region = pyramid.a, section.side, section.region
    by_k, by_qt, by_p, by_g = section.flow_rates
    du, dv, dilation = _differential(pyramid, side, region, *trial_change, dp, 0.0)
    dk = -(by_qt * (du + a * dv) + by_p * dp + by_g * dg) / by_k
    if dk != 0:
        du, dv, dilation = _differential(pyramid, side, region, *trial_change, dp, dk)
    compaction = section.compaction_rates[0] * (du + a * dv) + section.compaction_rates[1] * dp
    dilation = (dilation - section.dilation * dg / shear_modulus) / (2 * shear_modulus)
    return du, dv, compaction - dilation, dk
