"""The stress update of Mohr-Coulomb and Soft Soil.

The one unknown is the elastic volume strain x. It fixes p and the secant G, hence the trial
deviator, whose return at that p gives a plastic volume strain; the two must add up to the total.
The sum rises with x. It jumps where p passes a vertex of the pyramid, and a root in such a jump
means that the stress stays at the vertex.
"""

import math
from typing import NamedTuple

from fem.arrays import Floats, Ints
from fem.materials.base import Yielding
from fem.materials.kernels.cap import (
    Cap,
    Section,
    equivalent_stress,
    obeys_flow_rule,
    remaining_flow,
    return_section,
    section_change,
    try_section,
)
from fem.materials.kernels.compiled import batch, read, scalar, write, write_column
from fem.materials.kernels.elastic_law import (
    Deviator,
    Step,
    add_increment,
    combine,
    join_stress,
    log_level,
    log_moduli,
    split_strain,
    split_stress,
    unit_strain,
    write_elastic_tangent,
)
from fem.materials.kernels.principal import Trial, circle, frame_of, from_gaps, gaps, turning_part
from fem.materials.kernels.pyramid import (
    BOTH,
    CORNER,
    INSIDE,
    SHEAR_ONLY,
    TENSION_ONLY,
    Pyramid,
    limits,
)
from fem.materials.kernels.roots import (
    MAX_ITERATIONS,
    ROUND_OFF,
    TOLERANCE,
    YIELD_TOLERANCE,
    safe_step,
)

NO_CAP = Cap(hardening=0.0, m=1.0, crown=0.0, shift=0.0, mu=0.0, duration=0.0, log_duration=0.0)

_CAP, _SHEAR, _TENSION = int(Yielding.CAP), int(Yielding.SHEAR), int(Yielding.TENSION)
_SLOW_CREEP = 1e-4  # times mu*/tau; slower creep is not flagged as yielding
_REACH = 10.0  # the longest blind step in ln(p)
_QUICK_ITERATIONS = 10

Solution = tuple[float, Trial, Section, bool]  # the final p first; last, whether at a vertex


class Soil(NamedTuple):
    """The constants of a material. K is `bulk` if `kappa` is 0, and max(p, 1 kPa)/kappa if not."""

    bulk: float
    kappa: float
    shear_ratio: float
    pyramid: Pyramid
    cap: Cap


@scalar
def _trial(soil: Soil, step: Step, x: float) -> Trial:
    if soil.kappa > 0:
        p, bulk, shear, rate, by_volume = log_moduli(step, soil.kappa, soil.shear_ratio, x)
    else:
        p, bulk, shear = step.p + soil.bulk * x, soil.bulk, soil.shear_ratio * soil.bulk
        rate = by_volume = 0.0
    deviator = combine(1.0, step.deviator, 2 * shear, step.distortion)
    frame = frame_of(deviator)
    u, v = gaps(frame, deviator)
    return Trial(p, bulk, shear, rate, by_volume, frame, (max(u, 0.0), max(v, 0.0)))


@scalar
def _strain_to(soil: Soil, step: Step, p: float) -> float:
    """The elastic volume strain that brings the mean stress to p."""
    return soil.kappa * (log_level(p) - step.level) if soil.kappa > 0 else (p - step.p) / soil.bulk


@scalar
def _is_elastic(soil: Soil, step: Step, trial: Trial) -> bool:
    u, v = trial.gaps
    qt = u + soil.pyramid.a * v
    shear, tension = limits(soil.pyramid, trial.p)
    slack = YIELD_TOLERANCE * (abs(trial.p) + qt + 1.0)
    if not (qt <= shear + slack and u + 2 * v <= tension + slack) or soil.cap.duration > 0:
        return False
    return (
        soil.cap.hardening == 0 or equivalent_stress(soil.cap, trial.p, qt)[0] <= step.size + slack
    )


@scalar
def _response(
    soil: Soil, step: Step, trial: Trial, section: Section, dp: float, dg: float
) -> tuple[float, ...]:
    """The changes with p and G of the returned u and v, the plastic volume strain, and k."""
    du, dv = gaps(trial.frame, step.distortion)
    return section_change(soil.pyramid, section, trial.shear, (2 * dg * du, 2 * dg * dv), dp, dg)


