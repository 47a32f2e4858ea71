"""Each impossible value gives one fault, at its own key."""

import math

import pytest

from fem.errors import InputError
from fem.model import model_warnings

SOFT = "materials.soft"
CAM_CLAY = {"model": "cam-clay", "unit_weight": 18, "cc": 1, "cr": 0.1, "m": 1, "poisson": 0.3}
ZONE = {"influence_diameter": 2, "diameter": 0.05, "depth": 5}


def faults(model, values):
    with pytest.raises(InputError) as caught:
        model.with_values(values)
    return caught.value.faults


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        (f"{SOFT}.kh", math.nan, "finite"),
        (f"{SOFT}.kh", "1e999 m/s", "finite"),
        (f"{SOFT}.kh", True, "must be a number"),
        (f"{SOFT}.kh", "3 kPa", "cannot be converted"),
        (f"{SOFT}.kh", 0, "above 0"),
        (f"{SOFT}.kh", 1e-300, "exponent"),
        (f"{SOFT}.kv", None, "needed for ground"),
        (f"{SOFT}.kappa_star", 0.195, "not below"),
        (f"{SOFT}.ocr", 0.9, "at least 1"),
        (f"{SOFT}.pop", 10, "together with ocr"),
        (f"{SOFT}.young", 5000, "not used by the soft-soil"),
        (f"{SOFT}.phi", 25, '"friction_angle"'),
        (f"{SOFT}.model", "softsoil", '"soft-soil"'),
        (f"{SOFT}.model", None, "missing"),
        (f"{SOFT}.dilation_angle", 26, "above the friction"),
        (f"{SOFT}.friction_angle", 0, "above 0"),
        (f"{SOFT}.poisson", 0.49, "no real value"),
        (f"{SOFT}.poisson", 0.5, "below 0.5"),
        (f"{SOFT}.mu_star", 0.2, "not below"),
        (f"{SOFT}.saturated_unit_weight", 5, "buoyant"),
        (f"{SOFT}.unit_weight", 5, "float"),
        ("materials.sand.drained", False, "always drained"),
        ("materials.sand.drained", "yes", "true or false"),
        ("materials.sand.yield_mean_stress", 50, "not used"),
        ("analysis.mode", "3d", "plane-strain, axisymmetric"),
        ("start_date", "01/02/2024", "not a date"),
        ("ground.extent", None, "needed for a section"),
        ("ground.extent", [60, 0], "no width"),
        ("ground.extent", 60, "two numbers"),
        ("ground.layers", [], "missing"),
        ("ground.layers.2.material", "very-soft-midle", '"very-soft-middle"'),
        ("ground.layers.2.thickness", None, "thickness or bottom"),
        ("ground.surface", [[0, 0], [30, 1]], "across the extent"),
        ("ground.pore_pressure", [[5, 50], [2, 20]], "always rises"),
        ("embankment.slope", None, "missing"),
        ("embankment.fills.0.top", None, "only the last"),
        ("embankment.fills.1.top", 5, "above the embankment"),
        ("embankment.fills.1.top", 1, "bottom up"),
        ("drains", {"depth": 3}, "must be a list"),
        ("drains.0.pattern", None, "needed with spacing"),
        ("drains.0.diameter", 50, "fills its cell"),
        ("drains.0.mandrel_diameter", 0.6, "not narrower than the cell"),
        ("drains.0.mandrel_diameter", 0.02, "narrower than the drain"),
        ("drains.0.diameter_rule", "hansbo", "not used"),
        ("drains.0.depth", 22.1, "below the base"),
        ("drains.0.extent", [-20, 20], "outside the ground"),
        ("stages.6.fill_height", 4.3, "above the full height"),
        ("stages.3.name", "drains", "already the name"),
        ("stages.3.duration", -1, "at least 0"),
        ("stages.3.steps", 2.5, "whole number"),
        ("stages.3.steps", 10**9, "at most 100,000"),
        ("stages.3.install_drains", True, "already installed"),
        ("stages.3.install_drains", "main", "no zone of drains"),
        ("stages.3.loads.crane", 10, "no load"),
        ("stages.3.vacuum", 120, "at most 101"),
        ("stages.2.until", {"max_excess_pressure": 5}, "changes a target"),
        ("stages.3.until.degree_of_consolidation", 90, "below 1"),
        ("stages.7.until.safety_factor", 1.3, "no later stage"),
        ("stages", [{"name": str(i), "duration": 1} for i in range(1001)], "limit is 1,000"),
        ("monitors.1.name", "centre", "already the name"),
        ("monitors.1.name", "time", "every history"),
        ("monitors.1.name", "a\x1b", "control character"),
        ("monitors.1.x", 61, "outside the ground"),
        ("monitors.1.depth", 23, "below the base"),
        ("monitors.3.depth", -1, "above the ground"),
        ("mesh.grid", [1000, 1000], "limit"),
        ("mesh.lifts", {"a": 1}, "only with a mesh file"),
    ],
)
def test_one_bad_value(ts3, key, value, words):
    (fault,) = faults(ts3, {key: value})
    assert fault.key == key
    assert words in str(fault)


