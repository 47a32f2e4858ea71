"""Each method against its own theory, on coarse meshes and long steps to save time."""

import math
from dataclasses import replace

import numpy as np
import pytest

import fem
from benchmarks.cells import LOAD, Cell, drains_table, monitored
from fem import analytical as an

METHODS = ("interface", "lin", "smeared", "equivalent-kv")
COARSE = {"mesh.refinement": 0.5, "analysis.time_tolerance": 0.005}
SEALED = 1e-9  # a kv that leaves radial flow alone
DRAIN = an.Drain(influence_diameter=1.2, diameter=0.05, smear_diameter=0.2, smear_ratio=3)
CLAY = an.Layer(thickness=4, mv=1e-3, kv=SEALED, kh=2e-4)
CELL = Cell((CLAY,), DRAIN, (200,))
SAND = {"model": "linear-elastic", "unit_weight": 19, "young": 1e8, "poisson": 0.3, "drained": True}


def theory(cell, method, time):
    """U by the method's own equations. For `lin`: kv negligible, and unlimited capacity."""
    if method in ("interface", "smeared"):
        return cell.rigorous(time)
    drain, top, parts, column = cell.drain, 0, [], []
    length = cell.depth / (2 if cell.base == "drained" else 1)
    for layer in cell.layers:
        ratio = layer.smear_ratio or drain.smear_ratio
        n, s, _ = drain.ratios
        mu = math.log(n / s) + ratio * math.log(s) - 0.75
        drained = top < cell.depth
        cv = layer.kh * math.pi / (6 * mu) / (9.81 * layer.mv)
        half_width = drain.influence_diameter * math.sqrt(math.pi) / 4
        degree = drained * an.terzaghi_degree(time, cv=cv, thickness=half_width)
        parts.append(LOAD * layer.mv * layer.thickness * degree)
        mu += 2 * math.pi * length**2 * layer.kh / (3 * drain.discharge_capacity)
        added = drained * 2.5 * length**2 * layer.kh / (mu * drain.influence_diameter**2)
        column.append(replace(layer, kv=layer.kv + added))
        top += layer.thickness
    if method == "lin":
        return sum(parts) / cell.final_settlement
    return an.layered_degree(time, column, base=cell.base)


def degree(cell, method, changes=(), mode="plane-strain"):
    model = cell.model(method, mode).with_values({**COARSE, **dict(changes)})
    if method == "lin" and not model.is_unit_cell:
        # Of its four elements to a midline, the first drains at once; that fades within 40 days.
        time, settlement = monitored(model.with_values({"mesh.refinement": 1}), "settlement")
        return time[time > 40], settlement[time > 40] / cell.final_settlement
    time, settlement = monitored(model, "settlement")
    return time, settlement / cell.final_settlement


def section(width):
    return {"analysis.geometry": "section", "ground.extent": [0, width]}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("where", [{}, section(2.4)], ids=["cell", "section"])
def test_floating_drains_in_layers_on_a_triangular_grid(method, where):
    layers = (
        replace(CLAY, thickness=1.5),
        replace(CLAY, thickness=1.5, kh=8e-4, smear_ratio=8),
        replace(CLAY, thickness=1),
    )
    cell = replace(CELL, layers=layers, drain_depth=3).with_drain(influence_diameter=1.05 * 1.3)
    grid = {"influence_diameter": None, "pattern": "triangular", "spacing": 1.3}
    changes = {**where, **{f"drains.0.{key}": value for key, value in grid.items()}}
    time, found = degree(cell, method, changes)
    coarse = method == "lin" and where
    assert found == pytest.approx(theory(cell, method, time), abs=0.03 if coarse else 0.02)


@pytest.mark.parametrize(
    ("method", "mode"),
    [("interface", "axisymmetric"), ("interface", "plane-strain"), ("smeared", "axisymmetric")],
)
@pytest.mark.parametrize("depth", [3, 4])
def test_choking_drains_over_a_drained_base(method, mode, depth):
    cell = replace(CELL, layers=(replace(CLAY, kv=1e-4),), drain_depth=depth, base="drained")
    cell = cell.with_drain(discharge_capacity=1e-3)
    time, found = degree(cell, method, mode=mode)
    assert found == pytest.approx(cell.rigorous(time), abs=0.015)


@pytest.mark.parametrize("method", METHODS)
def test_two_zones_each_drain_their_own_ground(method):
    close = replace(CELL, layers=(replace(CLAY, thickness=2),))
    wide = close.with_drain(influence_diameter=2.0)
    zones = [
        {**drains_table(cell.drain, 2, method), "extent": extent}
        for cell, extent in ((close, [0, 6]), (wide, [6, 15]))
    ]
    time, found = degree(close, method, {**section(15), "drains": zones})
    expected = 0.4 * theory(close, method, time) + 0.6 * theory(wide, method, time)
    assert found == pytest.approx(expected, abs=0.03)  # water also crosses between the zones


