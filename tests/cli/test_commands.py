"""The commands, as a user meets them."""

import io
import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import fem
from fem import examples
from fem.cli import main

TESTS = Path(__file__).parents[1]
RUN = ("run", "cell.toml", "-o", "out", "--no-report")
COLLAPSE = ("--set", "stages.raise.surcharge=9000", "--set", "stages.raise.duration=1e4")


@pytest.fixture
def wickfem(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(TESTS / "models" / "small-cell.toml", "cell.toml")

    def call(*arguments, status=0):
        with pytest.raises(SystemExit) as stop:
            main(arguments)
        printed = "".join(capsys.readouterr())
        assert (stop.value.code or 0) == status, printed
        return printed

    return call


@pytest.fixture
def plain_report(monkeypatch):
    """Drawing takes seconds, and one test does it in earnest."""
    page = '<meta name="generator" content="wickfem">'
    monkeypatch.setattr("fem.output.report.render_report", lambda _: page)


def summary():
    return json.loads(Path("out/summary.json").read_text())


def test_version(wickfem):
    assert wickfem("--version") == f"wickfem {fem.__version__}\n"


def test_new_lists_and_writes_but_never_overwrites(wickfem):
    assert "Second Bangkok" in wickfem("new")
    wickfem("new", "unit-cell")
    assert Path("unit-cell.toml").read_bytes() == examples.path("unit-cell").read_bytes()
    assert "exists already" in wickfem("new", "unit-cell", "cell.toml", status=2)
    assert fem.load("cell.toml").title == "Small cell"
    assert "sbia-ts3" in wickfem("new", "sbia", status=2)


def test_new_brings_an_examples_readings(wickfem, monkeypatch):
    monkeypatch.setattr(examples, "FOLDER", TESTS / "fixtures" / "format-1")
    wickfem("new", "model", "site/a.toml")
    wickfem("new", "model", "site/b.toml")
    Path("site/plate.csv").write_text("mine")
    assert "plate.csv: exists already" in wickfem("new", "model", "site/c.toml", status=2)
    assert sorted(path.name for path in Path("site").iterdir()) == ["a.toml", "b.toml", "plate.csv"]


def test_run_writes_the_whole_folder(wickfem):
    printed = wickfem("run", "cell.toml", "--set", "stages.raise.surcharge=120")
    assert f"Report: {Path('cell-results/report.html')}" in printed
    assert "\x1b" not in printed
    assert sorted(path.name for path in Path("cell-results").iterdir()) == [
        *("fields", "fields.pvd", "history.csv", "model.toml", "report.html", "state"),
        "summary.json",
    ]
    final = fem.open_results("cell-results").history["plate"][-1]
    assert final == pytest.approx(120 * 4 / 2400, rel=1e-4)  # load x thickness / oedometer modulus


def test_an_early_stop_keeps_its_results_and_can_be_mended(wickfem, plain_report):
    assert 'stopped in stage "raise"' in wickfem(*RUN[:-1], *COLLAPSE, status=3)
    assert [stage["finished"] for stage in summary()["stages"]] == [True, True, False]
    assert Path("out/report.html").exists()
    assert "Keeping 2 of 4 stages" in wickfem(*RUN, "--resume")
    assert summary()["status"] == "completed"


def test_ctrl_c_says_how_to_go_on(wickfem, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("fem.output.folder.ResultFolder.save_stage", interrupt)
    assert "--resume" in wickfem(*RUN, status=130)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("run", "none.toml"), "none.toml: cannot be opened"),
        (
            (*RUN, "--set", "materials.clay.yung=1"),
            "cell.toml: materials.clay.yung: is not a known",
        ),
        ((*RUN, "--set", "spacing"), "--set: "),
        ((*RUN, "--set", "monitors.plate.readings=no.csv"), "monitors.0.readings"),
        (("run", "cell.toml", "-o", "."), "not a result folder"),
        (("run", "cell.toml", "-o", "cell.toml"), "is a file"),
        (("run", "cell.toml", "-o", "cell.toml/out"), "Check the name, the folder and the disk"),
        (("check", "cell.toml", "-o", "cell.toml"), "not a page that wickfem wrote"),
        (("soiltest", "cell.toml", "cley"), "clay"),
        (("compare", "."), "is not a result folder"),
    ],
)
def test_bad_input_is_told_and_writes_nothing(wickfem, plain_report, arguments, message):
    assert message in wickfem(*arguments, status=2)
    assert [path.name for path in Path().iterdir()] == ["cell.toml"]
    assert fem.load("cell.toml").title == "Small cell"


@pytest.mark.parametrize("terminal", [False, True])
def test_names_are_not_markup_and_survive_any_console(wickfem, monkeypatch, terminal):
    class Console(io.TextIOWrapper):
        def isatty(self):
            return terminal

    console = Console(io.BytesIO(), "ascii", write_through=True)
    with monkeypatch.context() as patch:
        patch.setenv("TERM", "xterm")
        patch.setenv("COLUMNS", "200")
        patch.setattr(sys, "stdout", console)
        patch.setattr(sys, "stderr", console)
        wickfem(*RUN, "--set", 'stages.3.name="[/b] :cat: 土"')
    printed = console.buffer.getvalue()
    assert rb"[/b] :cat: \u571f" in printed
    assert (b"Preparing" in printed) == terminal


def test_check_prints_derived_values_and_draws(wickfem, plain_report):
    for _ in range(2):
        printed = wickfem("check", "cell.toml")
    assert f"{1e-4 * 2400 / 9.81 * 365:.4g}" in printed  # cv in m2/year
    assert Path("cell-check.html").exists()


def test_soiltest_writes_its_page_and_numbers(wickfem):
    wickfem("soiltest", "cell.toml", "clay", "--stress", "50", "--csv", "curves.csv")
    assert Path("clay-soiltest.html").exists()
    table = np.genfromtxt("curves.csv", delimiter=",", names=True, dtype=None)
    oedometer = table[table["test"] == "oedometer"]
    assert oedometer["axial_strain"] == pytest.approx((oedometer["axial_stress"] - 50) / 2400)


def test_compare_follows_the_sites_file_without_solving(wickfem, plain_report, monkeypatch):
    wickfem(*RUN)
    assert "none has readings" in wickfem("compare", "out", status=2)
    monkeypatch.delattr("fem.analysis.run.Analysis.run")
    history = fem.open_results("out").history
    pairs = zip(history["time"][2:], history["plate"][2:], strict=True)
    lines = ["day,settlement (m)\n0,0", *(f"{day},{value + 0.01}" for day, value in pairs)]

    Path("plate.csv").write_text("\n".join(lines[:4]))
    wickfem("compare", "out", "--readings", "plate=plate.csv")
    assert summary()["monitors"]["plate"]["bias"] == pytest.approx(-0.01 * 3 / 4)
    Path("plate.csv").write_text("\n".join(lines[:6]))
    wickfem("compare", "out")
    assert summary()["monitors"]["plate"]["count"] == 6
    Path("plate.csv").unlink()
    assert "is gone" in wickfem("compare", "out")
    assert summary()["monitors"]["plate"]["count"] == 6
    assert "ground.water_table: differs" in wickfem(
        "compare", "out", "--set", "ground.water_table=1", status=2
    )
