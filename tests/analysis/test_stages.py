"""Stages against hand calculations. The clay has M = 1200 kPa, cv = 0.1 m2/day and H = 6 m."""

import numpy as np
import pytest

import fem
from fem import analytical as an
from fem.analysis.balance import WaterBalance
from fem.analysis.run import Analysis
from fem.solver.problem import Equilibrium

PER_KPA = 6 / 1200
FOR_EVER = {"duration": 20_000}
CELL = {"analysis.geometry": "unit-cell"}
FILL = {"model": "linear-elastic", "young": 5000, "poisson": 0.25, "unit_weight": 20}
WIDE_FILL = {
    "materials.fill": FILL,
    "embankment": {"height": 2, "crest_width": 60, "slope": 2, "fills": [{"material": "fill"}]},
    "mesh.refinement": 0.5,
}
SOFT = {"model": "soft-soil", "lambda_star": 0.12, "kappa_star": 0.02, "cohesion": 0}
SOFT |= {"friction_angle": 27, "unit_weight": 16, "kh": 2e-3, "kv": 1e-3}


def at_ends(results, name="plate"):
    rows = results.solution.end_rows
    return results.history[name][rows]


def test_undrained_stage_puts_the_load_on_the_water(ground):
    monitors = [
        {"name": q, "quantity": q, "depth": 2} for q in ("excess_pressure", "pore_pressure")
    ]
    results = fem.run(ground([{"duration": 0, "surcharge": 30}], {"monitors": monitors}))
    assert results.history["time"].tolist() == [0, 0]
    assert results.history["excess_pressure"] == pytest.approx([0, 30])
    assert results.history["pore_pressure"] == pytest.approx([19.62, 49.62])
    assert np.abs(results.stages[0].end.displacement).max() < 1e-10


@pytest.mark.parametrize("values", [{}, CELL, {"analysis.mode": "axisymmetric"}])
def test_fill_is_raised_removed_and_raised_again(ground, values):
    heights = [1, 2, 0.5, 0, 1]
    stages = [stage for h in heights for stage in ({"duration": 5, "fill_height": h}, FOR_EVER)]
    results = fem.run(ground(stages, WIDE_FILL | values))
    assert at_ends(results)[1::2] == pytest.approx(20 * np.array(heights) * PER_KPA, abs=2e-4)
    assert results.summary["water_balance_error"] < 1e-6


def test_fill_weight_rises_linearly(ground):
    results = fem.run(ground([{"duration": 50, "fill_height": 2}], WIDE_FILL))
    time = results.history["time"]
    exact = an.terzaghi_degree(time, cv=0.1, thickness=6, ramp_time=50)
    assert results.history["plate"] / (40 * PER_KPA) == pytest.approx(exact, abs=0.005)


def test_fill_counts_its_settlement_from_its_placing(ground):
    stages = [{"duration": 5, "fill_height": 1}, FOR_EVER, {"duration": 5, "fill_height": 2}]
    monitors = [{"name": "crest", "quantity": "settlement", "depth": -2}]
    results = fem.run(ground([*stages, FOR_EVER], WIDE_FILL | {"monitors": monitors}))
    of_fill = (20 + 10) / 6000  # the old lift under the new one, and the new one under itself
    assert at_ends(results, "crest")[[1, 3]] == pytest.approx([0, 20 * PER_KPA + of_fill], abs=2e-4)


def test_surcharge_and_strips_act_on_the_fill(ground):
    stages = [{"duration": 1, "surcharge": 5}, {"duration": 5, "fill_height": 2}]
    stages += [{"duration": 1, "loads": {"road": 7}}, FOR_EVER]
    values = WIDE_FILL | {"loads": [{"name": "road", "extent": [0, 20]}]}
    results = fem.run(ground(stages, values))
    assert results.history["plate"][-1] == pytest.approx(52 * PER_KPA, rel=1e-3)
    mesh, end = results.solution.mesh, results.stages[-1].end
    assert end.stress[mesh.lift > 0, :, 1].min() > 12


