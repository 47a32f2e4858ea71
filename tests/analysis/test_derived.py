"""Derived values against hand calculations, the single-point tests and the engine's own."""

import math
import re

import numpy as np
import pytest

from fem.analysis.derived import Table, creep_warnings, derived_tables
from fem.analysis.derived.vertical import Vertical
from fem.analysis.run import Analysis
from fem.materials import build_material
from fem.materials.soiltest import oedometer
from fem.model import Model

CLAY = {
    "model": "soft-soil",
    "unit_weight": 16,
    "lambda_star": 0.1,
    "kappa_star": 0.02,
    "cohesion": 0,
    "friction_angle": 30,
    "ocr": 1.5,
    "kh": 2e-3,
    "kv": 1e-3,
}
ELASTIC = {"model": "linear-elastic", "unit_weight": 20, "young": 5000, "poisson": 0.25}
DRAINS = {
    "pattern": "square",
    "spacing": 2,
    "diameter": 0.1,
    "smear_diameter": 0.3,
    "smear_ratio": 3,
    "depth": 10,
    "discharge_capacity": 0.1,
}
# Hansbo's shortened smear factor for DRAINS, and the square of their cell's diameter.
DE2 = 16 / math.pi
SHORT_MU = math.log(math.sqrt(DE2) / 0.3) + 3 * math.log(3) - 0.75


def analysis(changes=None):
    """2 m of elastic crust, half under water, on 8 m of clay."""
    model = Model(
        analysis={"mode": "plane-strain", "geometry": "unit-cell", "water_unit_weight": 10},
        ground={
            "water_table": 1,
            "layers": [{"material": "crust", "thickness": 2}, {"material": "clay", "thickness": 8}],
        },
        materials={"crust": ELASTIC | {"kh": 0.01, "kv": 0.01}, "clay": CLAY},
        stages=[{"name": "wait", "duration": 100}],
    )
    return Analysis(model.with_values(changes or {}))


def values(solution, layer):
    """{heading: number} of a layer's rows and of the drains, over all tables."""
    found = {}
    for table in derived_tables(solution):
        for row in table.rows:
            cells = dict(zip(table.headings, row, strict=True))
            if cells.get("Layer", layer) == layer:
                found |= {k: float(v) for k, v in cells.items() if re.match(r"-?\d", v)}
    return found


def assert_holds(found, expected):
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=6e-4)


def test_clay_at_mid_depth():
    stress = 20 + 10 + 4 * 6
    k0 = 0.5 * 1.5 - 0.15 / 0.85 * 0.5
    unloading = stress * (1 + 2 * k0) / 3 / 0.02 * 3 * 0.85 / 1.15
    expected = {
        "Vertical stress (kPa)": stress,
        "K0": k0,
        "Preconsolidation (kPa)": 1.5 * stress,
        "OCR": 1.5,
        "Soft Soil M": 1.5886,
        "Eoed virgin (kPa)": stress / 0.1,
        "cv virgin (m2/year)": 365e-3 * stress / 0.1 / 10,
        "ch unloading (m2/year)": 730e-3 * unloading / 10,
    }
    assert_holds(values(analysis().solution, "clay"), expected)


def test_elastic_layer_has_no_history_or_strength():
    found = values(analysis().solution, "crust")
    assert_holds(found, {"Vertical stress (kPa)": 20, "K0": 1 / 3, "Eoed virgin (kPa)": 6000})
    assert not {"OCR", "Undrained strength (kPa)", "Eoed unloading (kPa)"} & set(found)


def test_undrained_strength_of_mohr_coulomb():
    soil = {"model": "mohr-coulomb", "cohesion": 5, "friction_angle": 30, "k0": 0.8}
    solution = analysis({"materials.clay": ELASTIC | soil | {"kh": 1, "kv": 1}}).solution
    mean = 70 * (1 + 0.8) / 2
    strength = 5 * math.cos(math.pi / 6) + mean / 2
    assert_holds(values(solution, "clay"), {"Undrained strength (kPa)": strength})


def test_layers_of_one_material_keep_their_own_rows():
    solution = analysis({"ground.layers.0.material": "clay"}).solution
    assert derived_tables(solution)[0].column("Bottom (m)") == ["2", "10"]


def test_drain_factors_of_lins_scheme():
    found = values(analysis({"drains": [DRAINS | {"method": "lin"}]}).solution, "clay")
    expected = {
        "n": math.sqrt(DE2) / 0.1,
        "s": 3,
        "kw (m/day)": 0.1 / (math.pi * 0.05**2),
        "Wall spacing (m)": 2,
        "mu": SHORT_MU,
        "mu well": 2 * math.pi * 100 * 2e-3 / 0.3,
        "Mesri-Lo R": 0.5,
        "Yoshikuni L": 16 / math.pi,
        "kh plane (m/day)": math.pi * 2e-3 / (6 * SHORT_MU),
    }
    assert_holds(found, expected)


