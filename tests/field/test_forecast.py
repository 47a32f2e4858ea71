"""Forecasts of synthetic records whose final settlement is known from theory."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fem.errors import InputError
from fem.field.forecast import forecast
from fem.field.forecast_plot import forecast_figure, forecast_picture
from fem.field.readings import Record

WEEKLY = np.arange(0, 351, 7.0)


def record(days, values, noise=0.0, seed=0, fill=None):
    values = values + np.random.default_rng(seed).normal(0, noise, len(days))
    return Record(Path("synthetic.csv"), days, values, "m", None, None, (), {}, fill)


def radial(days, start=0.0, rate=0.01):
    return 1 - np.exp(-rate * np.maximum(days - start, 0))


def ramp(days, start, end):
    return np.mean([radial(days, day) for day in np.linspace(start, end, 400)], axis=0)


def terzaghi(time_factor):
    m = np.pi * (np.arange(2000) + 0.5)
    return 1 - np.exp(-np.outer(time_factor, m**2)) @ (2 / m**2)


def test_asaoka_is_exact_for_an_exponential_read_at_uneven_times():
    days = np.cumsum(np.random.default_rng(1).uniform(2, 12, 30))
    result = forecast(record(days, 1.5 * radial(days)))
    assert result.asaoka.final_settlement == pytest.approx(1.5, rel=1e-4)
    assert result.asaoka.decay_rate == pytest.approx(0.01, rel=1e-3)
    assert result.degree(result.asaoka) == pytest.approx(radial(days[-1]), rel=1e-4)
    assert result.day_of(0.95) == pytest.approx(np.log(20) / 0.01, rel=1e-3)
    assert result.day_of(0.5) is None


def test_given_interval_sets_the_slope():
    result = forecast(record(WEEKLY, radial(WEEKLY)), interval=20)
    assert result.asaoka.slope == pytest.approx(np.exp(-0.2), rel=1e-4)


def test_hyperbolic_is_exact_for_a_hyperbola():
    result = forecast(record(WEEKLY, WEEKLY / (40 + WEEKLY / 2)), from_day=30)
    assert result.hyperbolic.final_settlement == pytest.approx(2.0)


def test_vertical_consolidation_is_fitted_on_its_later_part():
    result = forecast(record(WEEKLY, terzaghi(WEEKLY / 500)))
    assert result.asaoka.final_settlement == pytest.approx(1, abs=0.005)
    assert result.asaoka.decay_rate == pytest.approx(np.pi**2 / 4 / 500, rel=0.02)


def test_standard_error_matches_the_spread_of_repeats():
    results = [forecast(record(WEEKLY, radial(WEEKLY), 0.005, seed), 0) for seed in range(60)]
    finals = np.array([result.asaoka.final_settlement for result in results])
    assert finals.mean() == pytest.approx(1, abs=0.002)
    assert np.mean([r.standard_error for r in results]) == pytest.approx(finals.std(), rel=0.3)


@pytest.mark.parametrize("noise", [0, 0.003])
def test_last_lift_is_detected(noise):
    values = 0.6 * ramp(WEEKLY, 0, 20) + 0.9 * ramp(WEEKLY, 110, 140)
    result = forecast(record(WEEKLY, values, noise))
    assert 133 <= result.days[0] <= 168
    assert "detected" in result.source
    assert result.asaoka.final_settlement == pytest.approx(1.5, rel=0.01)


def test_fill_heights_show_a_lift_too_small_to_detect():
    fill = np.where(WEEKLY < 70, 4.0, 4.2)
    fill[-2] = np.nan
    values = radial(WEEKLY) + 0.05 * radial(WEEKLY, 70)
    result = forecast(record(WEEKLY, values, fill=fill))
    assert (result.days[0], result.source) == (70, "from the fill heights")
    assert result.asaoka.final_settlement == pytest.approx(1.05, rel=1e-3)


@pytest.mark.parametrize(
    ("values", "options", "reason"),
    [
        (radial(WEEKLY[:4]), {}, "too few readings"),
        (radial(WEEKLY), {"from_day": 340}, "too few readings"),
        (ramp(WEEKLY, 0, 350), {}, "still loading"),
        (radial(WEEKLY) + radial(WEEKLY, 335), {}, "still loading"),
        (radial(WEEKLY), {"last_load_day": 400}, "still loading"),
        (radial(WEEKLY) + radial(WEEKLY, 140), {"from_day": 0}, "speeds up after day 0"),
        (WEEKLY / 300, {}, "no curvature"),
        (0 * WEEKLY, {}, "moves no more"),
        (radial(WEEKLY, rate=0.001), {}, "too early"),
        (terzaghi(WEEKLY / 5000), {}, "too early"),
        (radial(WEEKLY) - 0.1 * radial(WEEKLY, 250, 0.1), {}, "unloading"),
        (radial(WEEKLY), {"interval": 200}, "--interval"),
    ],
)
def test_refusals(values, options, reason):
    with pytest.raises(InputError, match=reason):
        forecast(record(WEEKLY[: len(values)], values), **options)


def test_noisy_early_vertical_consolidation_is_refused():
    for seed in range(20):
        with pytest.raises(InputError, match="No forecast"):
            forecast(record(WEEKLY, np.sqrt(WEEKLY / 350), 0.001 * seed, seed))


def test_figure_shows_the_name_as_text_and_marks_it_synthetic():
    named = replace(record(WEEKLY, radial(WEEKLY)), file=Path("$x^$ 沈下 Synthetic.csv"))
    result = forecast(named)
    assert forecast_figure(result).get_suptitle() == "$x^$ 沈下 Synthetic.csv (synthetic readings)"
    assert forecast_picture(result, Path("forecast.png")).startswith(b"\x89PNG")