@scalar
def _rates(soil: Soil, step: Step, trial: Trial, section: Section) -> tuple[float, ...]:
    """`_response` to x."""
    return _response(soil, step, trial, section, trial.bulk, trial.shear_rate)


@scalar
def _zone(soil: Soil, p: float) -> int:
    zones = soil.pyramid.zones
    return SHEAR_ONLY if p >= zones[2] else BOTH if p >= zones[1] else TENSION_ONLY


@scalar
def _tolerance(step: Step, x: float, trial: Trial, section: Section) -> float:
    """On x."""
    stress = abs(trial.p) + section.u + section.v + 1e-3
    return TOLERANCE * stress / trial.bulk + ROUND_OFF * (abs(x) + abs(step.volume))


@scalar
def _solve_quickly(soil: Soil, step: Step, x: float, trial: Trial) -> Solution:
    """Newton's method on x and the cap's multiplier at once. Settles most points; NaN if not."""
    k = 0.0
    for _ in range(_QUICK_ITERATIONS):
        zone = _zone(soil, trial.p)
        section = try_section(soil.pyramid, soil.cap, step.size, zone, trial.p, trial, k)
        if not trial.p > soil.pyramid.zones[0]:
            break
        dk, plastic = remaining_flow(soil.pyramid, section, trial.shear)
        rates = _rates(soil, step, trial, section)
        move = (step.volume - x - plastic) / (1 + rates[2])
        if abs(move) <= _tolerance(step, x, trial, section) and obeys_flow_rule(section, trial):
            return trial.p, trial, section, False
        x += move
        k = max(k + dk + rates[3] * move, 0.0)
        trial = _trial(soil, step, x)
    return math.nan, trial, section, False


@scalar
def _solve_surely(soil: Soil, step: Step, x: float, trial: Trial) -> Solution:
    """A bracketed search for x, with a bracketed search for the multiplier at each x."""
    zones, zone, p = soil.pyramid.zones, _zone(soil, trial.p), trial.p
    reach = _REACH * soil.kappa if soil.kappa > 0 else math.inf
    low, high = -math.inf, math.inf
    move = earlier = math.inf
    for _ in range(MAX_ITERATIONS):
        if not zones[zone] <= p <= zones[zone + 1]:  # stop at a vertex, to look at both its sides
            p = min(max(p, zones[zone]), zones[zone + 1])
            x = _strain_to(soil, step, p)
            trial = _trial(soil, step, x)
        section = return_section(soil.pyramid, soil.cap, step.size, zone, p, trial)
        residual = step.volume - x - remaining_flow(soil.pyramid, section, trial.shear)[1]
        if math.isnan(residual):
            break
        newton = residual / (1 + _rates(soil, step, trial, section)[2])
        tolerance = _tolerance(step, x, trial, section)
        if abs(newton) <= tolerance:
            return p, trial, section, p == zones[0]
        low, high = (x, high) if residual > 0 else (low, x)
        at_bottom, at_top = p == zones[zone], p == zones[zone + 1]
        if high - low <= tolerance or (at_bottom and residual < 0 and zone == TENSION_ONLY):
            return p, trial, section, at_bottom or at_top
        if at_top if residual > 0 else at_bottom:
            zone += 1 if residual > 0 else -1
            continue
        blind = min(reach, 2 * max(abs(residual), abs(newton)))
        earlier, move = move, safe_step(x, newton, low, high, earlier, blind)
        x += move
        trial = _trial(soil, step, x)
        p = trial.p
    return math.nan, trial, section, False


