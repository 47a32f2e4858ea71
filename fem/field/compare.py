"""Set a run's monitors against their readings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.errors import Fault, InputError
from fem.field.readings import Context, Record, read_readings
from fem.model import Model

_SAME_DAY = 1e-6  # days; a history read back from text has rounded times


@dataclass(frozen=True)
class Comparison:
    """One monitor against those of its readings that fall within the run. Units are m or kPa."""

    record: Record  # every reading, with the reader's account
    days: Floats  # (count,)
    measured: Floats  # (count,)
    computed: Floats  # (count,) less `offset`, so that it counts from the instrument's zero
    offset: float  # the computed value on the instrument's zero day
    notes: tuple[str, ...]

    @property
    def count(self) -> int:
        return int(self.days.size)

    @property
    def synthetic(self) -> bool:
        return self.record.synthetic

    @property
    def residuals(self) -> Floats:
        """Computed less measured."""
        return self.computed - self.measured

    @property
    def rmse(self) -> float | None:
        return float(np.sqrt(np.mean(self.residuals**2))) if self.count else None

    @property
    def bias(self) -> float | None:
        """The mean residual: positive where the model gives too much."""
        return float(np.mean(self.residuals)) if self.count else None

    @property
    def r_squared(self) -> float | None:
        """1 - sum(residual^2) / sum((measured - mean)^2); None if the readings do not vary."""
        if not self.count or np.ptp(self.measured) == 0:
            return None
        return float(1 - np.mean(self.residuals**2) / np.var(self.measured))

    def summary(self) -> dict[str, Any]:
        """Return the figures and their provenance for JSON. An undefined figure is None."""
        return {
            "file": self.record.file.name,
            "synthetic": self.synthetic,
            "unit": self.record.unit,
            "readings": int(self.record.days.size),
            "count": self.count,
            "rmse": self.rmse,
            "bias": self.bias,
            "r_squared": self.r_squared,
            "zero_day": self.record.zero_day,
            "notes": list(self.notes),
            "understood": list(self.record.understood),
            "skipped": [{"row": row, "reason": why} for row, why in self.record.skipped.items()],
        }


def read_monitors(model: Model) -> dict[str, Record]:
    """Read the file of every monitor that has one. Raise one InputError with all their faults."""
    records, faults = {}, list[Fault]()
    for index, monitor in enumerate(model.monitors):
        if monitor.readings is None:
            continue
        context = Context(
            quantity=monitor.quantity,
            start_date=model.start_date,
            needs_start_date=True,
            water_unit_weight=model.analysis.water_unit_weight,
            name=monitor.name,
        )
        try:
            path = model.path(monitor.readings.file)
            options = monitor.readings.model_copy(update={"file": str(path)})
            records[monitor.name] = read_readings(options, context)
        except InputError as error:
            for fault in error.faults:
                key = f"monitors.{index}.readings.{fault.key}".rstrip(".")
                faults.append(
                    replace(fault, key=key, cause=f"{monitor.readings.file}: {fault.cause}")
                )
    if faults:
        raise InputError(*faults, file=model.source)
    return records


def compare_monitors(
    model: Model, history: Mapping[str, Floats], records: Mapping[str, Record] | None = None
) -> dict[str, Comparison]:
    """Compare every monitor that has readings. Pass `records` to spare reading the files again."""
    records = read_monitors(model) if records is None else records
    if missing := [name for name in records if name not in history]:
        cause = f"The results have no monitor named {', '.join(missing)}"
        raise InputError(Fault("monitors", cause, "Run the model again"))
    return {name: compare(one, history["time"], history[name]) for name, one in records.items()}


def compare(record: Record, time: Floats, computed: Floats) -> Comparison:
    """Compare readings with a computed history, which is linear between its rows.

    `time` repeats at an undrained stage. NaN marks rows where the monitor has no value yet.
    """
    known = np.isfinite(computed)
    time, computed = np.asarray(time)[known], np.asarray(computed)[known]
    if not time.size:
        nothing = np.empty(0)
        return Comparison(record, nothing, nothing, nothing, 0.0, ("Nothing was computed",))
    early, late = record.days < time[0] - _SAME_DAY, record.days > time[-1] + _SAME_DAY
    notes = [
        f"Not compared: {outside.sum()} of {outside.size} readings, {when}"
        for outside, when in (
            (early, f"before the run's start on day {time[0]:g}"),
            (late, f"after the run's end on day {time[-1]:g}"),
        )
        if outside.any()
    ]
    inside = ~(early | late)
    offset = 0.0
    if record.zero_day is not None and record.zero_day > time[-1] + _SAME_DAY:
        inside[:] = False
        notes.append(f"Nothing is compared: the run ends before the zero day, {record.zero_day:g}")
    elif record.zero_day is not None:
        offset = float(_before_and_after(time, computed, np.array([record.zero_day]))[0][0])
        if offset:
            notes.append(
                f"Compared from its own zero on day {record.zero_day:g}, when the model has "
                f"{offset:.4g} {record.unit}"
            )
    days, measured = record.days[inside], record.values[inside]
    before, after = (side - offset for side in _before_and_after(time, computed, days))
    nearer = np.where(np.abs(before - measured) < np.abs(after - measured), before, after)
    for day in np.unique(days[~np.isclose(before, after, rtol=1e-9, atol=1e-12)]):
        notes.append(f"The model jumps on day {day:g}; its reading is set against the nearer side")
    if nearer @ measured < 0:
        notes.append("Readings and model run in opposite directions: check the sign (downward)")
    return Comparison(record, days, measured, nearer, offset, tuple(notes))


def _before_and_after(time: Floats, values: Floats, days: Floats) -> tuple[Floats, Floats]:
    """Return the values just before and just after each day. They differ where `time` repeats."""
    first = np.searchsorted(time, np.maximum(days, time[0]) - _SAME_DAY, side="left")
    last = np.searchsorted(time, np.maximum(days, time[0]) + _SAME_DAY, side="right") - 1
    between = np.interp(days, time, values)
    on_a_row = first <= last
    before = np.where(on_a_row, values[np.minimum(first, time.size - 1)], between)
    return before, np.where(on_a_row, values[last], between)
