"""The manual's commands for fits and sweeps, at a coarser setting for speed."""

import json
import re
import shlex
import tomllib
from pathlib import Path

import pytest

import fem
from fem import examples
from fem.cli import main
from fem.cli.sweep import _parameter
from fem.studies.sweep.plan import Plan

DOCS = Path(__file__).parents[2] / "docs"
COARSE = ["--set", "mesh.refinement=0.3", "--set", "analysis.time_tolerance=0.02"]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S)


def follow(page):
    for line in "".join(blocks(page, "sh")).splitlines():
        _, command, *arguments = shlex.split(line)
        serial = ["--workers", "1"] * (command in ("fit", "sweep"))
        with pytest.raises(SystemExit) as stop:
            main([command, *arguments, *COARSE * (command != "new"), *serial])
        assert not stop.value.code, line


def test_the_how_to_goes_from_a_plate_file_to_a_forecast(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow("back-analysis.md")
    fit, early = (json.loads(Path(name, "fit.json").read_text()) for name in ("fit", "early"))
    # The readings come of a closed form, which is not quite the Soft Soil model.
    assert fit["parameters"]["materials.clay.cc"]["value"] == pytest.approx(1.1, rel=0.1)
    assert fit["parameters"]["materials.clay.kh"]["value"] == pytest.approx(2.5e-4, rel=0.1)
    low, high = fit["stage_ends"]["preload"]["interval"]
    assert 154 < low < fit["forecast"]["plate"]["day"] < high
    assert early["monitors"]["plate"]["later"]["count"] == 8
    assert "synthetic" in Path("fit/report.html").read_text("utf-8")


def test_the_manuals_sweeps(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow("sweeps.md")
    summary = json.loads(Path("grid/sweep.json").read_text())
    assert summary["completed"] == 4
    signs = {
        e["parameter"]: e["correlation"] > 0 for e in summary["results"]["end_time"]["ranking"]
    }
    assert signs == {"drains.0.spacing": True, "materials.clay.kh": False}
    (table,) = blocks("sweeps.md", "toml")
    assert len(Plan.of(fem.load(examples.path("back-analysis"), tomllib.loads(table))).rows) == 50


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("k=1, 120 cm,square", {"values": [1, "120 cm", "square"]}),
        ("k=[[0, 20], [0, 40]]", {"values": [[0, 20], [0, 40]]}),
        ("k=1:2:5", {"range": [1, 2], "count": 5}),
        ("k=1e-9 m/s:1e-3:log", {"range": ["1e-9 m/s", 1e-3], "count": None, "scale": "log"}),
    ],
)
def test_vary(text, table):
    assert _parameter(text) == {"key": "k", **table}


@pytest.mark.parametrize("text", ["k", "k=", "=1,2", "k=1,,2", "k=1:2:3:4", "k=1:", "k=1,5:2,5"])
def test_a_bad_vary_is_refused(text):
    with pytest.raises(fem.InputError, match="--vary"):
        _parameter(text)