def test_fill_under_standing_water_is_buoyant(ground):
    stages = [{"duration": 5, "fill_height": 2}, FOR_EVER]
    for values in ({}, CELL):
        results = fem.run(ground(stages, WIDE_FILL | {"ground.water_table": -0.8} | values))
        assert results.history["plate"][-1] == pytest.approx((40 - 0.8 * 9.81) * PER_KPA, rel=2e-3)


def test_whole_section_is_twice_the_half(ground):
    narrow = WIDE_FILL | {"embankment.crest_width": 6, "mesh.refinement": 0.6}
    stages = [{"duration": 20, "fill_height": 2}]
    half = fem.run(ground(stages, narrow))
    whole = fem.run(ground(stages, narrow | {"ground.extent": [-20, 20], "monitors.0.x": 0}))
    assert whole.history["plate"][-1] == pytest.approx(half.history["plate"][-1], rel=0.01)


@pytest.mark.parametrize(
    ("until", "time_factor"),
    [
        ({"degree_of_consolidation": 0.9}, 0.848),
        ({"max_excess_pressure": 5}, 4 / np.pi**2 * np.log(4 / np.pi * 50 / 5)),
    ],
)
def test_until_ends_the_wait_at_terzaghis_time(ground, until, time_factor):
    stages = [{"duration": 0, "surcharge": 50}, {"duration": 5000, "until": until}, {"duration": 7}]
    results = fem.run(ground(stages, CELL))
    assert results.stages[1].end_time == pytest.approx(time_factor * 36 / 0.1, rel=0.01)
    assert results.history["time"][-1] == pytest.approx(results.stages[1].end_time + 7)


def test_degree_under_vacuum_is_measured_to_steady_seepage(ground):
    wait = {"duration": 5000, "until": {"degree_of_consolidation": 0.8}}
    monitors = [{"name": "mean", "quantity": "mean_excess_pressure"}]
    values = CELL | {"ground.base": "drained", "monitors": monitors}
    results = fem.run(ground([{"duration": 0, "vacuum": 60}, wait], values))
    assert results.history["mean"][-1] == pytest.approx(-0.8 * 30, rel=2e-3)


@pytest.mark.parametrize(
    ("limit", "days", "text"), [(1, 10, "not reached"), (60, 0, "at the start")]
)
def test_until_that_does_not_end_a_wait_as_meant_is_told(ground, limit, days, text):
    wait = {"duration": 10, "until": {"max_excess_pressure": limit}}
    results = fem.run(ground([{"duration": 0, "surcharge": 50}, wait], CELL))
    assert results.completed
    assert results.history["time"][-1] == days
    assert any(text in warning for warning in results.warnings)


def test_forced_steps_and_output_times_get_their_rows(ground):
    stages = [{"duration": 10, "surcharge": 5, "steps": 5}, {"duration": 990}]
    time = fem.run(ground(stages, CELL | {"output.times": [3, 4, 123.4]})).history["time"].tolist()
    assert time[:7] == [0, 2, 3, 4, 6, 8, 10]
    assert 123.4 in time


def test_sudden_load_does_not_damage_clay_without_cohesion(ground):
    """The first steps beside the drained surface must leave the virgin line intact."""
    stages = [{"duration": 0, "surcharge": 40}, FOR_EVER]
    values = CELL | {"materials.clay": SOFT, "ground.initial_surcharge": 2}
    results = fem.run(ground(stages, values))
    depth = np.linspace(0, 6, 2001)
    exact = np.trapezoid(0.12 * np.log(1 + 40 / (2 + 6.19 * depth)), depth)
    assert results.history["plate"][-1] == pytest.approx(exact, rel=3e-3)
    assert results.solution.overview["max_excess_pressure"].max() < 1.05 * 40


