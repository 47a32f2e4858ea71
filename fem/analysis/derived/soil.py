"""Each layer's initial state, stiffness and rate of consolidation, at its mid-depth."""

from fem.analysis.derived.table import Cell, Table
from fem.analysis.derived.vertical import Stratum, representative_strata
from fem.analysis.solution import Solution
from fem.materials.soiltest import undrained_strength
from fem.model import SoftSoilSpec
from fem.model.units import DAYS_PER_YEAR


def soil_tables(solution: Solution) -> list[Table]:
    strata = representative_strata(solution)
    water = solution.model.analysis.water_unit_weight
    return [
        Table.of(
            "Initial state of the layers",
            map(_state, strata),
            "At mid-depth on the centre line, by the K0 procedure; stresses are effective. The "
            "preconsolidation stress is the vertical stress of first loading on the cap in use. "
            "The undrained strength is the soil model's own, in plane strain.",
        ),
        Table.of(
            "Stiffness and rate of consolidation",
            (_stiffness(stratum, water) for stratum in strata),
            "At the initial mid-depth stress. Eoed is the oedometer modulus, in first loading "
            "(virgin) or in unloading and reloading; cv and ch are kv and kh times Eoed over the "
            "unit weight of water.",
        ),
    ]


def _state(stratum: Stratum) -> dict[str, Cell]:
    material = stratum.material
    state = material.initial_state(stratum.slice_stresses(1))
    horizontal, vertical = state.stress[0, :2]
    past = material.preconsolidation_stress(state)[0]
    stressed = vertical > 1e-6
    return {
        "Layer": stratum.label,
        "Top (m)": stratum.top,
        "Bottom (m)": stratum.bottom,
        "Vertical stress (kPa)": vertical * stressed,
        "K0": horizontal / vertical if stressed else None,
        "Preconsolidation (kPa)": past,
        "OCR": past / vertical if stressed else None,
        "Soft Soil M": getattr(material, "m", None)
        if isinstance(stratum.spec, SoftSoilSpec)
        else None,
        "Undrained strength (kPa)": None
        if stratum.spec.drained_as_ground
        else undrained_strength(material, state)[0],
    }


def _stiffness(stratum: Stratum, water_unit_weight: float) -> dict[str, Cell]:
    material, spec = stratum.material, stratum.spec
    state = material.initial_state(stratum.slice_stresses(1))
    moduli = {"virgin": material.virgin_modulus(state)[0]}
    if state.cap[0] > 0:
        moduli["unloading"] = material.elastic_tangent(state)[0, 1, 1]
    row: dict[str, Cell] = {"Layer": stratum.label}
    for kind, modulus in moduli.items():
        row[f"Eoed {kind} (kPa)"] = modulus
        for name, permeability in ("cv", spec.kv), ("ch", spec.kh):
            rate = DAYS_PER_YEAR * (permeability or 0.0) * modulus / water_unit_weight
            row[f"{name} {kind} (m2/year)"] = None if spec.drained_as_ground else rate
    return row
