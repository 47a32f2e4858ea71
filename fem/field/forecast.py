"""Forecast the final settlement from readings alone, or say why the record cannot support it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.errors import Fault, InputError
from fem.field import load_period
from fem.field.forecast_checks import check_progress, check_rebound, check_shape, no_forecast, rms
from fem.field.observational import Asaoka, Hyperbola, fit_asaoka, fit_hyperbola
from fem.field.readings import Record

MIN_READINGS = 6
_MIN_INTERVALS, _MAX_INTERVALS = 4, 12
_OWN_SCATTER = 10  # readings, from which a period is judged by its own scatter


@dataclass(frozen=True)
class Forecast:
    """Both forecasts of one record, for the load that stood at its last reading."""

    record: Record
    days: Floats  # (n,) of the constant-load period, each once
    settlements: Floats  # (n,) m
    source: str  # how the start of the period was found
    asaoka: Asaoka
    hyperbolic: Hyperbola
    standard_error: float  # m, of Asaoka's final settlement, from scatter alone
    notes: tuple[str, ...]

    def degree(self, method: Asaoka | Hyperbola) -> float:
        """Return the last settlement as a share of a method's final one."""
        return float(self.settlements[-1] / method.final_settlement)

    def day_of(self, degree: float) -> float | None:
        """Return the day on which Asaoka's curve reaches a degree, if that is still to come."""
        final = self.asaoka.final_settlement
        left = final - float(self.asaoka.settlement_at(self.days[-1:])[0])
        ratio = left / ((1 - degree) * final)
        if ratio <= 1 or self.degree(self.asaoka) >= degree:
            return None
        return float(self.days[-1] + np.log(ratio) / self.asaoka.decay_rate)

    def summary(self) -> dict[str, Any]:
        """Return the results for JSON, in m and days."""
        start_date = self.record.start_date
        return {
            "file": str(self.record.file),
            "synthetic": self.record.synthetic,
            "readings": int(self.record.days.size),
            "start_date": start_date and start_date.isoformat(),
            "last_day": float(self.days[-1]),
            "last_settlement": float(self.settlements[-1]),
            "period": {
                "from": float(self.days[0]),
                "readings": self.days.size,
                "source": self.source,
            },
            "asaoka": self._method_summary(self.asaoka)
            | {
                "interval": self.asaoka.interval,
                "standard_error": self.standard_error,
                "day_of_90_percent": self.day_of(0.90),
                "day_of_95_percent": self.day_of(0.95),
            },
            "hyperbolic": self._method_summary(self.hyperbolic),
            "understood": list(self.record.understood),
            "skipped": [{"row": row, "reason": why} for row, why in self.record.skipped.items()],
            "notes": list(self.notes),
        }

    def _method_summary(self, method: Asaoka | Hyperbola) -> dict[str, float | None]:
        return {
            "final_settlement": method.final_settlement,
            "remaining_settlement": method.final_settlement - float(self.settlements[-1]),
            "degree_of_consolidation": self.degree(method),
            "fitted_from": method.start,
            "intercept": method.intercept,
            "slope": method.slope,
        }


def forecast(
    record: Record,
    from_day: float | None = None,
    *,
    interval: float | None = None,
    last_load_day: float | None = None,
) -> Forecast:
    """Forecast from the last constant-load period.

    The period starts at `from_day`; or else after `last_load_day` (from a model's stages), after
    the record's last change of fill, and after the last time that the settlement sped up.
    """
    try:
        return _forecast(record, from_day, interval, last_load_day)
    except InputError as error:
        raise InputError(*error.faults, file=record.file) from None


def _forecast(
    record: Record, from_day: float | None, interval: float | None, last_load_day: float | None
) -> Forecast:
    days, group = np.unique(record.days.round(6), return_inverse=True)
    values = np.bincount(group, record.values) / np.bincount(group)
    if days.size < MIN_READINGS:
        raise no_forecast(f"too few readings ({days.size}; at least {MIN_READINGS} are needed)")
    noise = load_period.scatter(days, values)
    check_rebound(days, values, noise, from_day)
    first, source = _period(record, days, values, noise, from_day, last_load_day)
    earliest = min(0.0, float(days[0]))
    days, values = days[first:], values[first:]
    if days.size >= _OWN_SCATTER:
        noise = load_period.scatter(days, values)
    check_shape(days, values, noise)
    asaoka = _straight_asaoka(days, values, noise, interval)
    hyperbola = _later_hyperbola(days, values)
    error = _standard_error(asaoka, days, values)
    notes = check_progress(asaoka, error, days, values, earliest)
    if source.startswith("detected"):
        notes.append("A change of load that does not speed the settlement up cannot be detected")
    notes += _cautions(record, asaoka, hyperbola, float(values[-1]))
    return Forecast(record, days, values, source, asaoka, hyperbola, error, tuple(notes))


