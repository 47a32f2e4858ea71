import json
import math

import numpy as np
import pytest
from scipy.optimize import brentq

import fem
from fem.analysis.run import Analysis
from fem.analysis.safety import collapse
from fem.analysis.safety.bounds import Bounds
from fem.analysis.safety.strength import COMPONENTS, Strength
from fem.analysis.safety.structure import structure_of
from fem.analytical import prandtl_factor
from fem.errors import InputError

TIGHT = {"kh": 1e-3, "kv": 1e-3}
ELASTIC = {"model": "linear-elastic", "young": 1e4, "poisson": 0.3, "unit_weight": 18} | TIGHT
SOFT = {"model": "soft-soil", "lambda_star": 0.15, "kappa_star": 0.03, "unit_weight": 16} | TIGHT
SOFT |= {"cohesion": 2, "friction_angle": 25, "pop": 20}
CAM_CLAY = {"model": "cam-clay", "lambda": 0.3, "kappa": 0.06, "e0": 1.5, "m": 1.0} | TIGHT
CAM_CLAY |= {"poisson": 0.3}


def frictional(cohesion, angle, **others):
    soil = {"model": "mohr-coulomb", "young": 1e4, "poisson": 0.3, "unit_weight": 20}
    return soil | {"cohesion": cohesion, "friction_angle": angle} | others


def section(soil, stages, analysis=None, ground=None, refinement=0.5, **tables):
    layers = [{"material": "soil", "thickness": 6}]
    return fem.Model(
        format=1,
        analysis={"mode": "plane-strain"} | (analysis or {}),
        ground={"extent": [0, 20], "layers": layers} | (ground or {}),
        materials={"soil": soil} | tables.pop("materials", {}),
        stages=[{"name": f"s{i}", "duration": 0} | stage for i, stage in enumerate(stages)],
        mesh={"refinement": refinement},
        **tables,
    )


def strip(soil, pressure=50, stage=None, **others):
    stages = [{"loads": {"q": pressure}, "safety": True} | (stage or {})]
    return section(soil, stages, loads=[{"name": "q", "extent": [0, 2]}], **others)


def embankment(soil, fill, stages=({"fill_height": 2, "safety": True},), **others):
    shape = {"height": 2, "crest_width": 8, "slope": 2, "fills": [{"material": "fill"}]}
    return section(soil, stages, materials={"fill": fill}, embankment=shape, **others)


def factor_unsolved(model):
    """Of the first stage's load on the initial state, which need not be able to carry it."""
    construction = Analysis(model).construction
    return collapse.find_collapse(structure_of(construction, construction.begin(0))).factor


def staged(wait, top=2, **others):
    stages = [{"fill_height": 1}, {"duration": 2000} | wait, {"fill_height": top, "safety": True}]
    stages = [{"steps": 3} | stage for stage in stages]
    return embankment(SOFT, frictional(5, 35), stages, **others)


def test_bounds_are_the_reduced_pyramid_and_its_cut_off():
    count, share = 4000, 0.6
    stress = np.random.default_rng(1).normal(
        [[15], [0], [0], [0]], [[15], [12], [7], [7]], (4, count)
    )
    each = np.ones(count)
    strength = Strength(10 * each, 0.7 * each, 3 * each, each < 0, np.nan * each, True)
    slack = Bounds(strength, share, stress).slack
    broken = np.bincount(strength.faces[1], slack[0] < np.hypot(*slack[1:])) > 0

    xx, yy, zz, xy = COMPONENTS.T @ stress
    tensor = np.array([[xx, xy, 0 * xx], [xy, yy, 0 * xx], [0 * xx, 0 * xx, zz]])
    least, _, greatest = np.linalg.eigvalsh(tensor.T).T
    angle = math.atan(0.7 * share)
    shear = greatest - least - (greatest + least) * math.sin(angle)
    expected = (shear > 20 * share * math.cos(angle)) | (least < -3 * share)
    assert 0.2 < expected.mean() < 0.8
    assert np.array_equal(broken, expected)


@pytest.mark.parametrize("pressure", [5, 300])
def test_factors_far_above_and_below_one_are_prandtls(pressure):
    found = factor_unsolved(strip(frictional(20, 0, **TIGHT), pressure))
    assert found == pytest.approx((2 + math.pi) * 20 / pressure, rel=0.02)


