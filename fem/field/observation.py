"""From the options of `wickfem observe` to a forecast, and from that to text and JSON."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any, TypeVar

from fem.errors import Fault, InputError
from fem.field import site
from fem.field.forecast import Forecast, forecast
from fem.field.readings import Context, Record, read_readings
from fem.model import Drains, Model, Readings, load
from fem.model.units import DAYS_PER_YEAR
from fem.model.values import Number

_T = TypeVar("_T")
_DRAIN_KEYS = (
    "pattern",
    "spacing",
    "influence_diameter",
    "diameter",
    "smear_diameter",
    "smear_ratio",
)
_GEOMETRY = set(_DRAIN_KEYS) - {"smear_ratio"}

Flags = Mapping[str, Any]  # the text of each option that was given, by its name


@dataclass(frozen=True)
class Observation:
    forecast: Forecast
    coefficient: site.FieldCoefficient | None

    def summary(self) -> dict[str, Any]:
        summary = self.forecast.summary()
        summary["asaoka"]["ch"] = self.coefficient and self.coefficient.ch
        summary["asaoka"]["ch_basis"] = self.coefficient and self.coefficient.basis
        return summary

    def lines(self) -> list[str]:
        result, record = self.forecast, self.forecast.record
        last = float(result.settlements[-1])
        lines = [
            f"Constant load from {_when(result.days[0], record)}, {result.days.size} readings "
            f"({result.source})",
            f"Last reading: {last:.3f} m on {_when(result.days[-1], record)}",
            "",
            "Method      Final (m)  To come (m)  Degree reached  Fitted from day",
        ]
        for name, method in (("Asaoka", result.asaoka), ("Hyperbolic", result.hyperbolic)):
            final, degree = method.final_settlement, result.degree(method)
            lines.append(
                f"{name:10}{final:11.3f}{final - last:13.3f}{degree:16.1%}{method.start:17.0f}"
            )
        lines += [
            "",
            f"Standard error of Asaoka's final, from scatter: {result.standard_error:.3f} m",
        ]
        for degree in (0.90, 0.95):
            if (day := result.day_of(degree)) is not None:
                lines.append(f"Asaoka reaches {degree:.0%} on {_when(round(day), record)}")
        if self.coefficient:
            ch = self.coefficient.ch
            lines.append(f"Field ch: {ch:.3g} m2/day, {ch * DAYS_PER_YEAR:.3g} m2/year")
            lines.append(f"  ({self.coefficient.basis})")
        return lines + [f"Note: {note}" for note in result.notes]


def observe_file(path: Path, flags: Flags, on_read: Callable[[Record], None]) -> Observation:
    """Read a file and forecast from it. `on_read` sees the record even if no forecast follows."""
    model = load(flags["model"]) if "model" in flags else None
    drains, vertical_rate = _drains(flags, model), _vertical_rate(flags)
    if vertical_rate and drains is None:
        raise InputError(
            Fault("--cv", "is used only with drain data", "Give those, or leave it out")
        )
    interval = _number(flags, "interval", Number("day", above=0))
    record = _read(path, flags, model)
    on_read(record)
    from_day, until = _day(flags, "from", record), _day(flags, "until", record)
    record = record if until is None else record.until(until)
    load_day = None
    if model and from_day is None and record.days.size:
        load_day = site.last_load_day(model, float(record.days[-1]))
    result = forecast(record, from_day, interval=interval, last_load_day=load_day)
    if model and model.drains and drains is None:
        note = (
            "No field ch: pass --smear-ratio if the layers have their own, or else the drain data"
        )
        result = replace(result, notes=(*result.notes, note))
    coefficient = site.field_ch(result.asaoka.decay_rate, drains, vertical_rate) if drains else None
    return Observation(result, coefficient)


def _as_flags(build: Callable[[], _T], key: str = "") -> _T:
    """Build a value, and report its faults under the names of the flags."""
    try:
        return build()
    except InputError as error:
        named = (replace(f, key="--" + (key or f.key).replace("_", "-")) for f in error.faults)
        raise InputError(*named) from None


def _number(flags: Flags, key: str, kind: Number) -> float | None:
    return _as_flags(lambda: kind.validate(flags[key]), key) if key in flags else None


def _date(text: str) -> date | None:
    try:
        return date.fromisoformat(text) if "-" in text else None
    except ValueError:
        return None


def _day(flags: Flags, key: str, record: Record) -> float | None:
    if (when := _date(flags.get(key, ""))) is None:
        return _number(flags, key, Number("day"))
    if record.start_date is None:
        raise InputError(Fault(f"--{key}", "is a date, but day 0 has none", "Pass --start-date"))
    return float((when - record.start_date).days)


def _when(day: float, record: Record) -> str:
    start = record.start_date
    if start is None or not 1 < start.toordinal() + day < date.max.toordinal():
        return f"day {day:g}"
    return f"day {day:g} ({start + timedelta(float(day))})"


def _read(path: Path, flags: Flags, model: Model | None) -> Record:
    start_date = model.start_date if model else None
    if "start_date" in flags and (start_date := _date(flags["start_date"])) is None:
        raise InputError(Fault("--start-date", "is not a date", "Write it like 2024-03-31"))
    keys = {key: flags[key] for key in Readings.attributes() if key in flags}
    options = _as_flags(lambda: Readings(file=str(path), **keys))
    context = Context(
        start_date=start_date,
        needs_start_date=model is not None,
        fill_column=flags.get("fill_column"),
    )
    record = read_readings(options, context)
    return replace(record, start_date=record.start_date or start_date)


def _drains(flags: Flags, model: Model | None) -> Drains | None:
    """Return the drains of the flags, or else the model's at its centre line."""
    given = {key: flags[key] for key in _DRAIN_KEYS if key in flags}
    zone = model.cell_zone() if model else None
    if model and zone is not None and not _GEOMETRY.intersection(given):
        drains = model.drains[zone]
        layered = any(soil.smear_ratio for soil in model.materials.values())
        if layered and not given:
            return None
        sizes = {"smear_ratio": drains.smear_ratio} | drains.derived()
        given = sizes | given
    # The depth plays no part in ch.
    return _as_flags(lambda: Drains(depth=1.0, **given)) if given else None


def _vertical_rate(flags: Flags) -> float:
    cv = _number(flags, "cv", Number("m2/day", above=0))
    path = _number(flags, "drainage_path", Number("m", above=0))
    if (cv is None) != (path is None):
        raise InputError(Fault("--cv", "goes together with --drainage-path", "Give both"))
    return site.vertical_decay_rate(cv, path) if cv and path else 0.0