def _period(
    record: Record,
    days: Floats,
    values: Floats,
    noise: float,
    from_day: float | None,
    last_load_day: float | None,
) -> tuple[int, str]:
    """Return the index of the first reading under the last load, and how it was found."""
    if from_day is not None:
        start, source = from_day, "as given"
    elif last_load_day is not None:
        start, source = last_load_day, "from the model's stages"
    elif record.fill is not None and np.isfinite(record.fill).any():
        start = load_period.start_of_last_height(record.days, record.fill)
        source = "from the fill heights"
    else:
        start, source = days[0], "detected from the shape of the record; check it, or pass --from"
    first = int(np.searchsorted(days, start - 1e-6))
    threshold = load_period.significant_change(values, noise)
    if from_day is not None:
        threshold *= 2  # the user knows the site: only plain evidence overrules them
    if later := load_period.end_of_speeding_up(days[first:], values[first:], threshold):
        first += later
        if from_day is not None and days.size - first >= MIN_READINGS:
            cause = f"the settlement speeds up after day {from_day:g}, so the load is not constant"
            raise no_forecast(
                cause, f"Start later: it slows down from day {days[first]:g} (--from)"
            )
        if source.startswith("from"):
            source = f"detected: the settlement still sped up after day {start:g} ({source})"
        start = days[first]
    if (count := days.size - first) < MIN_READINGS:
        reason = "the settlement speeds up until" if later else "the load changes until"
        reason = "the period starts on" if from_day is not None and not later else reason
        raise no_forecast(
            f"still loading, or too few readings since: {reason} day {start:g}, which leaves "
            f"{count} of the {MIN_READINGS} readings needed"
        )
    return first, source


def _straight_asaoka(days: Floats, values: Floats, noise: float, interval: float | None) -> Asaoka:
    """Fit Asaoka's line, leaving out up to half the intervals where its start is curved."""
    span = float(np.ptp(days))
    if interval is None:
        interval = span / min(days.size - 1, _MAX_INTERVALS)
    elif not span / (10 * days.size) <= interval <= span / _MIN_INTERVALS:
        cause = f"An interval of {interval:g} days does not suit a period of {span:g} days"
        remedy = f"Give from {span / (days.size - 1):.3g} to {span / _MIN_INTERVALS:.3g} days"
        raise InputError(Fault("--interval", cause, remedy))
    most = int(span / interval + 1e-9)
    counts = np.unique(np.linspace(max(most // 2, _MIN_INTERVALS), most, 7).round().astype(int))
    fits = []
    for count in counts[::-1]:
        line = fit_asaoka(days, values, interval, int(count))
        used = days >= line.start - 1e-6
        if 1e-6 < line.slope < 1 - 1e-6 and used.sum() >= MIN_READINGS - 1:
            misfit = rms(values[used] - line.settlement_at(days[used]))
            if misfit <= max(1.5 * noise, 2e-4 * float(np.ptp(values))):
                return line
            fits.append((misfit, line))
    if not fits:
        slope = fit_asaoka(days, values, interval, most).slope
        if slope < 0.5:
            cause = f"the slope of Asaoka's line is {slope:.3f}: nearly all falls in one interval"
            raise no_forecast(
                cause, "Pass a shorter --interval, or leave out later readings (--until)"
            )
        raise no_forecast(f"the slope of Asaoka's line is {slope:.3f}, and must be below 1")
    misfit, line = min(fits, key=lambda fit: fit[0])
    if misfit > max(4 * noise, 0.03 * float(np.ptp(values))):
        cause = f"the readings stray from a consolidation curve by {misfit:.3f} m (RMS)"
        raise no_forecast(cause, "Look for a wrong reading or a change of load, and pass --from")
    return line


def _later_hyperbola(days: Floats, values: Floats) -> Hyperbola:
    """Fit the last two thirds of the period: t/s is curved and scattered before that."""
    first = min(int(np.searchsorted(days, days[0] + np.ptp(days) / 3)), days.size - 4)
    if values[first:].min() > values[0]:
        hyperbola = fit_hyperbola(days, values, first)
        if hyperbola.slope > 0:
            return hyperbola
    raise no_forecast("the hyperbolic line does not rise, so it gives no final settlement")


def _standard_error(line: Asaoka, days: Floats, values: Floats) -> float:
    """Return the linearised standard error of the asymptote of s = final - A exp(-k t)."""
    used = days >= line.start - 1e-6
    decay = line.decay_rate * (days[used] - line.start)
    basis = np.column_stack([np.ones_like(decay), np.exp(-decay), decay * np.exp(-decay)])
    residuals = values[used] - line.settlement_at(days[used])
    deviation = np.sqrt(residuals @ residuals / (decay.size - 3))
    return float(deviation * np.linalg.norm(np.linalg.pinv(basis)[0]))


def _cautions(record: Record, line: Asaoka, hyperbola: Hyperbola, last: float) -> list[str]:
    notes = []
    if last > line.final_settlement:
        notes.append("The last reading exceeds Asaoka's final settlement, by scatter or creep")
    if (ratio := hyperbola.final_settlement / line.final_settlement) > 1.15:
        notes.append(
            f"The hyperbola ends {ratio - 1:.0%} above Asaoka; it overshoots where drains govern"
        )
    if record.zero_day:
        notes.append(
            f"Settlements and degrees leave out what settled before day {record.zero_day:g}"
        )
    return notes