@pytest.mark.parametrize(
    ("values", "key"),
    [
        ({f"{SOFT}.ck": 0.5}, f"{SOFT}.e0"),
        ({f"{SOFT}.lambda_star": None, f"{SOFT}.cc": 1}, f"{SOFT}.e0"),
        ({f"{SOFT}.cohesion": None, f"{SOFT}.cohesoin": 1}, f"{SOFT}.cohesoin"),
        ({f"{SOFT}.kh": None, f"{SOFT}.Kh": 1}, f"{SOFT}.Kh"),
        ({"materials.sand": CAM_CLAY | {"e0": 1}}, "materials.sand.model"),
        ({"analysis.mode": "axisymmetric"}, "drains.0.method"),
        ({"embankment": None, "stages": [{"name": "a", "duration": 1, "fill_height": 1}]},
         "stages.0.fill_height"),
        ({"embankment.fills.1.top": 4}, "stages.6.fill_height"),
        ({"drains": [ZONE, ZONE | {"extent": [0, 5]}]}, "drains.1.extent"),
        ({"drains": [ZONE], "ground.extent": [0, 5000]}, "drains.0"),
        ({"drains": [ZONE | {"smear_ratio": 3}]}, "drains.0.smear_ratio"),
        ({"drains": [], "stages.1.install_drains": None, "stages.1.vacuum": 50,
          "vacuum.membrane": False}, "stages.1.vacuum"),
        ({"drains.0.method": "equivalent-kv", "stages.1.vacuum": 50, "ground.top": "closed"},
         "drains.0.method"),
        ({"ground.surface": [[0, 0], [60, 1]], "mesh.grid": [4, 4]}, "mesh.grid"),
        ({"ground.layers.0": {"material": "crust", "bottom": [[0, 2], [60, 2]]}},
         "ground.layers.0"),
        ({"stages.3.duration": 0, "stages.3.until.max_excess_pressure": 5}, "stages.3.until"),
        ({"stages.0.steps": 60_000, "stages.1.steps": 70_000}, "stages.1.steps"),
        ({"loads": [{"name": "crane"}]}, "loads.0.extent"),
        ({"monitors.1.quantity": "drain_pressure", "monitors.1.x": 30}, "monitors.1.x"),
        ({"monitors.1.quantity": "drain_pressure", "monitors.1.depth": 13}, "monitors.1.depth"),
        ({"fit.parameters": [f"{SOFT}.khh"]}, "fit.parameters.0"),
    ],
)  # fmt: skip
def test_values_that_conflict(ts3, values, key):
    assert [fault.key for fault in faults(ts3, values)] == [key]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("mesh.refinement", 2),
        ("mesh.grid", [4, 4]),
        ("ground.extent", [0, 10]),
        ("loads.0.extent", [0, 10]),
        ("mesh.materials.sand", "sand"),
        ("mesh.drains.lines", "main"),
        ("mesh.boundaries.0.stage", "lod"),
        ("mesh.boundaries.0", {"group": "base"}),
        ("materials.clay.kh", None),
        ("materials.clay.ocr", 2),
        ("stages.0.fill_height", 1),
    ],
)
def test_faults_with_a_mesh_file(imported, key, value):
    assert [fault.key for fault in faults(imported, {key: value})] == [key]


def test_all_faults_come_at_once(ts3):
    values = {
        "titel": "x",
        "materials.crust.model": "clay",
        f"{SOFT}.kh": math.inf,
        f"{SOFT}.kappa_star": 0.5,
        f"{SOFT}.pop": 5,
        "ground.layers.1.material": "peat",
        "drains.0.discharge_capacity": "20 m",
        "drains.0.mandrel_diameter": 1,
        "drains.0.depth": 30,
        "stages.0.duration": "soon",
        "stages.6.fill_height": 9,
        "monitors.0.quantity": "heave",
        "monitors.1.name": "centre",
        "monitors.3.x": 100,
    }
    assert sorted(fault.key for fault in faults(ts3, values)) == sorted(values)


@pytest.mark.parametrize(
    "values",
    [
        {"drains": [ZONE | {"method": "smeared"}] * 2, "stages.1.install_drains": False},
        {"drains": [ZONE | {"extent": [0, 5]}, ZONE | {"extent": [5, 9]}]},
        {"drains.0.depth": 22, "ground.extent": [-30, 60]},
        {"analysis.mode": "axisymmetric", "analysis.geometry": "unit-cell"},
        {"stages.1.until.safety_factor": 1.3},
        {"monitors.1.depth": -4.2},
        {"ground.layers.0.material": "sand", "materials.sand.drained": True},
    ],
)
def test_what_is_unusual_but_legal(ts3, values):
    assert ts3.with_values(values) != ts3


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        (f"{SOFT}.kh", 2.5e-9, '"2.5e-09 m/s"'),
        (f"{SOFT}.kv", 2.5e-8, "m/s"),
        ("materials.sand.young", 7, '"7 MPa"'),
        ("materials.sand.young", 7e6, "Pa"),
        ("materials.sand.unit_weight", 1.9, "density"),
        ("materials.sand.friction_angle", 0.61, "radians"),
        ("drains.0.discharge_capacity", 20, '"20 m3/year"'),
        ("embankment.slope", 0.33, "horizontal over vertical"),
        ("materials.spare", CAM_CLAY | {"e0": 1}, "no layer or fill"),
        ("output.times", [500], "after the last stage"),
        ("vacuum", {"membrane": False}, "never applied"),
    ],
)
def test_warnings(ts3, key, value, words):
    (warning,) = model_warnings(ts3.with_values({key: value}))
    assert warning.startswith(f"{key}:")
    assert words in warning


def test_a_side_that_cuts_the_slope_is_reported(ts3):
    (warning,) = model_warnings(ts3.with_values({"embankment.slope": 20}))
    assert warning.startswith("ground.extent: cuts")