@pytest.mark.parametrize("large_strain", [False, True])
def test_normally_consolidated_clay_at_a_wet_surface_takes_a_fill(ground, large_strain):
    sand = FILL | {"model": "mohr-coulomb", "cohesion": 1, "friction_angle": 33}
    values = WIDE_FILL | {"materials.clay": SOFT, "materials.fill": sand}
    values |= {"embankment.height": 0.6, "embankment.crest_width": 16, "embankment.slope": 5}
    stages = [{"duration": 100, "fill_height": 0.6}, FOR_EVER]
    results = fem.run(ground(stages, values | {"analysis.large_strain": large_strain}))
    assert results.completed
    assert results.summary["water_balance_error"] < 1e-3
    if not large_strain:
        # Under a wide fill the centre settles nearly as a column, which is stiffer below 1 kPa.
        column = fem.run(ground(stages, values | CELL)).history["plate"][-1]
        assert results.history["plate"][-1] == pytest.approx(column, rel=0.05)


def test_collapse_says_where_and_when_and_keeps_the_results(ground):
    weak = FILL | {
        "model": "mohr-coulomb",
        "cohesion": 6,
        "friction_angle": 0,
        "kh": 1e-6,
        "kv": 1e-6,
    }
    sand = FILL | {"model": "mohr-coulomb", "cohesion": 2, "friction_angle": 30}
    values = WIDE_FILL | {"materials.clay": weak, "materials.fill": sand, "materials.clay.k0": 1}
    values |= {"embankment.height": 3, "embankment.crest_width": 8, "embankment.slope": 1.5}
    stages = [{"duration": 5, "fill_height": 0.5}, {"duration": 10, "fill_height": 3}, FOR_EVER]
    with pytest.warns(fem.StoppedEarlyWarning):
        results = fem.run(ground(stages, values | {"mesh.refinement": 0.35}))
    assert [stage.finished for stage in results.stages] == [True, False]
    height = results.solution.overview["fill_height"][-1]
    assert 5 * 6 / 20 < height < 8 * 6 / 20  # the bearing capacity, which the slope helps
    for part in ('"stage 1"', f"day {results.history['time'][-1]:.6g}", f"{height:.2f} m", "x = "):
        assert part in results.status


@pytest.mark.parametrize(("water_table", "warned"), [(0, True), (5.9, False)])
def test_small_strain_warns_of_the_weight_that_sinking_would_shed(ground, water_table, warned):
    values = WIDE_FILL | CELL | {"materials.clay.young": 600, "ground.water_table": water_table}
    results = fem.run(ground([{"duration": 5, "fill_height": 2}, FOR_EVER], values))
    lost = f"{9.81 * 40 * 6 / 720:.3g} kPa less"
    assert [lost in text for text in results.warnings] == [True] * warned


def test_piezometer_follows_the_soil_down_in_large_strain(ground):
    monitors = [{"name": q, "quantity": q, "depth": 2} for q in ("settlement", "pore_pressure")]
    values = CELL | {"analysis.large_strain": True, "monitors": monitors}
    history = fem.run(ground([{"duration": 1, "surcharge": 300}, FOR_EVER], values)).history
    settlement = 4 * (1 - np.exp(-300 / 1200))
    assert history["settlement"][-1] == pytest.approx(settlement, rel=1e-3)
    assert history["pore_pressure"][-1] == pytest.approx(9.81 * (2 + settlement), rel=2e-3)


def test_water_balance_sees_a_leak(ground):
    analysis = Analysis(ground([{"duration": 100, "surcharge": 50}], CELL))
    analysis.run()
    system, state = analysis.construction.system, analysis.construction.state
    leaking = Equilibrium(state.values, state.states, 0.98 * state.outflow)
    assert WaterBalance().error(system, state, 50) < 1e-8
    assert WaterBalance().error(system, leaking, 50) == pytest.approx(0.02)
