"""Design searches against hand calculations, mostly on made-up linear clay."""

import json
import math

import numpy as np
import pytest

import fem
from fem import analytical as an
from fem.cli import main
from fem.model import to_toml
from fem.studies.design import schedule
from fem.studies.design.choices import choice_of
from fem.studies.design.search import Search

MV, THICKNESS, KH, DEADLINE = 1e-3, 4, 1e-4, 100
CH = KH / (MV * 9.81)
CLAY = {"model": "linear-elastic", "unit_weight": 16, "young": 1 / MV, "poisson": 0}
DRAINS = {"pattern": "square", "spacing": 1.5, "diameter": 0.05, "depth": 4, "method": "smeared"}
DRAIN = an.Drain(influence_diameter=an.influence_diameter(1.5, "square"), diameter=0.05)
DEGREE = float(an.hansbo_degree(DEADLINE, DRAIN, ch=CH))
SPACING = {"find": "spacing", "deadline": DEADLINE, "degree_of_consolidation": 0.9}
LOAD, WAIT = {"name": "load", "duration": 0, "surcharge": 50}, {"name": "wait", "duration": 7}
PRELOAD = [LOAD | {"surcharge": 60}, WAIT, LOAD | {"name": "remove"}]
BANK = {
    "materials.fill": CLAY | {"unit_weight": 20},
    "embankment": {"height": 3, "crest_width": 10, "slope": 2, "fills": [{"material": "fill"}]},
}


def cell(design, stages=(LOAD, WAIT), values=None):
    """With radial flow alone, so that Hansbo's formula is exact."""
    return fem.Model(
        analysis={"mode": "plane-strain", "geometry": "unit-cell"},
        ground={"layers": [{"material": "clay", "thickness": THICKNESS}], "top": "closed"},
        materials={"clay": CLAY | {"kh": KH, "kv": 1e-12}},
        drains=[DRAINS],
        stages=[WAIT],
        monitors=[{"name": "plate", "quantity": "settlement"}],
        mesh={"grid": [1, 2]},
        design=design,
    ).with_values({"stages": stages, **(values or {})})


def lift(name, height, duration=0):
    return {"name": name, "duration": duration, "fill_height": height}


def runs(results):
    return {trial.value: trial for trial in results.trials if trial.method == "model"}


def test_widest_spacing_is_hansbos_and_its_file_meets_the_target(tmp_path):
    found = fem.design(cell(SPACING), tmp_path, report=False)
    hansbo = an.hansbo_spacing(0.9, DEADLINE, ch=CH, pattern="square", diameter=0.05)
    assert found.met
    assert hansbo - 0.015 < found.value < hansbo + 0.005
    assert not runs(found)[round(found.value + 0.01, 2)].meets
    summary = json.loads((tmp_path / "design.json").read_text())
    assert summary["drain_length_per_area"] == {"drains.0": pytest.approx(4 / found.value**2)}
    assert summary["settlements"]["final"] == pytest.approx(MV * THICKNESS * 50)
    history = fem.run(fem.load(tmp_path / "designed.toml")).history
    assert history["time"][-1] == DEADLINE
    assert history["plate"][-1] >= 0.9 * MV * THICKNESS * 50


def test_shortest_drains_are_those_of_the_layered_solution():
    design = SPACING | {"find": "depth", "degree_of_consolidation": 0.7}
    piezometer = {"name": "tip", "quantity": "drain_pressure", "depth": 4}
    values = {"mesh": None, "ground.top": "drained", "materials.clay.kv": KH}
    found = fem.design(cell(design, values=values | {"monitors": [piezometer]}))
    clay = [an.Layer(thickness=THICKNESS, mv=MV, kv=KH, kh=KH)]
    depths = np.linspace(1, 4, 13)
    reached = [an.staged_settlement(DEADLINE, clay, DRAIN, load=1, drain_depth=d) for d in depths]
    assert 0 <= found.value - np.interp(0.7 * MV * THICKNESS, reached, depths) < 0.11
    assert any('"tip" lies below' in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("target", "share"), [({"residual_settlement": 0.02}, 0.9), ({"degree_of_consolidation": 1}, 1)]
)
def test_least_surcharge_does_a_share_of_the_service_settlement_by_the_deadline(target, share):
    found = fem.design(cell({"find": "surcharge", "deadline": DEADLINE} | target, PRELOAD))
    assert found.value == math.ceil(50 * share / DEGREE - 50)
    assert [stage.surcharge for stage in found.model.stages] == [50 + found.value, None, 50]


