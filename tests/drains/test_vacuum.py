"""Suction against steady states worked by hand, and against the rigorous cell."""

import math
from dataclasses import replace

import numpy as np
import pytest

import fem
from benchmarks.cells import Cell
from benchmarks.drains.vacuum import floating_drain
from benchmarks.harness import solve
from fem import analytical as an

METHODS = ("interface", "lin", "smeared", "equivalent-kv")
SUCTION, HEIGHT, MV, KH, KV, CAPACITY = 60, 10, 1e-3, 2e-4, 1e-4, 0.005
DRAIN = an.Drain(influence_diameter=1.2, diameter=0.05, discharge_capacity=CAPACITY)
CELL = Cell((an.Layer(thickness=HEIGHT, mv=MV, kv=KV, kh=KH),), DRAIN, (1,))
DEPTHS = np.array([1, 3, 5, 7, 9])
FINAL = MV * HEIGHT * SUCTION
SINK = 8 * KH / (float(an.smear_factor(24)) * 1.2**2)  # 1/(m day)
ALONG_DRAINS = CAPACITY / (math.pi * 1.2**2 / 4)  # m/day over the cell's area
SECTION = {"analysis.geometry": "section", "ground.extent": [0, 2.4]}
GEOMETRIES = pytest.mark.parametrize("where", [{}, SECTION], ids=["cell", "section"])


def steady(name, **targets):
    return {"name": name, "duration": 1e9, "steps": 2, **targets}


def on_and_steady():
    return [{"name": "on", "duration": 1, "steps": 1, "vacuum": SUCTION}, steady("hold")]


def history(method, changes, stages=None, cell=CELL, mode="plane-strain"):
    kinds = ["excess_pressure"] + ["drain_pressure"] * (method != "equivalent-kv")
    monitors = [
        {"name": f"{kind} {depth}", "quantity": kind, "depth": int(depth)}
        for kind in kinds
        for depth in DEPTHS
        if kind == "excess_pressure" or depth <= cell.depth
    ]
    values = {
        "stages": stages or on_and_steady(),
        "monitors": [*monitors, {"name": "settlement", "quantity": "mean_settlement"}],
        "output.times": [],
        "mesh.refinement": 0.5,
        "analysis.time_tolerance": 0.005,
    }
    return solve(cell.model(method, mode).with_values({**values, **changes})).history


def profile(found, kind="excess_pressure"):
    """The last suction at each depth, as a share of the pump's."""
    return np.array([-found[key][-1] for key in found if key.startswith(kind)]) / SUCTION


@pytest.mark.parametrize("method", METHODS)
@GEOMETRIES
def test_vacuum_adds_to_a_load_and_goes_when_switched_off(method, where):
    stages = [
        *on_and_steady(),
        steady("load", surcharge=30),
        {"name": "off", "duration": 0, "vacuum": 0},
        steady("swell"),
    ]
    found = history(method, where, stages)
    ends = [
        found["settlement"][found["stage"] == name][-1] for name in ("hold", "load", "off", "swell")
    ]
    assert ends == pytest.approx(MV * HEIGHT * np.array([60, 90, 90, 30]), rel=1e-3)


@pytest.mark.parametrize(
    ("method", "mode"),
    [("interface", "axisymmetric"), ("interface", "plane-strain"), ("smeared", "plane-strain")],
)
@pytest.mark.parametrize(("membrane", "top", "ramp"), [(True, "drained", 0), (False, "closed", 20)])
def test_vacuum_consolidates_at_the_rate_of_a_load(method, mode, membrane, top, ramp):
    stages = [
        {"name": "on", "duration": ramp, "vacuum": SUCTION},
        {"name": "hold", "duration": 300},
    ]
    changes = {"vacuum.membrane": membrane, "ground.top": top}
    found = history(method, changes, stages, mode=mode)
    expected = an.cell_degree(found["time"], CELL.layers, DRAIN, top=top, ramp_time=ramp)
    assert found["settlement"] / FINAL == pytest.approx(expected, abs=0.012)


@pytest.mark.parametrize("method", METHODS)
@GEOMETRIES
def test_drains_that_reach_a_drained_base_leak_half_the_suction(method, where):
    found = history(method, {**where, "ground.base": "drained"})
    assert profile(found) == pytest.approx(1 - DEPTHS / HEIGHT, abs=1e-4)
    assert found["settlement"][-1] == pytest.approx(FINAL / 2, rel=1e-3)