def test_wall_leakance_adds_the_resistance_that_the_soil_lacks():
    found = values(analysis({"drains": [DRAINS]}).solution, "clay")
    assert_holds(found, {"Wall leakance C (1/day)": 2e-3 / (found["mu"] * DE2 / 8 - 1 / 3)})


@pytest.mark.parametrize(
    ("changes", "length"),
    [
        ({}, 10),
        ({"ground.base": "drained"}, 5),
        ({"ground.base": "drained", "drains.0.depth": 7}, 7),
        ({"materials.crust": ELASTIC | {"drained": True}}, 8),
    ],
)
def test_equivalent_kv_has_the_engines_drainage_length(changes, length):
    built = analysis({"drains": [DRAINS | {"method": "equivalent-kv"}], **changes})
    mu = SHORT_MU + 2 * math.pi * length**2 * 2e-3 / 0.3
    kve = 1e-3 + 2.5 * length**2 * 2e-3 / (mu * DE2)
    assert_holds(values(built.solution, "clay"), {"l (m)": length, "kve (m/day)": kve})
    works = built.construction
    assert works.zones[0]._drainage_lengths(works.constraints.drained_nodes) == pytest.approx(
        length
    )


def test_creep_of_normally_consolidated_clay():
    solution = analysis({"materials.clay.mu_star": 0.004, "materials.clay.ocr": 1}).solution
    found = values(solution, "clay")
    # Differences, because the horizontal stress shifts at first and adds an elastic strain.
    for heading, days in ("In 30 years (m)", 30 * 365), ("In the stages' 100 days (m)", 100):
        gained = 8 * 0.004 * math.log((1 + days) / 366)
        assert found[heading] - found["In 1 year (m)"] == pytest.approx(gained, rel=0.01)


@pytest.mark.parametrize("ocr", [1, 1.3, 1.5])
def test_creep_agrees_with_an_oedometer_hold(ocr):
    solution = analysis({"materials.clay.mu_star": 0.004, "materials.clay.ocr": ocr}).solution
    soil = build_material(solution.model.materials["clay"])
    held = oedometer(soil, 54, [54], hold=3650, steps=60).axial_strain[-1]
    assert values(solution, "clay")["In 10 years (m)"] == pytest.approx(8 * held, rel=0.01)


def test_creep_warning_names_an_ocr_that_ends_it():
    def warnings(ocr):
        changes = {"materials.clay.mu_star": 0.004, "materials.clay.ocr": ocr}
        return creep_warnings(analysis(changes).solution)

    (text,) = warnings(1)
    assert text.startswith("materials.clay: ") and "2 to 10 m" in text
    enough = float(re.search(r"OCR of (\d\.\d+)", text)[1])
    assert warnings(enough - 0.1) and not warnings(enough)
    assert not creep_warnings(analysis().solution)


def test_a_layer_that_misses_the_centre_line_is_still_listed():
    lens = {"material": "crust", "bottom": [[0, 1], [5, 0], [20, -3]]}
    changes = {"analysis.geometry": "section", "ground.extent": [0, 20], "ground.layers.0": lens}
    layers = derived_tables(analysis(changes | {"mesh.refinement": 0.3}).solution)[0].column(
        "Layer"
    )
    assert layers[0] == "clay" and layers[1].startswith("crust (at x = ")


@pytest.mark.parametrize("x", [0, 3.3, 5, 20])
def test_vertical_reads_fields_exactly_on_edges_and_between_them(x):
    changes = {"analysis.geometry": "section", "ground.extent": [0, 20], "mesh.grid": [4, 10]}
    mesh = analysis(changes).solution.mesh
    line, (xs, ys) = Vertical(mesh, x), mesh.points.T
    assert line.depth[1:, 0] == pytest.approx(line.depth[:-1, 2], abs=1e-6)
    assert line.depth[-1, -1] == pytest.approx(10)
    assert line.of_nodes(xs * ys + ys**2) == pytest.approx(x * line.y + line.y**2, abs=1e-5)


def test_table_drops_blank_columns_and_keeps_whole_digits():
    table = Table.of("t", [{"a": 123456.7, "b": None, "c": -0.0}, {"a": 0.00123456, "b": np.inf}])
    assert (table.headings, table.rows) == (("a", "c"), (("123457", "0"), ("0.001235", "-")))