def test_fill_settles_to_the_crest_level_and_keeps_its_surcharge():
    stages = [lift("first", 1), lift("second", 3), WAIT, lift("trim", 2.5)]
    design = {"find": "fill", "crest_level": 3, "service_life": "30 years"}
    found = fem.design(cell(design, stages, BANK))
    assert found.value == math.ceil(100 * 3 / (1 - MV * THICKNESS * 20)) / 100
    heights = [stage.fill_height for stage in found.model.stages if stage.fill_height]
    assert heights == pytest.approx([1, found.value + 0.5, found.value])
    assert found.model.embankment.resolved_profile[0] == pytest.approx((-11, 0))  # the same toe
    assert any("outline was carried up" in warning for warning in found.warnings)


def test_residual_settlement_holds_the_creep_of_the_service_life():
    clay = {"model": "soft-soil", "unit_weight": 16, "lambda_star": 0.1, "kappa_star": 0.02}
    clay |= {"mu_star": 0.004, "cohesion": 0, "friction_angle": 30, "kh": 0.1, "kv": 0.1}
    design = {"find": "spacing", "deadline": DEADLINE, "residual_settlement": 0.2, "range": [2, 3]}
    model = cell(design, values={"materials.clay": clay, "ground.initial_surcharge": 50})
    with pytest.raises(fem.InputError, match="service_life: is needed, since clay creeps"):
        fem.design(model)
    found = fem.design(model.with_values({"design.service_life": 9900}))
    assert found.achieved == pytest.approx(0.004 * THICKNESS * math.log(100), rel=0.02)
    assert found.value == 3
    assert found.model.output.residual_after == DEADLINE
    assert any("still less may do" in warning for warning in found.warnings)


def test_wait_ends_on_the_deadline_however_long_the_rest_before_it_takes():
    rest = {"name": "rest", "duration": 1e4, "until": {"degree_of_consolidation": 0.5}}
    stages = [LOAD | {"name": "first", "surcharge": 25}, rest, LOAD, WAIT]
    found = fem.design(cell(SPACING | {"resolution": 0.05}, stages))
    # After the rest 0.75 of the load is left, so the rate must give exp(-rate t) = 0.1 / 1.5.
    hansbo = an.hansbo_spacing(1 - 0.1 / 1.5, DEADLINE, ch=CH, pattern="square", diameter=0.05)
    assert found.value == pytest.approx(math.floor(20 * hansbo) / 20)
    assert fem.run(found.model).history["time"][-1] == pytest.approx(DEADLINE)
    late = fem.design(cell(SPACING | {"range": [4, 5], "resolution": 1}, stages))
    assert (late.met, late.value, late.model) == (False, None, None)
    assert 'the deadline passed during stage "rest"' in late.status


def test_mesh_file_is_searched_from_its_own_spacing(tmp_path):
    import meshio

    points = [[0, -4, 0], [1, -4, 0], [1, 0, 0], [0, 0, 0]]
    tags = {"gmsh:physical": [[1, 1]], "gmsh:geometrical": [[1, 1]]}
    cells = [("triangle", [[0, 1, 2], [0, 2, 3]])]
    mesh = meshio.Mesh(points, cells, cell_data=tags, field_data={"clay": [1, 2]})
    mesh.write(tmp_path / "own.msh", "gmsh22", binary=False)
    values = {"analysis.geometry": "section", "ground": {"top": "closed"}}
    values["mesh"] = {"file": tmp_path / "own.msh"}
    model = cell(SPACING | {"resolution": 0.1, "monitor": "plate"}, values=values)
    found = fem.design(model)
    hansbo = an.hansbo_spacing(0.9, DEADLINE, ch=CH, pattern="square", diameter=0.05)
    assert found.value == pytest.approx(math.floor(10 * hansbo) / 10)
    with pytest.raises(fem.InputError, match="in a mesh file"):
        fem.design(model.with_values({"design.find": "depth"}))


