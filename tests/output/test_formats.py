"""Folders written by earlier versions, and the generic storage behind them."""

import csv
import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import fem
from fem.arrays import Floats
from fem.output.archive import read_archive, write_archive

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FIXTURE / "solved", tmp_path / "moved")


def test_the_format_1_model_loads():
    model = fem.load(FIXTURE / "model.toml")
    assert model.materials["clay"].young == 2000
    assert fem.load(FIXTURE / "solved" / "model.toml").stages == model.stages


def test_the_format_1_folder_opens_with_the_numbers_of_its_own_tables(folder):
    results = fem.open_results(folder)
    with (folder / "history.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    summary = json.loads((folder / "summary.json").read_text())
    assert results.completed
    assert results.model.title == "Format 1: remblai d'essai"
    assert results.history["plate"].tolist() == [float(row["plate"]) for row in rows]
    assert [stage.end_time for stage in results.stages] == [0, 60]
    assert list(results.solution.mesh.walls) == [0]
    assert results.summary["monitors"]["plate"]["rmse"] == pytest.approx(
        summary["monitors"]["plate"]["rmse"]
    )


def test_the_format_1_folder_still_gives_a_report(folder):
    fem.open_results(folder).save(folder)
    assert "remblai" in (folder / "report.html").read_text("utf-8")


def test_a_newer_format_is_neither_read_nor_overwritten(folder):
    results = fem.open_results(folder)
    (folder / "state" / "wickfem.json").write_text('{"format": 99}')
    for action in (fem.open_results, results.save):
        with pytest.raises(fem.InputError, match=r"99 is newer.*Upgrade"):
            action(folder)
    assert (folder / "history.csv").exists()


@pytest.mark.parametrize("name", ["wickfem.json", "setup.npz", "stage-0001.npz", "model.toml"])
@pytest.mark.parametrize("kept", [0, 0.3])
def test_a_cut_file_is_told_as_damage(folder, name, kept):
    (file,) = (folder / "state").rglob(name)
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    with pytest.raises(fem.InputError, match="is damaged"):
        fem.open_results(folder)


@dataclass
class Inner:
    factor: float
    mechanism: Floats


@dataclass
class Record:
    name: str
    parts: dict[int, tuple[Inner, ...]]
    added_later: Inner | None = None


def test_nested_dataclasses_come_back(tmp_path):
    inner = Inner(np.inf, np.eye(2))
    write_archive(tmp_path / "a.npz", Record("array0", {3: (inner,)}, inner))
    record = read_archive(tmp_path / "a.npz", Record)
    assert record.name == "array0"
    assert record.added_later.factor == np.inf
    assert record.parts[3][0].mechanism.tolist() == [[1, 0], [0, 1]]


def test_a_field_added_later_takes_its_default(tmp_path):
    write_archive(tmp_path / "a.npz", {"name": "old", "parts": {}})
    assert read_archive(tmp_path / "a.npz", Record) == Record("old", {})


def test_nothing_is_pickled(tmp_path):
    with pytest.raises(TypeError):
        write_archive(tmp_path / "a.npz", {"name": np.array([{}])})
