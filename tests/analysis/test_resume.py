"""A resumed run gives what an uninterrupted one does."""

import logging
import random
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import fem
from fem.output.state import holds_state, read_index

TESTS = Path(__file__).parents[1]
CELL = TESTS / "models" / "small-cell.toml"
SECTION = TESTS / "fixtures" / "format-1" / "model.toml"
SOFT_SOIL = {
    "model": "soft-soil",
    "unit_weight": 16,
    "lambda_star": 0.1,
    "kappa_star": 0.02,
    "mu_star": 0.003,
    "cohesion": 10,
    "friction_angle": 28,
    "pop": 25,
    "kh": 4e-4,
    "kv": 2e-4,
}


def assert_same(results, expected):
    assert results.completed
    assert results.warnings == expected.warnings
    assert results.history["stage"].tolist() == expected.history["stage"].tolist()
    for name in expected.history.keys() - {"stage"}:
        scale = np.abs(expected.history[name]).max()
        np.testing.assert_allclose(results.history[name], expected.history[name], atol=1e-6 * scale)


def resume(model, folder):
    """The names of the stages that had to be solved, once the answer has been checked."""
    solved = {}
    results = fem.run(
        model,
        folder,
        report=False,
        resume=True,
        progress=lambda at: solved.update({at.stage_name: 1}),
    )
    assert_same(results, fem.run(model))
    assert_same(fem.open_results(folder), results)
    return list(solved)


def test_a_killed_process_resumes_to_the_same_answer(tmp_path):
    stages = [
        {"name": "lift 1", "duration": 5, "fill_height": 0.5},
        {"name": "drains", "duration": 10, "install_drains": True},
        {"name": "lift 2", "duration": 0, "fill_height": 1},
        {"name": "wait", "duration": 20},
        {"name": "strip", "duration": 2, "fill_height": 0.5},
        *({"name": f"rest {n}", "duration": 10, "steps": 2} for n in range(4)),
    ]
    changes = {"materials.clay": SOFT_SOIL, "stages": stages, "analysis.time_tolerance": 0.02}
    model = fem.load(SECTION, changes)
    expected = fem.run(model, tmp_path / "whole", report=False)

    folder, chance = tmp_path / "killed", random.Random(8)
    command = [sys.executable, "-m", "fem", "run", tmp_path / "whole" / "model.toml", "-o", folder]
    command += ["--set", "stages.rest 3.steps=10000"]  # so that it cannot end before the kill
    finished = chance.randint(1, 4)
    with subprocess.Popen(command, cwd=TESTS.parent) as process:
        while process.poll() is None:
            if holds_state(folder) and read_index(folder).stages >= finished:
                time.sleep(chance.uniform(0, 0.02))
                process.kill()
            time.sleep(0.002)
    with pytest.warns(fem.StoppedEarlyWarning):
        assert len(fem.open_results(folder).stages) >= finished

    solved = set()
    results = fem.run(
        model, folder, report=False, resume=True, progress=lambda at: solved.add(at.stage_index)
    )
    assert min(solved) >= finished
    assert_same(results, expected)


@pytest.fixture
def model(tmp_path):
    return fem.run(fem.load(CELL), tmp_path, report=False).model


@pytest.mark.parametrize(
    ("changes", "solved"),
    [
        ({"title": "Renamed", "output.residual_after": 5}, []),
        ({"stages.3": None}, []),
        ({"stages.3.duration": 50}, ["rest"]),
        ({"stages.2.surcharge": 45}, ["raise", "rest"]),
        ({"output.times": [12]}, ["raise", "rest"]),
    ],
)
def test_only_what_an_edit_affects_is_solved(model, tmp_path, changes, solved):
    assert resume(model.with_values(changes), tmp_path) == solved


def test_stages_can_be_added(model, tmp_path):
    stages = [*model.stages, fem.Stage(name="unload", duration=3, surcharge=10, steps=2)]
    assert resume(model.with_values({"stages": stages}), tmp_path) == ["unload"]


def test_installing_drains_later_takes_them_from_the_earlier_stages(model, tmp_path, caplog):
    assert len(resume(model.with_values({"stages.3.install_drains": True}), tmp_path)) == 4
    assert "when drains or boundaries act" in caplog.text


def test_a_new_fill_level_changes_the_mesh(tmp_path, caplog):
    model = fem.run(fem.load(SECTION), tmp_path, report=False).model
    stages = [*model.stages, fem.Stage(name="trim", duration=0, fill_height=0.6)]
    assert resume(model.with_values({"stages": stages}), tmp_path) == ["fill", "wait", "trim"]
    assert caplog.record_tuples == [
        ("fem", logging.WARNING, "The edited stages change the mesh, so solving from the start.")
    ]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("materials.clay.kh", 3e-4),
        ("stages.0.surcharge", 31),
        ("monitors.1.depth", 1),
        ("analysis.time_tolerance", 0.01),
    ],
)
def test_changed_earlier_input_is_refused_by_its_key(model, tmp_path, key, value):
    with pytest.raises(fem.InputError) as refusal:
        fem.run(model.with_values({key: value}), tmp_path, resume=True)
    assert [fault.key for fault in refusal.value.faults] == [key]
    assert fem.open_results(tmp_path).model == model


def test_with_nothing_to_resume_it_says_so_and_solves(tmp_path, caplog):
    assert len(resume(fem.load(CELL), tmp_path / "new")) == 4
    assert "nothing to resume" in caplog.text
