"""`wickfem observe` on synthetic radial consolidation, where final settlement and ch are known."""

import inspect
import json
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from fem.cli.observe import observe
from fem.errors import InputError
from fem.model import Readings

FINAL, CH, DE, DW = 1.4, 0.004, 1.2, 0.06
N = DE / DW
BARRON = N**2 / (N**2 - 1) * np.log(N) - (3 * N**2 - 1) / (4 * N**2)
RATE = 8 * CH / (BARRON * DE**2)
FILE = "synthetic [b].csv"
DRAINS = ("--influence-diameter", "1.2", "--diameter", "60 mm")
MODEL = """
start_date = 2024-01-01
analysis = {mode = "axisymmetric", geometry = "unit-cell"}
ground.layers = [{material = "clay", thickness = 10}]
drains = [{influence_diameter = 1.2, diameter = 0.06, depth = 10}]
stages = [{name = "load", duration = 25, surcharge = 50}, {name = "wait", duration = 400}]
[materials.clay]
model = "linear-elastic"
unit_weight = 16
young = 1000
poisson = 0.3
kh = 1e-4
kv = 1e-4
"""


@pytest.fixture(autouse=True)
def plate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [
        f"{date(2024, 1, 1) + timedelta(day):%d/%m/%Y};{1000 * FINAL * np.expm1(-RATE * day):.1f}"
        for day in range(0, 201, 10)
    ]
    Path(FILE).write_text("\n".join(["Date;Settlement (mm)", *rows, "31/07/2024;[/n/a]"]))


def run(*arguments):
    app = typer.Typer()
    app.command()(observe)
    return CliRunner().invoke(app, [FILE, *arguments], catch_exceptions=False).stdout


def test_json():
    result = json.loads(run("--json", *DRAINS))
    assert result["readings"] == 21
    assert result["asaoka"]["final_settlement"] == pytest.approx(FINAL, rel=1e-3)
    assert result["asaoka"]["ch"] == pytest.approx(CH, rel=2e-3)
    assert result["hyperbolic"]["final_settlement"] > FINAL
    assert result["skipped"] == [{"row": 23, "reason": '"[/n/a]" is not a value'}]
    assert [path.name for path in Path().iterdir()] == [FILE]


def test_text_and_plot():
    text = run()
    assert f"{FILE} (synthetic readings)" in text
    assert "[/n/a]" in text
    assert "Asaoka          1.400" in text
    assert Path("synthetic [b]-forecast.png").stat().st_size > 10_000


def test_period_by_dates_and_days():
    result = json.loads(run("--json", "--from", "2024-01-21", "--until", "180"))
    assert (result["period"]["from"], result["last_day"]) == (20, 180)


def test_vertical_drainage_is_taken_out_of_ch():
    result = json.loads(run("--json", *DRAINS, "--cv", "0.01", "--drainage-path", "5"))
    vertical = np.pi**2 * 0.01 / (4 * 5**2)
    assert result["asaoka"]["ch"] == pytest.approx(CH * (1 - vertical / RATE), rel=2e-3)


def test_model_gives_period_and_drains():
    Path("model.toml").write_text(MODEL)
    result = json.loads(run("--json", "--model", "model.toml"))
    assert result["period"] == {"from": 30, "readings": 18, "source": "from the model's stages"}
    assert result["asaoka"]["ch"] == pytest.approx(CH, rel=2e-3)


def test_days_beyond_the_calendar_are_printed_without_dates():
    Path(FILE).write_text("".join(f"{day} {-np.expm1(-RATE * day)}\n" for day in range(0, 201, 10)))
    assert "on day 200\n" in run("--start-date", "9999-12-30", "--no-plot")


def test_every_key_of_the_reader_is_a_flag():
    assert set(Readings.attributes()) - set(inspect.signature(observe).parameters) == {"file"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--unit", "furlong"], "--unit: "),
        (["--from", "nan"], "--from: "),
        (["--start-date", "1/2/24"], "--start-date: "),
        (["--spacing", "1"], "--pattern: "),
        (["--cv", "0.1"], "--drainage-path"),
        (["--value-column", "9"], "no column"),
        (["--until", "-5"], "too few readings"),
        (["--until", "60"], "too early"),
        (["--plot", FILE], "not named as a picture"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        run(*arguments)
