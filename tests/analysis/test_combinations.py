"""Features in combination, against hand calculations and the invariances that theory demands.

The clay has M = 1200 kPa, cv = 0.1 m2/day and H = 6 m.
"""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import fem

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
    return results.history[name][np.cumsum([stage.steps for stage in results.stages])]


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
