"""Fits in which Terzaghi's solution stands in for the finite elements, which benchmarks use."""

import json
from dataclasses import replace

import numpy as np
import pytest

import fem
from benchmarks.field.column import (
    DAYS,
    END,
    KV,
    SCATTER,
    TRUTH,
    YOUNG,
    closed_form_fit,
    closed_form_solver,
    column,
    coverage,
    exact,
    synthetic,
)
from fem.field.fit.files import save
from fem.studies.folder import StudyFolder
from fem.studies.trials import Trial

KH = "materials.clay.kh"


@pytest.fixture
def readings():
    return synthetic(np.random.default_rng(0))


@pytest.fixture
def model(tmp_path, readings):
    return column(tmp_path, readings)


def fit(model, parameters=None, solver=closed_form_solver, **table):
    table = {"parameters": parameters or list(TRUTH), **table}
    return closed_form_fit(model.with_values({"fit": table}), solver)


def assert_recovered(results, rel=0.05):
    assert results.completed
    assert {key: results.model.value(key) for key in TRUTH} == pytest.approx(TRUTH, rel=rel)


def half_width(results, key):
    low, high = results.parameters[key]["interval"]
    return np.log(high / low) / 2


def failing(where):
    def solver(model, changes, last_day):
        trials = closed_form_solver(model, changes, last_day)
        pairs = zip(changes, trials, strict=True)
        return [Trial("collapsed") if where(values) else trial for values, trial in pairs]

    return solver


@pytest.mark.parametrize("factors", [(2, 2), (0.5, 0.5), (0.5, 2)])
def test_two_instruments_give_the_truth_and_their_own_noise(tmp_path, readings, factors):
    results = fit(column(tmp_path, readings, factors=factors))
    assert_recovered(results)
    assert not results.warnings
    for name, truth in exact(DAYS, *TRUTH.values()).items():
        entry, drawn = results.summary["monitors"][name], np.std(readings[name] - truth)
        assert np.hypot(entry["scatter"], entry["drift"]) == pytest.approx(drawn, rel=0.25)


def test_independent_errors_give_little_more_than_the_textbook_interval(tmp_path):
    truth = np.array(list(TRUTH.values()))
    plate = np.array([exact(DAYS, *truth * (1 + h))["plate"] for h in (0, *1e-4 * np.eye(2))])
    slopes = (plate[1:] - plate[0]) / 1e-4
    textbook = 1.645 * SCATTER["plate"] * np.sqrt(np.linalg.inv(slopes @ slopes.T)[1, 1])
    draws = (synthetic(np.random.default_rng(seed))["plate"] for seed in range(7))
    widths = [half_width(fit(column(tmp_path, {"plate": draw})), KV) for draw in draws]
    assert 0.9 < np.median(widths) / textbook < 1.5  # drift cannot be ruled out


def test_intervals_hold_the_truth_although_errors_persist(tmp_path):
    # Intervals that took these errors as independent would hold it about half the time.
    shares = coverage(tmp_path, closed_form_fit, repeats=30, drift=2)
    assert min(shares.values()) >= 0.9 - 2.5 * (0.09 / 30) ** 0.5


def test_later_readings_are_checked_but_not_used(tmp_path, readings):
    honest = fit(column(tmp_path, readings), until=300)
    readings["plate"][DAYS > 300] += 0.2
    spoilt = fit(column(tmp_path, readings), until=300)
    assert spoilt.parameters == honest.parameters
    assert honest.summary["monitors"]["plate"]["later"]["inside"] >= 15
    assert any("Only 0 of the 20 later readings of plate" in text for text in spoilt.warnings)
    remaining = np.diff(exact(np.array([300, END]), *TRUTH.values())["plate"])[0]
    assert honest.summary["forecast"]["plate"]["remaining"]["value"] == pytest.approx(
        remaining, rel=0.05
    )


def test_a_late_plate_counts_from_its_own_zero(tmp_path, readings):
    late = {"plate": readings["plate"][3:] - readings["plate"][3]}
    results = fit(column(tmp_path, late, DAYS[3:]))
    assert results.summary["monitors"]["plate"]["zero_day"] == DAYS[3]
    assert results.summary["monitors"]["plate"]["rmse"] < 1.5 * SCATTER["plate"]
    for key, truth in TRUTH.items():
        assert abs(np.log(results.model.value(key) / truth)) < half_width(results, key)


def test_a_logger_is_averaged(tmp_path):
    days = np.linspace(0.2, 600, 3000)
    plate = synthetic(np.random.default_rng(0), days=days)["plate"]
    assert_recovered(fit(column(tmp_path, {"plate": plate}, days)), rel=0.01)


