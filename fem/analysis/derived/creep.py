"""How far creeping soil would settle under its own weight alone."""

import math
from dataclasses import replace
from typing import Any, cast

import numpy as np

from fem.analysis.derived.table import Table
from fem.analysis.derived.vertical import Stratum, representative_strata
from fem.analysis.solution import Solution
from fem.arrays import Floats
from fem.materials import Material, State
from fem.model.units import DAYS_PER_YEAR

# A judgement: undisturbed ground does not lose a millimetre a year from each metre of clay.
_FIRST_YEAR_STRAIN_LIMIT = 1e-3
_SLICES = 12
_STEP_ENDS = np.geomspace(1, 1e8, 41)  # days; the creep law is exact at constant stress
_VERTICAL = np.array([0.0, 1.0, 0.0, 0.0])
_MOST_ITERATIONS = 100  # more than bisection alone needs


def creep_table(solution: Solution) -> Table:
    """Drained settlement of each creeping layer, and of all those on the centre line."""
    total = sum(stage.duration for stage in solution.model.stages)
    days = {f"In {n} year{'s' * (n > 1)} (m)": n * DAYS_PER_YEAR for n in (1, 10, 30)}
    days[f"In the stages' {total:g} days (m)"] = total
    strata = _creeping(solution)
    settlements = [
        (s.label, s.thickness * _strain(s.material, s, np.array([*days.values()]))) for s in strata
    ]
    on_centre = [row for s, (_, row) in zip(strata, settlements, strict=True) if s.label == s.name]
    if len(on_centre) > 1:
        settlements.append(("All on the centre line", np.sum(on_centre, axis=0)))
    return Table.of(
        "Creep under self-weight alone",
        (
            {"Layer": name, **dict(zip(days, row.round(5), strict=True))}
            for name, row in settlements
        ),
        "From oedometer holds at the initial stress, with free drainage; clay that drains slowly "
        "lags behind this. The analysis includes this creep, also beyond the loaded area.",
    )


def creep_warnings(solution: Solution) -> list[str]:
    """A warning for each layer whose low OCR makes it creep unreasonably with no load on it."""
    warnings = []
    for stratum in _creeping(solution):
        if (strain := _first_year(stratum.material, stratum)) > _FIRST_YEAR_STRAIN_LIMIT:
            warnings.append(
                f"materials.{stratum.name}: under its own weight alone, the layer at "
                f"{stratum.top:.3g} to {stratum.bottom:.3g} m would creep by up to "
                f"{1000 * strain * stratum.thickness:.0f} mm ({strain:.2%}) in the first year, and "
                "the results include that. Unless the site is still settling so fast, its OCR is "
                f"too low for its creep index: an OCR of {_quiet_ocr(stratum):.2f} keeps it under "
                f"{_FIRST_YEAR_STRAIN_LIMIT:.1%}."
            )
    return warnings


def _creeping(solution: Solution) -> list[Stratum]:
    materials = solution.model.materials
    names = {name for name, spec in materials.items() if spec.resolved_mu_star}
    return [s for s in representative_strata(solution) if s.name in names] if names else []


def _quiet_ocr(stratum: Stratum) -> float:
    """An OCR that meets the limit, from strain = mu* ln(1 + days/OCR^((lambda* - kappa*)/mu*))."""
    soil = cast(Any, stratum.material)
    age = DAYS_PER_YEAR / math.expm1(_FIRST_YEAR_STRAIN_LIMIT / soil.mu_star)
    ocr = round(max(age, 1) ** (soil.mu_star / (soil.lambda_star - soil.kappa_star)), 2)
    soil = replace(soil, pop=None, preconsolidation=None, yield_mean_stress=None)
    while _first_year(replace(soil, ocr=ocr), stratum) > _FIRST_YEAR_STRAIN_LIMIT:
        ocr = round(1.03 * ocr, 2)
    return float(ocr)


def _first_year(soil: Material, stratum: Stratum) -> float:
    return float(_strain(soil, stratum, np.array([DAYS_PER_YEAR]))[0])


def _strain(soil: Material, stratum: Stratum, days: Floats) -> Floats:
    """A layer's mean strain (t,) after some days (t,) in an oedometer at its initial stress."""
    stresses = stratum.slice_stresses(_SLICES)
    times = np.unique([0.0, *_STEP_ENDS[days.max() > _STEP_ENDS], *days])
    state, strains = soil.initial_state(stresses), [0.0]
    for step in np.diff(times):
        state = _hold(soil, state, stresses, step)
        strains.append(state.volume_strain.mean())
    return np.asarray(np.interp(days, times, strains))


def _hold(soil: Material, start: State, stresses: Floats, days: float) -> State:
    """One step at constant vertical stresses (n,): Newton's method within a bracket of strain."""
    strain, low, high = np.zeros_like(stresses), np.zeros_like(stresses), np.ones_like(stresses)
    for _ in range(_MOST_ITERATIONS):
        state, tangent = soil.update(start, strain[:, None] * _VERTICAL, days)
        excess = state.stress[:, 1] - stresses
        settled = np.abs(excess) <= 1e-7 * (1 + stresses)
        if settled.all():
            break
        low, high = np.where(excess < 0, strain, low), np.where(excess < 0, high, strain)
        trial = strain - excess / np.maximum(tangent[:, 1, 1], 1e-9)
        trial = np.where((trial > low) & (trial < high), trial, (low + high) / 2)
        strain = np.where(settled, strain, trial)
    return state
