"""Features in combination, against hand calculations and the invariances that theory demands.

The clay has M = 1200 kPa, cv = 0.1 m2/day and H = 6 m.
"""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import fem
from fem.model import model_warnings

FOR_EVER = {"duration": 20_000}
CELL = {"analysis.geometry": "unit-cell"}
LARGE = {"analysis.large_strain": True}
MEAN = {"monitors": [{"name": "plate", "quantity": "mean_settlement"}]}
FILL = {
    "materials.fill": {"model": "linear-elastic", "young": 300, "poisson": 0.25, "unit_weight": 20},
    "embankment": {"height": 3, "crest_width": 8, "slope": 2, "fills": [{"material": "fill"}]},
}
DRAINS = {"pattern": "square", "spacing": 1.5, "diameter": 0.06, "depth": 4, "method": "smeared"}
DRAINS |= {"smear_diameter": 0.24, "smear_ratio": 3, "discharge_capacity": 0.02}
SOFT = {"model": "soft-soil", "lambda_star": 0.12, "kappa_star": 0.02, "cohesion": 0}
SOFT |= {"friction_angle": 27, "unit_weight": 16, "kh": 2e-3, "kv": 1e-3}


def at_ends(model, name="plate"):
    results = fem.run(model)
    return results.history[name][results.solution.end_rows]


def sunk_column(water_table):
    """The settlement under 3 m of fill, as fill and clay lose weight below the water table."""

    def at_base(settlement):
        load = 60 - 9.81 * np.clip(settlement - water_table, 0, 3)

        def slopes(depth, state):
            sunk, uplift = state
            crossed = depth <= water_table < depth + sunk
            return np.expm1((uplift - load) / 1200), 9.81 * crossed

        return solve_ivp(slopes, (0, 6), [settlement, 0], max_step=0.02).y[0, -1]

    return brentq(at_base, 0, 1, xtol=1e-5)


@pytest.mark.parametrize("water_table", [-1, 1])
def test_fill_sinks_through_the_water_table_and_comes_back(ground, water_table):
    stages = [{"duration": 10, "fill_height": 3}, FOR_EVER, {"duration": 10, "fill_height": 0}]
    values = FILL | CELL | LARGE | {"ground.water_table": water_table}
    settlements = at_ends(ground([*stages, FOR_EVER], values))
    assert settlements[1::2] == pytest.approx([sunk_column(water_table), 0], abs=2e-4)


def test_vacuum_in_large_strain_acts_as_a_surcharge(ground):
    def settlements(key):
        stages = [{"duration": 0, key: 60}, {"duration": 10}, FOR_EVER, {"duration": 10, key: 0}]
        return at_ends(ground(stages, CELL | LARGE | {"drains": [DRAINS]}))

    by_vacuum = settlements("vacuum")
    assert by_vacuum[2] == pytest.approx(-6 * np.expm1(-60 / 1200), rel=1e-3)
    assert by_vacuum == pytest.approx(settlements("surcharge"), abs=2e-4)


@pytest.mark.parametrize(("mode", "power"), [("plane-strain", 1), ("axisymmetric", 2)])
def test_mean_settlement_under_a_flooded_fill_follows_from_its_weight(ground, mode, power):
    """By Betti's theorem it is that of the same weight spread over the whole surface."""
    values = {"analysis.mode": mode, "ground.water_table": -0.7, "mesh.refinement": 0.4}
    model = ground([{"duration": 1, "fill_height": 3}, FOR_EVER], FILL | MEAN | values)

    def share_covered(height):
        return ((10 - 2 * height) / 20) ** power

    pressure = 20 * quad(share_covered, 0, 3)[0] - 9.81 * quad(share_covered, 0, 0.7)[0]
    assert at_ends(model)[-1] == pytest.approx(pressure * 6 / 1200, rel=1e-3)


def test_datum_changes_nothing(ground):
    def pressures(level):
        values = {
            "ground.surface": [[0, level], [20, level]],
            "ground.water_table": 0.5 - level,
            "ground.pore_pressure": [[3 - level, 20], [6 - level, 30]],
            "ground.base": "drained",
            "drains": [DRAINS],
            "monitors": [{"name": "cell", "quantity": "pore_pressure", "depth": 3}],
        }
        stages = [{"duration": 10, "fill_height": 3}, {"duration": 30}]
        return at_ends(ground(stages, FILL | CELL | LARGE | values), "cell")

    assert pressures(100) == pytest.approx(pressures(0), abs=0.01)


def test_splitting_stages_and_layers_changes_nothing(ground):
    clay = SOFT | {"pop": 15, "e0": 2, "ck": 1, "mu_star": 0.004}
    values = FILL | CELL | LARGE | {"materials.clay": clay, "drains": [DRAINS]}
    values |= {"ground.water_table": 0.5}
    whole = at_ends(ground([{"duration": 20, "fill_height": 3}, {"duration": 60}], values))

    stages = [{"duration": 10, "fill_height": 1.5}, {"duration": 10, "fill_height": 3}]
    stages += [{"duration": 20}, {"duration": 0}, {"duration": 40}]
    layers = [{"material": "clay", "thickness": 2.3}, {"material": "lower", "thickness": 3.7}]
    split = at_ends(ground(stages, values | {"materials.lower": clay, "ground.layers": layers}))
    assert split[[1, 4]] == pytest.approx(whole, rel=1e-3)