def test_vacuum_is_held_for_the_final_settlement_and_goes_off_after_the_deadline():
    on, off = ({"name": f"pump {kpa}", "duration": 0, "vacuum": kpa} for kpa in (60, 0))
    found = fem.design(cell(SPACING | {"resolution": 0.1}, [on, WAIT, off]))
    hansbo = an.hansbo_spacing(0.9, DEADLINE, ch=CH, pattern="square", diameter=0.05)
    assert found.value == pytest.approx(math.floor(10 * hansbo) / 10)
    assert found.settlements["final"] == pytest.approx(MV * THICKNESS * 60)


def test_collapse_bounds_the_surcharge():
    sand = {"model": "mohr-coulomb", "unit_weight": 0, "young": 2000, "poisson": 0.3}
    sand |= {"cohesion": 10, "friction_angle": 0, "drained": True}
    stages = [{"name": "load", "duration": 1, "loads": {"strip": 30}}, WAIT]
    stages.append({"name": "remove", "duration": 1, "loads": {"strip": 20}})
    design = {"find": "surcharge", "deadline": 10, "degree_of_consolidation": 2, "range": [0, 90]}
    values = {
        "analysis": {"mode": "plane-strain", "time_tolerance": 0.05},
        "ground": {"extent": [0, 4], "layers": [{"material": "clay", "thickness": 2}]},
        "ground.water_table": 5,
        "materials.clay": sand,
        "drains": [],
        "loads": [{"name": "strip", "extent": [0, 1]}],
        "stages": stages,
        "mesh.grid": [4, 2],
        "design.resolution": 90,
    }
    found = fem.design(cell(design, values=values))
    assert (found.met, found.value) == (False, 0)  # 110 kPa is twice Prandtl's load
    assert "stopped in stage" in runs(found)[90].status
    assert "1 trial failed. With 90 kPa" in found.warnings[0]


@pytest.mark.parametrize(
    ("stages", "wait"),
    [
        ([lift("fill", 3)], "preload"),
        ([lift("fill", 3), lift("trim", 2)], "preload"),
        ([lift("a", 1), WAIT | {"name": "rest"}, lift("b", 3), WAIT, lift("trim", 2)], "wait"),
        ([lift("fill", 3), WAIT, LOAD, WAIT | {"name": "traffic"}], "wait"),
        ([lift("fill", 3), WAIT | {"name": "idle"}, WAIT | {"install_drains": True}], "wait"),
    ],
)
def test_which_wait_ends_on_the_deadline(stages, wait):
    model = schedule.prepared(cell(SPACING | {"service_life": 900}, stages, BANK))
    assert model.design.wait == wait
    ends = np.cumsum([stage.duration for stage in model.stages])
    assert (ends[schedule.wait_index(model)], ends[-1]) == (DEADLINE, 1000)
    assert schedule.prepared(model) == model