def test_overlapping_smeared_zones_add_their_rates():
    time, found = degree(
        CELL, "smeared", {**section(2), "drains": [drains_table(DRAIN, 4, "smeared")] * 2}
    )
    assert found == pytest.approx(an.hansbo_degree(2 * time, DRAIN, ch=2e-4 / 9.81e-3), abs=0.01)


def test_smeared_drains_in_an_axisymmetric_section():
    time, found = degree(CELL, "smeared", section(5), "axisymmetric")
    assert found == pytest.approx(CELL.rigorous(time), abs=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_drains_work_from_the_stage_that_installs_them(method):
    stages = [
        {"name": "load", "duration": 0, "surcharge": LOAD},
        {"name": "wait", "duration": 50},
        {"name": "install", "duration": 150, "install_drains": True},
    ]
    time, found = degree(CELL, method, {"stages": stages})
    assert found == pytest.approx(theory(CELL, method, np.maximum(time - 50, 0)), abs=0.015)


@pytest.mark.parametrize("method", METHODS)
def test_permeability_falls_with_the_void_ratio(method):
    """With Ck = Cc, diffusion keeps its linear Us (Davis and Raymond), and a sink its linear Up."""
    thin = replace(CLAY, thickness=0.02, kv=1e-13)  # so that it strains freely
    cell, stress = replace(CELL, layers=(thin,)).with_drain(smear_ratio=10), 40
    cc = 1e-3 * stress * math.log(10) * 3
    soil = {"model": "soft-soil", "unit_weight": 9.82, "cohesion": 0, "friction_angle": 30}
    soil |= {"cc": cc, "cr": cc / 10, "e0": 2, "ck": cc, "kh": thin.kh, "kv": thin.kv}
    time, found = degree(
        cell, method, {"materials": {"layer-0": soil}, "ground.initial_surcharge": stress}
    )
    expected = theory(cell, method, time)
    if method in ("interface", "smeared"):
        expected = np.log2(1 + expected)
    assert found / math.log(2) == pytest.approx(expected, abs=0.025)


@pytest.mark.parametrize("where", [{}, section(1)], ids=["cell", "section"])
def test_very_close_drains_get_closer_walls(where):
    """What the walls match exactly is the mean time of consolidation, mu de^2/(8 ch)."""
    drain = an.Drain(influence_diameter=1.0, diameter=0.4)
    cell = Cell((replace(CLAY, thickness=1),), drain, (30,))
    time, found = degree(
        cell, "interface", {**where, "mesh.refinement": 1, "analysis.time_tolerance": 1e-3}
    )
    mean_time = an.smear_factor(2.5) / 8 / (CLAY.kh / (9.81 * CLAY.mv))
    assert np.trapezoid(1 - found, time) == pytest.approx(mean_time, rel=0.03)


@pytest.mark.parametrize("method", ["lin", "equivalent-kv"])
def test_a_shortened_smear_factor_below_zero_is_refused(method):
    cell = replace(CELL, drain=an.Drain(influence_diameter=1.0, diameter=0.5))
    with pytest.raises(fem.InputError, match="too narrow"):
        degree(cell, method)


@pytest.mark.parametrize("method", ["interface", "smeared", "equivalent-kv"])
@pytest.mark.parametrize("where", [{}, section(2.4)], ids=["cell", "section"])
def test_a_drained_interlayer_opens_the_drains(method, where):
    upper = replace(CELL, layers=(replace(CLAY, kv=1e-4),), base="drained")
    upper = upper.with_drain(discharge_capacity=1e-3)
    lower = replace(upper, base="closed")
    clay, sand = {"material": "layer-0", "thickness": 4}, {"material": "sand", "thickness": 1}
    materials = {**upper.model().materials, "sand": SAND}
    changes = {"materials": materials, "ground.layers": [clay, sand, clay], "drains.0.depth": 9}
    time, found = degree(lower, method, {**where, **changes})
    assert found / 2 == pytest.approx(
        (theory(upper, method, time) + theory(lower, method, time)) / 2, abs=0.02
    )


@pytest.mark.parametrize("method", ["interface", "lin"])
def test_walls_in_an_axisymmetric_section_are_refused(method):
    with pytest.raises(fem.InputError, match="rings"):
        degree(CELL, method, section(5), "axisymmetric")


@pytest.mark.parametrize("base", ["closed", "drained"])
def test_equivalent_kv_under_a_closed_surface_is_refused(base):
    with pytest.raises(fem.InputError, match="no drain heads"):
        degree(CELL, "equivalent-kv", {"ground.top": "closed", "ground.base": base})