@pytest.mark.parametrize("method", ["interface", "lin", "smeared"])
@GEOMETRIES
def test_suction_fades_down_floating_drains(method, where):
    cell = replace(CELL, drain_depth=8, base="drained")
    _, in_drain = floating_drain(cell, DEPTHS[:-1])
    found = history(method, where, cell=cell)
    assert profile(found, "drain_pressure") == pytest.approx(in_drain, abs=0.01)


def test_equivalent_kv_leaks_through_two_layers_in_series():
    tip = 8
    mu = math.log(24) - 0.75 + 2 * math.pi * tip**2 * KH / (3 * CAPACITY)
    improved = KV + 2.5 * tip**2 * KH / (mu * 1.2**2)
    q = 1 / (tip / improved + (HEIGHT - tip) / KV)
    expected = np.interp(DEPTHS, [0, tip, HEIGHT], [1, 1 - q * tip / improved, 0])
    found = history("equivalent-kv", {}, cell=replace(CELL, drain_depth=tip, base="drained"))
    assert profile(found) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("method", ["interface", "smeared"])
@GEOMETRIES
def test_without_a_membrane_the_surface_feeds_the_drains(method, where):
    """Soil less drain pressure decays as exp(-a z), and no water flows far below."""
    a = math.sqrt(SINK * (1 / KV + 1 / ALONG_DRAINS))
    deep = ALONG_DRAINS / (KV + ALONG_DRAINS)
    found = history(method, {**where, "vacuum.membrane": False})
    assert profile(found)[1:] == pytest.approx(deep, abs=0.01)
    assert found["settlement"][-1] / FINAL == pytest.approx(deep * (1 - 1 / (a * HEIGHT)), abs=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_a_drained_interlayer_takes_the_suction(method):
    sand = {
        "model": "linear-elastic",
        "unit_weight": 19,
        "young": 1e8,
        "poisson": 0.3,
        "drained": True,
    }
    layers = [
        {"material": material, "thickness": thickness}
        for material, thickness in (("layer-0", 5.5), ("sand", 1), ("layer-0", 3.5))
    ]
    changes = {"materials": {**CELL.model().materials, "sand": sand}, "ground.layers": layers}
    assert profile(history(method, changes)) == pytest.approx(
        np.maximum(1 - DEPTHS / 5.5, 0), abs=1e-4
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_sand_blanket_under_the_membrane_passes_the_suction_on(method):
    sand = {
        "model": "linear-elastic",
        "unit_weight": 19,
        "young": 1e8,
        "poisson": 0.3,
        "drained": True,
    }
    layers = [{"material": "sand", "thickness": 0.5}, {"material": "layer-0", "thickness": 9.5}]
    changes = {"materials": {**CELL.model().materials, "sand": sand}, "ground.layers": layers}
    assert history(method, changes)["settlement"][-1] == pytest.approx(0.95 * FINAL, rel=1e-3)


@pytest.mark.parametrize("method", ["interface", "smeared"])
def test_vacuum_under_a_meshed_fill(method):
    fill = {"model": "linear-elastic", "unit_weight": 20, "young": 1e4, "poisson": 0.3}
    changes = {
        **SECTION,
        "materials": {**CELL.model().materials, "fill": fill},
        "embankment": {"profile": [[0, 2], [2.4, 2]], "fills": [{"material": "fill", "top": 2}]},
    }
    found = history(method, changes, [*on_and_steady(), steady("fill", fill_height=2)])
    assert found["settlement"][-1] == pytest.approx(MV * HEIGHT * (SUCTION + 40), rel=1e-3)


def test_suction_acts_within_its_extent_alone():
    """Two halves, one pumped: by antisymmetry the mean suction is half the pump's."""
    changes = {**SECTION, "ground.extent": [0, 60], "vacuum.extent": [0, 30], "mesh.refinement": 1}
    found = history("smeared", changes)
    assert profile(found) == pytest.approx(1, abs=0.01)
    assert found["settlement"][-1] == pytest.approx(FINAL / 2, rel=0.03)


def test_equivalent_kv_without_a_membrane_is_refused():
    with pytest.raises(fem.InputError, match="no drain heads"):
        history("equivalent-kv", {"vacuum.membrane": False})
