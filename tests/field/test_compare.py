"""Comparisons on a history simple enough to work out by hand."""

import json

import numpy as np
import pytest

from fem.errors import InputError
from fem.field.compare import compare_monitors, read_monitors
from fem.field.site import last_load_day
from fem.model import load

MODEL = """
start_date = 2024-01-01
[analysis]
mode = "plane-strain"
[ground]
extent = [0, 10]
layers = [{material = "clay", thickness = 10}]
[materials.clay]
model = "linear-elastic"
unit_weight = 16
young = 1000
poisson = 0.3
kh = 1e-4
kv = 1e-4
[[stages]]
name = "load"
duration = 20
surcharge = 50
[[stages]]
name = "rest"
duration = 30
[[stages]]
name = "more"
duration = 0
surcharge = 80
[[stages]]
name = "wait"
duration = 50
[[monitors]]
name = "plate"
quantity = "settlement"
readings = "site/synthetic-plate.csv"
[[monitors]]
name = "unread"
quantity = "excess_pressure"
"""
# 0.01 m a day, and a jump of 0.2 m on day 50.
HISTORY = {"time": np.array([0.0, 50, 50, 100]), "plate": np.array([0.0, 0.5, 0.7, 1.2])}


@pytest.fixture
def model(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "model.toml").write_text(MODEL)
    return load(tmp_path / "model.toml")


def compared(model, text, history=HISTORY):
    model.path("site/synthetic-plate.csv").write_text(text)
    (comparison,) = compare_monitors(model, history).values()
    return comparison


def test_statistics(model):
    result = compared(model, "10,0.2\n40,0.4\n80,0.9\n120,1.3")
    np.testing.assert_allclose(result.residuals, [-0.1, 0, 0.1], atol=1e-12)
    summary = json.loads(json.dumps(result.summary(), allow_nan=False))
    assert summary["rmse"] == pytest.approx(np.sqrt(0.02 / 3))
    assert summary["bias"] == pytest.approx(0)
    assert summary["r_squared"] == pytest.approx(1 - 0.02 / 0.26)
    assert (summary["count"], summary["readings"], summary["synthetic"]) == (3, 4, True)
    assert summary["notes"] == ["Not compared: 1 of 4 readings, after the run's end on day 100"]


def test_late_plate_counts_from_its_own_zero(model):
    result = compared(model, "Date,Settlement (mm)\n2024-01-21,0\n2024-01-31,-100\n2024-03-01,-500")
    np.testing.assert_allclose(result.computed, [0, 0.1, 0.6])
    assert result.offset == pytest.approx(0.2)
    assert result.bias == pytest.approx(0.1 / 3)


@pytest.mark.parametrize(("reading", "computed"), [(0.52, 0.5), (0.69, 0.7)])
def test_reading_on_the_day_of_an_undrained_stage(model, reading, computed):
    result = compared(model, f"10,0.1\n50,{reading}")
    assert result.computed[-1] == computed
    assert "jumps on day 50" in result.notes[0]


@pytest.mark.parametrize("text", ["200,1\n300,2", "200,0\n300,1"])
def test_nothing_is_extrapolated(model, text):
    summary = compared(model, text).summary()
    assert [summary[key] for key in ("count", "rmse", "bias", "r_squared")] == [0, None, None, None]


def test_heave_read_as_settlement_is_pointed_out(model):
    result = compared(model, "10,-0.1\n40,-0.4", HISTORY | {"plate": -HISTORY["plate"]})
    assert "opposite directions" in result.notes[0]


def test_all_faults_come_at_once_with_their_keys(model):
    model.path("site/synthetic-plate.csv").write_text("10,200\n20,400")
    with pytest.raises(InputError) as error:
        read_monitors(model.with_values({"monitors.1.readings": "absent.csv"}))
    keys = [fault.key for fault in error.value.faults]
    assert keys == ["monitors.0.readings.unit", "monitors.1.readings"]


def test_last_load_day(model):
    assert [last_load_day(model, day) for day in (10, 45, 90)] == [20, 20, 50]
    open_ended = model.with_values({"stages.1.until": {"degree_of_consolidation": 0.9}})
    with pytest.raises(InputError, match="--from"):
        last_load_day(open_ended, 90)