@pytest.mark.parametrize("history", [{"ocr": 1.5}, {"pop": 25}, {"preconsolidation": 75}])
def test_fill_on_overconsolidated_clay_is_loaded_and_rebounds(ground, history):
    """From 50 kPa up to 110 kPa and back, in clay that has carried 75 kPa and has no weight."""
    clay = SOFT | history | {"unit_weight": 9.81, "kh": 0.1, "kv": 0.1}
    values = FILL | CELL | {"materials.clay": clay, "ground.initial_surcharge": 50}
    stages = [{"duration": 1000, "fill_height": height} for height in (3, 3, 0, 0)]

    def swelling(past):
        mean = past * (3 - 2 * np.sin(np.radians(27))) / 3
        return -6 * 0.02 * np.log1p(-(past - 50) * 1.15 / (3 * 0.85) / mean)

    loaded = swelling(75) + 6 * 0.12 * np.log(110 / 75)
    expected = [loaded, loaded - swelling(110)]
    assert at_ends(ground(stages, values))[1::2] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("method", ["interface", "smeared", "equivalent-kv"])
def test_drains_into_a_drawn_down_aquifer_leave_steady_seepage_alone(ground, method):
    values = {"ground.pore_pressure": [[0, 0], [6, 6 * 9.81 - 30]], "ground.base": "drained"}
    values |= {"drains": [DRAINS | {"depth": 6, "method": method}]}
    assert at_ends(ground([FOR_EVER], CELL | values)) == pytest.approx([0], abs=1e-6)


@pytest.mark.parametrize(
    "stages",
    [
        [{"duration": 0, "vacuum": 30, "surcharge": 30}],
        [{"duration": 0, "vacuum": 60}, FOR_EVER, {"duration": 0, "vacuum": 0}],
        [{"duration": 0, "vacuum": 60}, FOR_EVER, {"duration": 0, "vacuum": 0, "surcharge": 80}],
    ],
)
def test_time_to_a_degree_is_the_same_for_any_sudden_change(ground, stages):
    def days(before):
        wait = {"duration": 5000, "until": {"degree_of_consolidation": 0.9}}
        last = fem.run(ground([*before, wait], CELL | {"drains": [DRAINS]})).stages[-1]
        return last.end_time - last.start_time

    assert days(stages) == pytest.approx(days([{"duration": 0, "surcharge": 60}]), rel=0.01)


def test_a_plate_on_top_of_a_lift_settles_with_that_lift(ground):
    xs = np.linspace(0, 3, 11)
    plates = [{"name": f"at {x:g}", "quantity": "settlement", "x": x, "depth": -1} for x in xs]
    stages = [{"duration": 1, "fill_height": 1}, FOR_EVER, {"duration": 1, "fill_height": 3}]
    values = FILL | {"embankment.crest_width": 100, "ground.extent": [-10, 10]}
    results = fem.run(ground(stages, values | {"monitors": plates, "mesh.refinement": 0.5}))
    row = results.solution.end_rows[1]
    # The clay's 20 * 6 / 1200, and the lift's own 20 * 1 / 2 / 360.
    expected = 0.1 + 10 / 360
    assert [results.history[p["name"]][row] for p in plates] == pytest.approx([expected] * 11, 0.01)


@pytest.mark.parametrize(
    ("slope", "warns"), [({"cc": 1.5}, True), ({"cc": 0.5}, False), ({"lambda_star": 0.16}, False)]
)
def test_large_strain_warns_where_it_leaves_the_line_of_cc(ground, slope, warns):
    clay = SOFT | {"lambda_star": None, "e0": 3, "unit_weight": 9.81} | slope
    values = {"materials.clay": clay, "ground.initial_surcharge": 20} | CELL | LARGE
    results = fem.run(ground([{"duration": 100, "surcharge": 140}, FOR_EVER], values))
    on_the_line = 1.5 / 4 * np.log10(8)
    text = f"compressed {1 + np.expm1(-on_the_line) / on_the_line:.0%} less than its cc"
    found = [warning for warning in results.warnings if "its cc" in warning]
    assert len(found) == warns and all(text in warning for warning in found)


def test_a_stiff_layer_does_not_hide_a_large_strain(ground):
    layers = [{"material": "clay", "thickness": 2}, {"material": "sand", "thickness": 18}]
    sand = FILL["materials.fill"] | {"young": 1e6, "drained": True}
    values = CELL | {"ground.layers": layers, "materials.sand": sand}
    results = fem.run(ground([{"duration": 10, "surcharge": 360}, FOR_EVER], values))
    assert any("30% of its thickness, too much" in warning for warning in results.warnings)


def test_waiting_for_a_pressure_under_vacuum_is_doubted(ground):
    wait = {"duration": 100, "until": {"max_excess_pressure": 6}}
    for vacuum, keys in (0, []), (30, ["stages.1.until.max_excess_pressure"]):
        model = ground([{"duration": 0, "surcharge": 30, "vacuum": vacuum}, wait])
        assert [warning.partition(":")[0] for warning in model_warnings(model)] == keys


@pytest.mark.parametrize(
    ("second", "values", "gap"),
    [
        ([17, 20], {}, "x = 3 to 17"),
        ([3, 20], {}, None),
        ([3, 20], {"stages.1.install_drains": ["second"]}, "x = 3 to 20"),
        ([17, 20], {"vacuum.extent": [0, 20]}, None),
    ],
)
def test_a_default_membrane_over_ground_without_drains_is_reported(ground, second, values, gap):
    zones = [DRAINS | {"extent": [0, 3]}, DRAINS | {"extent": second, "name": "second"}]
    model = ground([{"duration": 1, "vacuum": 60}, FOR_EVER], {"drains": zones} | values)
    assert [gap in warning for warning in model_warnings(model)] == [True] * bool(gap)
