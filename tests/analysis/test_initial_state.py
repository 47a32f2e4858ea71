import numpy as np
import pytest

import fem
from fem.analysis.run import Analysis
from fem.elements.triangle import STRESS_POINTS

SOFT = {"model": "soft-soil", "lambda_star": 0.12, "kappa_star": 0.02, "cohesion": 0}
SOFT |= {"friction_angle": 27, "unit_weight": 16, "kh": 2e-3, "kv": 1e-3}
CAM = {"model": "cam-clay", "lambda": 0.3, "kappa": 0.05, "m": 1.1, "poisson": 0.25, "e0": 1.5}
CAM |= {"unit_weight": 16, "kh": 2e-3, "kv": 1e-3, "ocr": 2}
IDLE = [{"duration": 0}, {"duration": 100}]
SLOPE = {"ground.surface": [[0, 0], [6, 0], [14, -1.5], [20, -1.5]], "mesh.refinement": 0.4}


def stress_points(solution):
    return STRESS_POINTS @ solution.mesh.points[solution.mesh.triangles[:, :3]]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({}, lambda z: 6.19 * z),
        ({"ground.water_table": -3}, lambda z: 6.19 * z),
        (
            {"ground.water_table": 2, "materials.clay.saturated_unit_weight": 18},
            lambda z: np.where(z < 2, 16 * z, 32 + 8.19 * (z - 2)),
        ),
        ({"ground.initial_surcharge": 25}, lambda z: 25 + 6.19 * z),
        (
            {"ground.pore_pressure": [[3, 29.43], [6, 0]]},
            lambda z: 16 * z - np.interp(z, [0, 3, 6], [0, 29.43, 0]),
        ),
    ],
)
def test_vertical_stress_is_weight_less_pore_pressure(ground, values, expected):
    solution = Analysis(ground(IDLE, values)).solution
    depth = -stress_points(solution)[..., 1]
    assert solution.initial.stress[..., 1] == pytest.approx(expected(depth))


@pytest.mark.parametrize(
    "values",
    [
        {"materials.clay": SOFT},
        {"materials.clay": CAM, "analysis.mode": "axisymmetric", "ground.water_table": 1.3},
        {"materials.clay": SOFT, "analysis.large_strain": True, "ground.water_table": 0.7},
        {"materials.clay": SOFT, "mesh.grid": [3, 4], "ground.water_table": 1},
        {"ground.pore_pressure": [[3, 29.43], [6, 0]], "ground.base": "drained"},
    ],
)
def test_stage_with_no_change_moves_nothing(ground, values):
    end = fem.run(ground(IDLE, values)).stages[-1].end
    assert np.abs(end.displacement).max() < 1e-12
    assert np.abs(end.excess_pressure).max() < 1e-9


@pytest.mark.parametrize("large_strain", [False, True])
def test_uneven_ground_is_in_balance_before_day_zero(ground, large_strain):
    values = SLOPE | {"materials.clay": SOFT | {"cohesion": 3}, "ground.water_table": 1}
    solution = fem.run(ground(IDLE, values | {"analysis.large_strain": large_strain})).solution
    assert np.abs(solution.stages[-1].end.displacement).max() < 2e-5
    assert np.abs(solution.initial.stress[..., 3]).max() > 1  # K0 stresses have no shear


def test_long_slope_carries_the_shear_of_an_infinite_one(ground):
    values = {"ground.extent": [0, 200], "ground.surface": [[0, 0], [200, -20]]}
    values |= {"ground.water_table": 100, "mesh.refinement": 0.25}
    solution = fem.run(ground(IDLE[:1], values)).solution
    x, y = stress_points(solution).transpose(2, 0, 1)
    middle, angle = np.abs(x - 100) < 10, -np.arctan(0.1)
    xx, yy, _, xy = solution.initial.stress[middle].T
    along_slope = (yy - xx) / 2 * np.sin(2 * angle) + xy * np.cos(2 * angle)
    expected = 16 * (-x / 10 - y)[middle] * np.sin(angle) * np.cos(angle)
    assert along_slope == pytest.approx(expected, abs=0.1)


def test_slope_that_cannot_stand_stops_before_day_zero(ground):
    sand = {"model": "mohr-coulomb", "young": 1e4, "poisson": 0.3, "cohesion": 0}
    sand |= {"friction_angle": 5, "unit_weight": 18, "drained": True}
    with pytest.warns(fem.StoppedEarlyWarning, match="before day 0"):
        results = fem.run(ground(IDLE, SLOPE | {"materials.clay": sand}))
    assert not results.stages


def test_pore_pressure_above_the_overburden_is_refused(ground):
    with pytest.raises(fem.InputError, match=r"ground\.pore_pressure"):
        fem.run(ground(IDLE, {"ground.pore_pressure": [[6, 120]]}))


def test_drains_bring_a_drawdown_back_to_hydrostatic(ground):
    drains = [{"influence_diameter": 0.5, "diameter": 0.05, "depth": 6, "method": "smeared"}]
    monitors = [{"name": "piezometer", "quantity": "pore_pressure", "depth": 4.5}]
    values = {"ground.pore_pressure": [[0, 0], [6, 30]], "drains": drains, "monitors": monitors}
    results = fem.run(ground([{"duration": 100}], values | {"analysis.geometry": "unit-cell"}))
    assert results.history["piezometer"][[0, -1]] == pytest.approx([22.5, 9.81 * 4.5], rel=2e-3)
    assert any("hydrostatic" in warning for warning in results.warnings)