def test_surcharge_placed_in_lifts_is_scaled_and_a_reload_is_left_alone():
    stages = [lift("a", 2.5), lift("b", 3), WAIT, lift("trim", 2), LOAD]
    design = {"find": "surcharge", "deadline": DEADLINE, "residual_settlement": 0.1}
    model = choice_of(schedule.prepared(cell(design, stages, BANK))).apply(0.4)
    assert [stage.fill_height for stage in model.stages] == [2.2, 2.4, None, 2, None]
    assert model.stages[-1].surcharge == 50


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"design": None}, "design: is missing"),
        ({"design.deadline": None}, "design.deadline: is missing"),
        ({"design.degree_of_consolidation": 1}, "never reached"),
        ({"design.residual_settlement": 0.1}, "given together"),
        ({"design.find": "fill"}, "crest_level: is needed"),
        ({"design.find": "surcharge"}, "takes a surcharge off"),
        ({"design.wait": "load"}, "changes the load"),
        ({"design.wait": "wiat"}, "no stage is named"),
        ({"design.drains": "main"}, "no zone is named"),
        ({"design.monitor": "plat"}, "no settlement monitor"),
        ({"design.range": [2, 1]}, "not below"),
        ({"design.range": [0.01, 1]}, "0.01 m is not possible"),
        ({"design.range": ["1 kPa", 2]}, "design.range"),
        ({"design.resolution": 1e-9}, "coarser"),
        ({"drains": []}, "no drains to vary"),
        ({"stages.load.duration": 100}, "leaves no wait"),
        ({"stages.load.surcharge": None}, "apply no fill"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(values, message, tmp_path):
    with pytest.raises(fem.InputError, match=message):
        fem.design(cell(SPACING, values=values), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.fixture
def wickfem(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cell.toml").write_text(to_toml(cell(SPACING, values={"title": "<b>cell</b>"})))

    def call(*arguments, status=0):
        with pytest.raises(SystemExit) as stop:
            main(["design", *arguments])
        printed = "".join(capsys.readouterr())
        assert (stop.value.code or 0) == status, printed
        return printed

    return call


def test_target_out_of_reach_gives_the_best_and_replaces_an_earlier_design(wickfem, tmp_path):
    out = tmp_path / "out"
    assert "Drain in each m2" in wickfem("cell.toml", "-o", "out", "--no-report")
    assert "holds the model itself" in wickfem("out/designed.toml", "-o", "out", status=2)
    flags = "--residual", "1 mm", "--range", "1.5:3"
    assert "out of reach" in wickfem("cell.toml", "-o", "out", *flags, status=3)
    summary = json.loads((out / "design.json").read_text())
    assert (summary["met"], summary["value"]) == (False, 1.5)
    assert summary["achieved"] == pytest.approx(MV * THICKNESS * 50 * (1 - DEGREE), rel=0.01)
    assert not (out / "designed.toml").exists()
    assert "MISSES ITS TARGET" in (out / "nearest.toml").read_text()
    page = (out / "report.html").read_text()
    assert "The target is not met" in page
    assert "<b>cell" not in page


def test_design_takes_no_folder_but_its_own(wickfem):
    assert "Name a new or empty folder" in wickfem("cell.toml", "-o", ".", status=2)


@pytest.mark.parametrize("curve", [float, math.atan, lambda x: x**3, lambda x: math.copysign(1, x)])
@pytest.mark.parametrize("start", [0, 150, 399])
@pytest.mark.parametrize("root", [-5, 0.5, 211.3, 398.5, 420])
def test_search_ends_on_the_cheapest_place_that_meets(curve, start, root):
    search = Search(400, lambda place: curve((place - root) / 20), False)
    search.run(start)
    meeting = [place for place, margin in search.margins.items() if margin >= 0]
    assert min(meeting, default=400) == np.clip(math.ceil(root), 0, 400)
    assert len(search.margins) < 25


@pytest.mark.parametrize("start", [0, 50, 99])
@pytest.mark.parametrize(
    ("fails", "is_excess", "best"),
    [(range(70, 100), True, 60), (range(40, 100), True, 39), (range(65), False, 65)],
)
def test_search_works_around_failures(start, fails, is_excess, best):
    search = Search(100, lambda place: None if place in fails else place - 60, is_excess)
    search.run(start)
    assert search.best == best


@pytest.mark.parametrize(("top", "best"), [(5, 75), (-5, 80)])
@pytest.mark.parametrize("start", [10, 97, 100])
def test_search_finds_a_peak_inside_the_row(start, top, best):
    search = Search(101, lambda place: top - abs(place - 80), False)
    search.run(start, may_peak=True)
    assert search.best == best