def test_a_piezometer_alone_cannot_tell_stiffness_from_permeability(tmp_path, readings):
    results = fit(column(tmp_path, {"piezometer": readings["piezometer"]}))
    assert results.summary["confounded"] == [[YOUNG, KV]]
    product = results.model.value(YOUNG) * results.model.value(KV)
    assert product == pytest.approx(TRUTH[YOUNG] * TRUTH[KV], rel=0.05)
    assert half_width(results, KV) > 1
    low, high = results.summary["forecast"]["plate"]["interval"]
    assert low < exact(END, *TRUTH.values())["plate"] < high


def test_a_key_without_effect_keeps_its_prior(model):
    results = fit(model, [*TRUTH, {"key": KH, "spread": 0.3}])
    assert results.summary["undetermined"] == [KH]
    assert results.model.value(KH) == pytest.approx(1e-3)
    assert half_width(results, KH) == pytest.approx(1.645 * 0.3, rel=0.04)


def test_tied_keys_keep_their_ratio(tmp_path, readings):
    model = column(tmp_path, readings, factors=(1, 0.5))
    results = fit(model, [{"name": "k", "keys": [KH, KV]}])
    assert results.summary["factors"]["k"]["value"] == pytest.approx(2, rel=0.02)
    assert results.parameters[KH]["value"] == pytest.approx(4 * results.parameters[KV]["value"])


def test_bounds_with_units_hold_and_are_told(model):
    results = fit(model, [{"key": YOUNG, "bounds": ["1 MPa", "1.6 MPa"], "scale": "linear"}, KV])
    assert results.parameters[YOUNG]["value"] == pytest.approx(1000, rel=2e-3)
    assert results.parameters[YOUNG]["interval"][0] == 1000
    assert any("ended at its bound" in text for text in results.warnings)


@pytest.mark.parametrize(
    "where",
    [
        lambda values: values[YOUNG] > 1500,  # the start
        lambda values: 900 < values[YOUNG] < 1050,  # on the way
        lambda values: values[YOUNG] < 790,  # beside the answer
    ],
)
def test_failed_trials_do_not_end_the_fit(model, where):
    results = fit(model, solver=failing(where))
    assert_recovered(results)
    assert "collapsed" in results.summary["failed_runs"]


def test_a_model_that_always_fails_says_why(model):
    with pytest.raises(fem.FitError, match="as given collapsed"):
        fit(model, solver=failing(lambda _: True))


def test_a_collapse_after_the_readings_is_no_forecast(model):
    def solver(*arguments):
        cut = [replace(t, status="stopped") for t in closed_form_solver(*arguments)]
        return [
            replace(t, time=t.time[:-5], monitors={n: c[:-5] for n, c in t.monitors.items()})
            for t in cut
        ]

    results = fit(model, solver=solver)
    assert results.status == "The fitted model stopped"
    assert results.forecast["time"][-1] < END


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fit": None}, "fit: is missing"),
        ({"fit.until": 20}, "none has readings that can be used"),
        ({"monitors.0.readings": None, "monitors.1.readings": None}, "none has readings"),
        ({"fit.parameters": ["materials.clay.k0", "title"]}, "no value(.|\n)*not a number"),
        ({"fit.parameters": ["stages.0.surcharge", "stages.load.surcharge"]}, "already in"),
        ({"fit.parameters": ["ground.water_table"]}, "starts at 0"),
        ({"fit.parameters": [{"key": YOUNG, "spread": 200}]}, 'in kPa, add scale = "linear"'),
        ({"fit.parameters": [{"key": YOUNG, "bounds": [1, 2]}]}, "outside them"),
        ({"fit.parameters": [{"key": YOUNG, "bounds": ["1 m", 2]}]}, "parameters.0.bounds"),
        ({"fit.parameters": [{"keys": [KV, "materials.clay.poisson"]}]}, "other than 0"),
    ],
)
def test_bad_fits_are_refused_before_anything_is_written(model, tmp_path, changes, message):
    with pytest.raises(fem.InputError, match=message):
        fem.fit(model.with_values(changes), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_folder_is_whole_and_keeps_text_as_text(model, tmp_path):
    name = "=<b>$x$"
    results = fit(model.with_values({"title": name}), [{"key": YOUNG, "name": name}, KV], until=400)
    folder = tmp_path / "out"
    save(results, StudyFolder(folder, "fit"), report=True)
    assert json.loads((folder / "fit.json").read_text()) == results.summary
    assert fem.load(folder / "fitted.toml").value(KV) == results.parameters[KV]["value"]
    assert (folder / "forecast.csv").read_text().startswith("time,plate,plate 5%,plate 95%,")
    page = (folder / "report.html").read_text("utf-8")
    assert "<b>" not in page
    assert "synthetic readings" in page

    save(results, StudyFolder(folder, "fit"), report=False)
    assert not (folder / "report.html").exists()
    with pytest.raises(fem.InputError, match="results of a fit"):
        StudyFolder(folder, "sweep")
    with pytest.raises(fem.InputError, match="other files"):
        fem.fit(model, tmp_path)
