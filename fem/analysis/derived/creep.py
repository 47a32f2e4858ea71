"""How far creeping soil would settle under its own weight alone."""

import math

import numpy as np

from fem.analysis.derived.soil import DAYS_A_YEAR
from fem.analysis.derived.table import Cell, Table
from fem.analysis.derived.vertical import Stratum, representative_strata
from fem.analysis.solution import Solution
from fem.arrays import Floats
from fem.model import SoftSoilSpec

# A millimetre a year in each metre of clay is far more than undisturbed ground shows.
_FIRST_YEAR_STRAIN_LIMIT = 1e-3
_SLICES = 12


def creep_table(solution: Solution) -> Table:
    """Drained settlement of each creeping layer, and of all those on the centre line."""
    total = sum(stage.duration for stage in solution.model.stages)
    days = {f"In {n} year{'s' * (n > 1)} (m)": n * DAYS_A_YEAR for n in (1, 10, 30)}
    days[f"In the stages' {total:g} days (m)"] = total
    rows: list[dict[str, Cell]] = []
    on_centre = []
    for stratum, _ in _creeping(solution):
        settlements = stratum.thickness * creep_strain(stratum, np.array([*days.values()]))
        rows.append({"Layer": stratum.label, **dict(zip(days, settlements.round(5), strict=True))})
        if stratum.label == stratum.name:
            on_centre.append(settlements)
    if len(on_centre) > 1:
        sums = np.sum(on_centre, axis=0).round(5)
        rows.append({"Layer": "All on the centre line", **dict(zip(days, sums, strict=True))})
    note = (
        "With no load and free drainage; clay that drains slowly lags behind this. The analysis "
        "includes this creep, also beyond the loaded area."
    )
    return Table.of("Creep under self-weight alone", rows, note)


def creep_warnings(solution: Solution) -> list[str]:
    """A warning for each layer whose low OCR makes it creep unreasonably with no load on it."""
    warnings = []
    for stratum, spec in _creeping(solution):
        strain = float(creep_strain(stratum, np.array([DAYS_A_YEAR]))[0])
        if strain > _FIRST_YEAR_STRAIN_LIMIT:
            age = DAYS_A_YEAR / math.expm1(_FIRST_YEAR_STRAIN_LIMIT / spec.resolved_mu_star)
            warnings.append(
                f"materials.{stratum.name}: under its own weight alone, the layer at "
                f"{stratum.top:.3g} to {stratum.bottom:.3g} m would creep by "
                f"{1000 * strain * stratum.thickness:.3g} mm ({strain:.2%}) in the first year, and "
                "the results include that. Unless the site is still settling so fast, its OCR is "
                f"too low for its creep index: an OCR of about {age ** (1 / _exponent(spec)):.2f} "
                f"keeps it to {_FIRST_YEAR_STRAIN_LIMIT:.1%}."
            )
    return warnings


def creep_strain(stratum: Stratum, days: Floats) -> Floats:
    """A layer's mean vertical strain (t,) after some days (t,) at its initial vertical stress.

    strain = mu* ln(1 + t/tau (p_eq/pp)^((lambda* - kappa*)/mu*)), with tau one day. As creep
    goes on the horizontal stress tends to K0nc, so p_eq is taken there.
    """
    from fem.materials.soft_soil import REFERENCE_TIME, SoftSoil

    soil, spec = stratum.material, stratum.spec
    assert isinstance(soil, SoftSoil) and isinstance(spec, SoftSoilSpec)
    vertical = stratum.slice_stresses(_SLICES)
    ratio = soil.cap_through(vertical, soil.normal_k0 * vertical) / soil.initial_state(vertical).cap
    rate = ratio ** _exponent(spec) / REFERENCE_TIME
    return np.asarray(soil.mu_star * np.log1p(np.outer(days, rate)).mean(axis=1))


def _exponent(spec: SoftSoilSpec) -> float:
    return (spec.resolved_lambda_star - spec.resolved_kappa_star) / spec.resolved_mu_star


def _creeping(solution: Solution) -> list[tuple[Stratum, SoftSoilSpec]]:
    specs = {
        name: spec
        for name, spec in solution.model.materials.items()
        if isinstance(spec, SoftSoilSpec) and spec.resolved_mu_star > 0
    }
    strata = representative_strata(solution) if specs else []
    return [(stratum, specs[stratum.name]) for stratum in strata if stratum.name in specs]