@scalar
def _write_tangent(
    soil: Soil, step: Step, trial: Trial, section: Section, at_vertex: bool, out: Floats, i: int
) -> None:
    """Differentiate the solution: first at fixed x, then add the change of x."""
    frame, shear = trial.frame, trial.shear
    by_u = section_change(soil.pyramid, section, shear, (2 * shear, 0.0), 0.0, 0.0)
    by_v = section_change(soil.pyramid, section, shear, (0.0, 2 * shear), 0.0, 0.0)
    by_x = _rates(soil, step, trial, section)
    by_volume = _response(soil, step, trial, section, 0.0, trial.shear_by_volume)
    if frame.radius > 0:
        shrinkage = circle(frame, section.u, section.v)[1] / frame.radius
    else:  # the limit of that ratio, for equal stresses in the plane
        du, dv = gaps(frame, (0.0, 0.5 / shear, 0.0))
        shrinkage = circle(frame, du * by_u[0] + dv * by_v[0], du * by_u[1] + dv * by_v[1])[1]
    compliance = 0.0 if at_vertex else 1 / (1 + by_x[2])
    for j in range(4):
        volume, distortion = unit_strain(j)
        eu, ev = gaps(frame, distortion)
        dx = compliance * (volume * (1 - by_volume[2]) - eu * by_u[2] - ev * by_v[2])
        du = eu * by_u[0] + ev * by_v[0] + dx * by_x[0] + volume * by_volume[0]
        dv = eu * by_u[1] + ev * by_v[1] + dx * by_x[1] + volume * by_volume[1]
        dg = trial.shear_rate * dx + trial.shear_by_volume * volume
        change = combine(2 * shear, distortion, 2 * dg, step.distortion)
        deviator = combine(1.0, from_gaps(frame, du, dv), shrinkage, turning_part(frame, change))
        write_column(out, i, j, join_stress(trial.bulk * dx, deviator))


@scalar
def _flags(soil: Soil, p: float, section: Section, at_vertex: bool) -> int:
    flags = _CAP if section.compaction > _SLOW_CREEP * soil.cap.mu * soil.cap.duration else 0
    if at_vertex:
        return flags | _TENSION | (_SHEAR if p >= soil.pyramid.zones[1] else 0)
    if INSIDE < section.region <= CORNER:
        flags |= _SHEAR
    return flags | (_TENSION if section.region >= CORNER else 0)


@scalar
def _yield_size(soil: Soil, p: float, deviator: Deviator, size: float) -> float:
    """The cap that a step starts from. Fast loading leaves a creeping soil outside its own."""
    if soil.cap.mu == 0 or soil.cap.duration > 0:
        return size
    u, v = gaps(frame_of(deviator), deviator)
    return max(size, equivalent_stress(soil.cap, p, u + soil.pyramid.a * v)[0])


@batch
def update_points(
    soil: Soil,
    strain: Floats,
    stress: Floats,
    cap: Floats,
    plastic_shear: Floats,
    yielding: Ints,
    tangent: Floats,
) -> None:
    """Advance every point in place."""
    for i in range(len(stress)):
        p, deviator = split_stress(read(stress, i))
        volume, distortion = split_strain(read(strain, i))
        level = log_level(p) if soil.kappa > 0 else 0.0
        step = Step(p, level, deviator, _yield_size(soil, p, deviator, cap[i]), volume, distortion)
        x = min(volume, _REACH * soil.kappa) if soil.kappa > 0 else volume
        trial = _trial(soil, step, x)
        if x == volume and _is_elastic(soil, step, trial):
            write(stress, i, add_increment(read(stress, i), trial.p - p, trial.shear, distortion))
            write_elastic_tangent(tangent, i, trial.bulk, trial.shear, trial.shear_rate, distortion)
            continue

        solution = _solve_quickly(soil, step, x, trial)
        if math.isnan(solution[0]):
            solution = _solve_surely(soil, step, x, trial)
        p, trial, section, at_vertex = solution
        write(stress, i, join_stress(p, from_gaps(trial.frame, section.u, section.v)))
        if section.compaction > 0:
            cap[i] *= math.exp(section.compaction / soil.cap.hardening)
        du, dv = trial.gaps[0] - section.u, trial.gaps[1] - section.v
        plastic_shear[i] += math.sqrt(du * du + du * dv + dv * dv) / (3 * trial.shear)
        yielding[i] = _flags(soil, p, section, at_vertex)
        if at_vertex and p == soil.pyramid.zones[0]:
            write_elastic_tangent(tangent, i, 0.0, 0.0, 0.0, distortion)
        else:
            _write_tangent(soil, step, trial, section, at_vertex, tangent, i)
