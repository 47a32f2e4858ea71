"""`run --verify`: its estimate against the true error, and where it is kept."""

import json
from pathlib import Path

import numpy as np
import pytest

import fem
from fem import analytical as an
from fem.cli import main
from fem.model import to_toml
from fem.studies import verify

CLAY = {"model": "linear-elastic", "unit_weight": 16, "young": 1000, "poisson": 0}
CV, FINAL = 0.01, 0.1
COLUMN = fem.Model(
    analysis={"mode": "plane-strain", "geometry": "unit-cell"},
    ground={"layers": [{"material": "clay", "thickness": 2}]},
    materials={"clay": CLAY | {"kh": CV * 9.81e-3, "kv": CV * 9.81e-3}},
    stages=[
        {"name": "load", "duration": 0, "surcharge": 50},
        {"name": "wait", "duration": 200, "steps": 8},
    ],
    monitors=[{"name": "<plate>", "quantity": "settlement"}],
    mesh={"grid": [1, 8]},
)


@pytest.fixture
def wickfem(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("m.toml").write_text(to_toml(COLUMN))

    def call(*arguments, status=0):
        with pytest.raises(SystemExit) as stop:
            main(["run", "m.toml", "-o", "out", *arguments])
        printed = "".join(capsys.readouterr())
        assert (stop.value.code or 0) == status, printed
        return printed

    return call


def summary():
    return json.loads(Path("out/summary.json").read_text())


def test_true_error_of_first_order_steps_is_about_twice_the_difference():
    results = fem.run(COLUMN)
    found = fem.verify(results)
    time, plate = results.history["time"], results.history["<plate>"]
    error = plate - FINAL * an.terzaghi_degree(time, cv=CV, thickness=2)
    one = found["monitors"]["<plate>"]
    assert error[-1] / one["difference_at_end"] == pytest.approx(2, rel=0.1)
    # Just after the load the order lies between 1 and 1/2, and the ratio is 1/(1 - 2^-order).
    assert 2 < error.min() / one["largest_difference"] < 1 / (1 - 2**-0.5)
    assert one["time"] == time[np.argmin(error)]
    assert found["steps"] == [1 + 8, 1 + 16]
    assert found["unknowns"][1] > 3 * found["unknowns"][0]
    assert results.summary["verification"] == found


def test_wait_that_ends_on_another_day_does_not_shift_the_next_lift():
    rest = {"name": "rest", "duration": 900, "until": {"degree_of_consolidation": 0.6}}
    stages = [COLUMN.stages[0], rest, {"name": "lift", "duration": 0, "surcharge": 100}]
    monitors = [{"name": "mean", "quantity": "mean_excess_pressure"}]
    found = fem.verify(fem.run(COLUMN.with_values({"stages": stages, "monitors": monitors})))
    days = found["stages"][1]["end_time"]
    assert days[0] != days[1]
    assert days[1] == pytest.approx(0.286 * 2**2 / CV, rel=0.01)  # Terzaghi's T at U = 0.6
    assert abs(found["monitors"]["mean"]["largest_difference"]) < 5  # the lift's jump is 50 kPa


def test_mesh_file_is_checked_in_time_alone(tmp_path):
    import meshio

    points = [[0, -2, 0], [1, -2, 0], [1, 0, 0], [0, 0, 0]]
    tags = {"gmsh:physical": [[1, 1]], "gmsh:geometrical": [[1, 1]]}
    cells = [("triangle", [[0, 1, 2], [0, 2, 3]])]
    mesh = meshio.Mesh(points, cells, cell_data=tags, field_data={"clay": [1, 2]})
    mesh.write(tmp_path / "own.msh", "gmsh22", binary=False)
    values = {"analysis.geometry": "section", "ground": {}, "mesh": {"file": tmp_path / "own.msh"}}
    found = fem.verify(fem.run(COLUMN.with_values(values)))
    assert not found["mesh_refined"]
    assert found["unknowns"][0] == found["unknowns"][1]
    assert any("A mesh file is not refined" in warning for warning in found["warnings"])


def test_error_is_printed_reported_and_kept_for_these_results_alone(wickfem, monkeypatch):
    monkeypatch.setattr("fem.output.report.run_page._sections", lambda _: [])  # for speed
    assert "Largest difference" in wickfem("--verify")
    page = Path("out/report.html").read_text()
    assert "Numerical error" in page
    assert "<plate>" not in page
    kept = summary()["verification"]
    assert fem.open_results("out").summary["verification"] == kept
    wickfem("--resume", "--no-report")
    assert summary()["verification"] == kept
    wickfem("--set", "stages.load.surcharge=60", "--no-report")
    assert "verification" not in summary()


def test_results_are_saved_before_the_repeat(wickfem, monkeypatch):
    def interrupt(_):
        assert summary()["status"] == "completed"
        raise KeyboardInterrupt

    monkeypatch.setattr(verify, "Analysis", interrupt)
    assert "results are kept" in wickfem("--verify", "--no-report", status=130)
    assert fem.open_results("out").completed


def test_repeat_that_stops_is_compared_as_far_as_it_goes(wickfem, monkeypatch):
    finer = verify.finer_model
    crushing = {"stages.wait.surcharge": 1e6}
    monkeypatch.setattr(verify, "finer_model", lambda model: finer(model).with_values(crushing))
    assert "The finer run stopped" in wickfem("--verify", "--no-report", status=3)
    assert summary()["status"] == "completed"
    assert [stage["name"] for stage in summary()["verification"]["stages"]] == ["load"]


def test_repeat_beyond_the_limits_is_refused_before_solving(wickfem):
    assert "--verify" in wickfem("--verify", "--set", "stages.wait.steps=60000", status=2)
    assert not Path("out").exists()
