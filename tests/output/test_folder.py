"""What a result folder holds, and what survives a fault at any moment."""

import csv
import errno
import json
import shutil
from dataclasses import asdict, replace
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

import fem
from fem.output import folder as folder_module
from fem.output import tables
from fem.output.fields import write_fields

TESTS = Path(__file__).parents[1]
CELL = TESTS / "models" / "small-cell.toml"

pytestmark = pytest.mark.filterwarnings("ignore:These results are partial")


@pytest.fixture(scope="module")
def results():
    return fem.run(fem.load(CELL))


@pytest.fixture(autouse=True)
def _no_waiting_for_the_disk(monkeypatch):
    monkeypatch.setattr("os.fsync", lambda _: None)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def rows_of(folder):
    with (folder / "history.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text(), parse_constant=pytest.fail)


def test_history_has_time_zero_and_every_step_exactly(results, tmp_path):
    results.save(tmp_path, report=False)
    table = np.genfromtxt(tmp_path / "history.csv", delimiter=",", names=True, dtype=None)
    assert table.dtype.names == ("time", "stage", "plate", "piezometer")
    assert len(table) == 1 + summary_of(tmp_path)["steps"]
    for name, column in results.history.items():
        assert table[name].tolist() == column.tolist()


def test_summary_is_strict_json(results, tmp_path):
    broken = replace(results.stages[0], water_balance_error=np.nan)
    fem.Results(replace(results.solution, stages=[broken])).save(tmp_path, report=False)
    summary = summary_of(tmp_path)
    assert summary["stages"][0]["water_balance_error"] is None
    assert summary.keys() >= {
        *("format", "status", "warnings", "unknowns", "steps", "iterations"),
        *("factorizations", "water_balance_error", "stages", "monitors"),
    }


def test_the_whole_solution_comes_back(results, tmp_path):
    results.save(tmp_path, report=False)
    opened = fem.open_results(tmp_path)
    np.testing.assert_equal(asdict(opened.solution), asdict(results.solution))
    assert opened.summary == summary_of(tmp_path) == results.summary
    assert fem.load(tmp_path / "model.toml") == results.model


def test_names_stay_text_in_a_spreadsheet_and_come_back_unchanged(tmp_path):
    stages = ["=1+1", " @SUM(A1)", 'a;-2, "b"', "盛土 1-2"]
    names = {f"stages.{index}.name": name for index, name in enumerate(stages)}
    fem.run(fem.load(CELL, names | {"monitors.0.name": "+P1"}), tmp_path, report=False)
    header, *rows = rows_of(tmp_path)
    assert header == ["time", "stage", "'+P1", "piezometer"]
    written = list(dict.fromkeys(row[1] for row in rows))
    assert written == ["'=1+1", "' @SUM(A1)", 'a;\'-2, "b"', "盛土 1-2"]
    history = fem.open_results(tmp_path).history
    assert list(dict.fromkeys(history["stage"])) == stages
    assert "+P1" in history


def test_fields_hold_the_elements_in_place_at_distinct_times(tmp_path):
    solution = fem.open_results(TESTS / "fixtures" / "format-1" / "solved").solution
    write_fields(solution, tmp_path)
    steps = ElementTree.parse(tmp_path / "fields.pvd").findall(".//DataSet")
    times = np.float32([step.get("timestep") for step in steps])
    assert (np.diff(times) > 0).all()
    assert times == pytest.approx([0, 0, 60], abs=1e-4)

    initial, _, last = (meshio.read(tmp_path / step.get("file")) for step in steps)
    assert len(initial.cells_dict["triangle6"]) == (solution.mesh.lift == 0).sum()
    assert len(last.cells_dict["triangle6"]) == len(solution.mesh.triangles)
    at_origin = np.abs(last.points).sum(axis=1) < 1e-9
    sunk = -last.point_data["displacement"][at_origin, 1]
    assert sunk == pytest.approx(solution.history["plate"][-1])
    deep = initial.points[:, 1] < -3
    hydrostatic = 9.81 * (-0.5 - initial.points[deep, 1])
    assert initial.point_data["pore_pressure"][deep] == pytest.approx(hydrostatic)


@pytest.mark.parametrize("name", ["thesis.docx", "model.toml", "state/notes.txt", "state"])
def test_a_folder_that_is_not_ours_is_left_alone(results, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(fem.InputError, match="not a result folder"):
        results.save(tmp_path)
    assert contents(tmp_path) == {tmp_path / name: b"mine"}


def test_a_new_run_removes_stale_files_and_keeps_the_users(results, tmp_path):
    results.save(tmp_path, report=False)
    write_fields(results.solution, tmp_path)
    for name in ("report.html", "notes.txt", "fields/view.pvsm"):
        (tmp_path / name).write_text("old")
    fem.run(results.model.with_values({"stages.3": None}), tmp_path, report=False)
    left = {path.relative_to(tmp_path).as_posix() for path in contents(tmp_path)}
    assert {name for name in left if not name.startswith("state/")} == {
        *("history.csv", "summary.json", "model.toml", "notes.txt", "fields/view.pvsm")
    }
    assert not any(name.endswith("stage-0004.npz") for name in left)


@pytest.mark.parametrize(
    "values",
    [
        {"monitors.0.readings": "missing.csv"},
        {"monitors.1.quantity": "drain_pressure", "drains": []},
    ],
)
def test_bad_input_leaves_earlier_results_as_they_were(results, tmp_path, values):
    results.save(tmp_path, report=False)
    before = contents(tmp_path)
    with pytest.raises(fem.InputError):
        fem.run(results.model.with_values(values), tmp_path)
    assert contents(tmp_path) == before


def test_a_moved_folder_reruns_into_itself_without_the_original_files(tmp_path):
    site = shutil.copytree(TESTS / "fixtures" / "format-1", tmp_path / "site")
    model = fem.load(CELL, {"monitors.0.readings": site / "plate.csv"})
    first = fem.run(model, site / "out", report=False)
    moved = (site / "out").rename(tmp_path / "sent away")
    shutil.rmtree(site)
    for _ in range(2):
        again = fem.run(fem.load(moved / "model.toml"), moved, report=False)
        assert again.summary["monitors"] == first.summary["monitors"]
    assert fem.open_results(moved).summary["monitors"]["plate"]["count"] == 4


class Killed(BaseException):
    """Stands for the end of the process."""


@pytest.mark.parametrize("fault", [Killed(), OSError(errno.ENOSPC, "No space left on device")])
def test_a_fault_at_any_write_leaves_one_consistent_run(results, tmp_path, monkeypatch, fault):
    model = results.model.with_values({"stages.3": None, "stages.2": None})
    expected = fem.run(model).history["plate"]
    earlier = fem.run(model.with_values({"stages.0.surcharge": 99, "title": "earlier"}))
    rename, seen = Path.replace, set()
    for allowed in count():
        folder, writes = tmp_path / str(allowed), count()
        earlier.save(folder, report=False)

        def failing(source, target, writes=writes, allowed=allowed):
            if next(writes) >= allowed:
                raise fault
            return rename(source, target)

        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", failing)
            try:
                fem.run(model, folder, report=False)
                break
            except type(fault):
                pass
        opened = fem.open_results(folder)
        plate = opened.history["plate"]
        whole = earlier.history["plate"] if opened.model.title == "earlier" else expected
        assert plate.tolist() == whole[: len(plate)].tolist()
        assert opened.completed == (len(plate) == len(whole))
        if (folder / "summary.json").exists():
            summary, rows = summary_of(folder), rows_of(folder)[1:]
            assert summary["title"] == opened.model.title == fem.load(folder / "model.toml").title
            assert summary["steps"] < len(rows) <= len(plate)
            assert [float(row[2]) for row in rows] == plate[: len(rows)].tolist()
        seen.add((opened.model.title, len(opened.stages)))
    assert seen == {("earlier", 2), *(("Small cell", stages) for stages in range(3))}


def test_long_tables_are_not_rewritten_at_every_stage_but_catch_up(results, tmp_path, monkeypatch):
    written, csv_text = [], tables.csv_text
    monkeypatch.setattr(folder_module, "_SHORT_HISTORY", 0)
    monkeypatch.setattr(folder_module, "monotonic", count().__next__)
    monkeypatch.setattr(tables, "csv_text", lambda rows: written.append(1) or csv_text(rows))

    def interrupt(step):
        if step.stage_name == "rest":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fem.run(results.model, tmp_path, progress=interrupt)
    assert len(written) == 2
    assert summary_of(tmp_path)["status"] == "unfinished"
    assert rows_of(tmp_path)[-1][:2] == ["17.0", "raise"]