def test_a_round_load_lies_between_its_edge_and_a_smooth_rigid_footing():
    model = strip(frictional(20, 0, **TIGHT), 20, analysis={"mode": "axisymmetric"})
    assert 2 + math.pi < factor_unsolved(model) < 5.69


def test_cam_clay_has_its_critical_state_strength_in_plane_strain():
    soil = CAM_CLAY | {"unit_weight": 9.81, "k0": 1, "yield_mean_stress": 120}
    stage = fem.run(strip(soil, ground={"initial_surcharge": 100})).stages[0]
    strength = 100 * (120 / 200) ** 0.8 / math.sqrt(3)
    assert np.median(stage.safety.undrained_strength) == pytest.approx(strength, rel=0.005)
    assert stage.safety_factor == pytest.approx((2 + math.pi) * strength / 50, rel=0.02)


@pytest.mark.parametrize(
    "soil", [SOFT | {"pop": 300}, frictional(0, 0, dilation_angle=10, **TIGHT)]
)
def test_a_crust_gains_no_strength_from_cracking_or_dilating(soil):
    crust = soil | {"cohesion": 30, "friction_angle": 30, "k0": 1}
    solution = fem.run(strip(crust, 0)).solution
    stress = solution.initial.stress[..., 1]
    expected = 30 * math.cos(math.radians(30)) + stress / 2
    found = solution.stages[0].safety.undrained_strength
    assert found[stress < 10] == pytest.approx(expected[stress < 10], rel=1e-3)


def test_drained_cam_clay_has_the_friction_of_its_critical_state():
    ground, weightless = {"initial_surcharge": 20}, {"unit_weight": 9.81, "drained": True}
    clay = factor_unsolved(strip(CAM_CLAY | weightless | {"m": 1.2}, ground=ground))
    assert clay == pytest.approx(factor_under_confinement(20, 30, 50), rel=0.02)


def factor_under_confinement(confinement, angle, pressure):
    def spare(factor):
        friction = math.tan(math.radians(angle)) / factor
        return prandtl_factor(np.degrees(np.arctan(friction))) * confinement * friction - pressure

    return brentq(spare, 0.5, 20)


def test_suction_confines_drained_soil():
    sand = frictional(0, 30, unit_weight=9.81, drained=True)
    stages = [{"duration": 1, "vacuum": 40}, {"duration": 1, "loads": {"q": 50}, "safety": True}]
    loads, vacuum = [{"name": "q", "extent": [0, 2]}], {"membrane": True, "extent": [0, 20]}
    model = section(sand, stages, ground={"initial_surcharge": 5}, loads=loads, vacuum=vacuum)
    expected = factor_under_confinement(45, 30, 50)
    assert fem.run(model).stages[1].safety_factor == pytest.approx(expected, rel=0.02)


def test_fill_under_standing_water_loads_the_clay_with_its_buoyant_weight():
    clay = frictional(10, 0, **TIGHT)
    wet = embankment(clay, frictional(5, 30), ground={"water_table": -3})
    light = embankment(clay, frictional(5, 30, unit_weight=20 - 9.81))
    assert factor_unsolved(wet) == pytest.approx(factor_unsolved(light), rel=0.005)


def test_large_strain_uses_the_shape_and_the_buoyancy_reached():
    stages = [{"fill_height": 2, "duration": 1e5, "steps": 6}]
    soil = ELASTIC | {"young": 400}
    model = embankment(soil, ELASTIC, stages, analysis={"large_strain": True})
    analysis = Analysis(model)
    assert analysis.run().overview["centre_settlement"][-1] > 0.3
    construction = analysis.construction
    loading = construction.begin(0)
    structure = structure_of(construction, loading)
    stress = construction.system.total_stress(construction.state.values, construction.state.states)
    carried = structure.balanced_by(np.linalg.solve(COMPONENTS.T, stress.reshape(-1, 4).T))
    size = np.abs(structure.forces[structure.free]).max()
    assert carried[structure.free] == pytest.approx(
        structure.forces[structure.free], abs=size / 1e3
    )


def test_a_slip_in_the_face_of_sand_fill_is_told_from_the_deep_one():
    results = fem.run(embankment(frictional(20, 0, **TIGHT), frictional(0, 35), refinement=1))
    safety = results.stages[0].safety
    assert safety.critical.factor == pytest.approx(2 * math.tan(math.radians(35)), rel=0.04)
    assert safety.critical.place.startswith("in the fill")
    assert safety.deep.place.startswith("in the ground")
    assert safety.deep.factor == pytest.approx((2 + math.pi) * 20 / 40, rel=0.15)
    assert any("shallow slip" in warning for warning in results.warnings)


