"""Refusals of records that cannot support a forecast. Days increase; settlements are in m."""

import numpy as np

from fem.arrays import Floats
from fem.errors import Fault, InputError
from fem.field import load_period
from fem.field.observational import Asaoka, fit_line

MIN_DEGREE = 0.6  # of the whole settlement
_MIN_PERIOD_DEGREE = 1 / 3  # of the settlement since the period began
_MAX_ERROR = 0.1  # standard error, as a share of the final settlement
_LITTLE_LEFT = 0.15  # of the final settlement
_WAIT = "Take more readings under constant load, or fit a model to them (wickfem fit)"


def no_forecast(cause: str, remedy: str = _WAIT) -> InputError:
    return InputError(Fault("", f"No forecast: {cause}", remedy))


def check_rebound(days: Floats, values: Floats, noise: float, from_day: float | None) -> None:
    later = days >= min(days[-1], days[0] if from_day is None else from_day)
    smooth = load_period.despiked(values[later])
    if smooth.max() - smooth[-1] > max(6 * noise, 0.02 * float(np.ptp(values))):
        peak = days[later][np.argmax(smooth)]
        cause = f"the plate rises after day {peak:g}, as it does on unloading"
        raise no_forecast(cause, "Leave out the later readings (--until), or check them")


def check_shape(days: Floats, values: Floats, noise: float) -> None:
    """Refuse a period that stands still or does not clearly slow down."""
    smooth = load_period.despiked(values)
    if smooth[-1] - smooth[0] <= 5 * noise:
        cause = f"from day {days[0]:g} the plate moves no more than its readings scatter"
        raise no_forecast(cause, "Start earlier (--from), or take more readings")
    x = (days - days[0]) / np.ptp(days)
    bend = np.linalg.pinv(np.vander(x, 3))[0]  # the weights that give the coefficient of x^2
    if -bend @ values <= max(3 * noise * float(np.linalg.norm(bend)), 0.01 * float(np.ptp(values))):
        raise no_forecast(
            f"no curvature: from day {days[0]:g} the settlement does not clearly slow down, so "
            "the fill is still rising or the record is too short"
        )


def check_progress(
    line: Asaoka, error: float, days: Floats, values: Floats, earliest: float
) -> list[str]:
    """Refuse a forecast that reaches too far beyond the readings; warn where little is at stake."""
    final = line.final_settlement
    if final <= 0 or final <= values[0]:
        raise no_forecast(
            "the readings lead to no settlement", "Check the sign (--downward, --levels)"
        )
    first, last = float(values[0]), float(values[-1])
    degree, gained = last / final, (last - first) / (final - first)
    if degree < MIN_DEGREE:
        cause = f"about {degree:.0%} of the settlement is reached, and {MIN_DEGREE:.0%} is needed"
        raise no_forecast(f"too early: {cause}")
    if gained < _MIN_PERIOD_DEGREE:
        raise no_forecast(
            f"too early: the period covers only {gained:.0%} of what was left to settle"
        )
    if error > _MAX_ERROR * final:
        raise no_forecast(
            f"too early for this scatter, which leaves {error:.2f} m of standard error"
        )
    ahead = _root_time_ahead(line, days, values, earliest)
    if ahead is None:
        return []
    cause = "the square root of time, which has no end, fits the readings as well as Asaoka's curve"
    if max(final - last, ahead - final) > _LITTLE_LEFT * final:
        raise no_forecast(f"too early: {cause}")
    return [f"The forecast may be low: {cause}"]


def _root_time_ahead(line: Asaoka, days: Floats, values: Floats, earliest: float) -> float | None:
    """If s = a + b sqrt(t - t0) explains the readings, return it one more period ahead.

    Early vertical consolidation follows that law. It slows down too, and so gives Asaoka's method
    an end that is far too near.
    """
    span = float(np.ptp(days))
    starts = np.linspace(max(earliest, days[0] - 0.25 * span), days[0], 21)
    used = days >= line.start - 1e-6
    days, values = days[used], values[used]

    def misfit(shape: Floats) -> float:
        return rms(values - np.polyval(fit_line(shape, values)[::-1], shape))

    start = min(starts, key=lambda day: misfit(np.sqrt(days - day)))
    roots = np.sqrt(days - start)
    # Few readings tell two curves apart only by a wide margin.
    if misfit(roots) > (1.1 + 6 / days.size) * misfit(line.settlement_at(days)):
        return None
    return float(np.polyval(fit_line(roots, values)[::-1], np.sqrt(days[-1] + span - start)))


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