@pytest.mark.parametrize("model", [strip(ELASTIC), strip(frictional(20, 0, **TIGHT), 0)])
def test_no_number_is_given_where_nothing_can_fail(model):
    results = fem.run(model)
    assert results.stages[0].safety_factor == math.inf
    assert results.summary["stages"][0]["safety_factor"] is None
    assert any("no factor of safety" in warning for warning in results.warnings)


def test_elastic_ground_is_named_and_leaves_the_fill_to_fail():
    results = fem.run(embankment(ELASTIC, frictional(2, 30)))
    assert results.stages[0].safety.critical.place.startswith("in the fill")
    assert results.stages[0].safety.deep is None
    assert any("materials.soil is linear-elastic" in warning for warning in results.warnings)


def test_a_search_that_does_not_converge_gives_no_number(monkeypatch):
    monkeypatch.setattr(collapse, "_MAX_ITERATIONS", 3)
    results = fem.run(strip(frictional(20, 0, **TIGHT)))
    assert math.isnan(results.stages[0].safety_factor)
    assert any("did not converge" in warning for warning in results.warnings)


def test_doubtful_input_is_warned_of():
    model = strip(frictional(20, 0, kh=5, kv=5), ground={"extent": [0, 2.2]})
    text = " ".join(fem.run(model).warnings)
    assert "as permeable as sand" in text
    assert "reaches a side of the mesh" in text
    dry = strip(frictional(20, 20, **TIGHT), ground={"water_table": 6})
    assert "above the water table" in " ".join(fem.run(dry).warnings)


@pytest.mark.parametrize("fill", [ELASTIC, frictional(0, 30), frictional(10, 30)])
def test_clay_with_no_strength_at_its_surface_has_a_factor(fill):
    soil = SOFT | {"cohesion": 0, "pop": 0}
    assert 0 < factor_unsolved(embankment(soil, fill, analysis={"mode": "axisymmetric"})) < 1.5


def test_a_unit_cell_is_refused():
    with pytest.raises(InputError, match=r"(?s)stages\.1\.until.*unit cell") as refusal:
        fem.run(staged({"until": {"safety_factor": 1.3}}, analysis={"geometry": "unit-cell"}))
    assert "stages.2.safety" in str(refusal.value)


WANTED = 1.25


@pytest.fixture(scope="module")
def waited(tmp_path_factory):
    folder = tmp_path_factory.mktemp("safety") / "results"
    wait = {"until": {"safety_factor": WANTED}, "safety": True, "steps": 5}
    return fem.run(staged(wait, analysis={"large_strain": True}), folder), folder


def test_a_wait_ends_when_the_next_lift_has_its_factor(waited):
    _, wait, lift = waited[0].stages
    assert 0 < wait.end_time < 2000
    assert WANTED <= wait.next_load.factor < 1.003 * WANTED
    assert lift.safety_factor == pytest.approx(WANTED, rel=0.02)
    assert wait.safety_factor > 1.5 * WANTED


def test_a_wait_in_vain_runs_its_time_and_changes_nothing():
    wait = {"duration": 20, "steps": 3}
    plain = fem.run(staged(wait, 1.5))
    results = fem.run(staged(wait | {"until": {"safety_factor": 5}, "safety": True}, 1.5))
    assert results.stages[1].end_time == 20
    assert '"s2" has a factor of safety of 1.' in " ".join(results.stages[1].warnings)
    assert np.array_equal(results.stages[2].end.stress, plain.stages[2].end.stress)


def test_factors_are_stored_and_reported(waited):
    results, folder = waited
    summary = json.loads((folder / "summary.json").read_text())["stages"]
    assert "safety_factor" not in summary[0]
    assert summary[2]["safety_factor"] == results.stages[2].safety_factor
    stored, safety = fem.open_results(folder).stages[2].safety, results.stages[2].safety
    assert np.array_equal(stored.critical.velocity, safety.critical.velocity)
    page = (folder / "report.html").read_text()
    for title in "Mechanisms", "at each stage", "Undrained strength with", "Matsuo-Kawamura plot":
        assert title in page
