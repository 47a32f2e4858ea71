"""What is to be fitted to what."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fem.arrays import Floats, Ints
from fem.errors import Fault, InputError
from fem.field.compare import Comparison, compare, read_monitors
from fem.field.fit.unknowns import Unknown
from fem.field.readings import Record
from fem.model import Model, limits
from fem.studies.trials import Trial
from fem.studies.variables import repeats

_FEWEST_READINGS = 3  # of an instrument, to say anything of its scatter
_MOST_POINTS = 200  # of an instrument; a logger's readings are averaged down to this
_MOST_STOPS = 60  # days of readings on which a time step ends; others are interpolated
_FORECAST_STOPS = 24


@dataclass(frozen=True)
class Instrument:
    """A monitor's readings as the fit uses them: as points, each the mean of a block of them."""

    name: str
    record: Record  # all of them
    used: Record
    blocks: Ints  # the first used reading of each point

    def points(self, values: Floats) -> Floats:
        """A value for each used reading, as one for each point."""
        return np.asarray(
            np.add.reduceat(values, self.blocks) / np.diff([*self.blocks, len(values)])
        )

    @property
    def days(self) -> Floats:
        return self.points(self.used.days)

    @property
    def size(self) -> float:
        """How far the readings move, in their unit. Those that stay put get a nominal size."""
        return max(float(np.ptp(self.used.values)), 0.01 if self.record.unit == "m" else 1.0)

    def compared(self, trial: Trial) -> Comparison:
        return compare(self.used, trial.time, trial.monitors[self.name])


@dataclass(frozen=True)
class Problem:
    model: Model
    unknowns: list[Unknown]
    instruments: list[Instrument]
    records: dict[str, Record]  # of unused instruments too
    warnings: list[str]

    @classmethod
    def of(cls, model: Model) -> Self:
        """Raises InputError with all that is wrong, before anything is solved."""
        unknowns, records = _unknowns(model), read_monitors(model)
        warnings: list[str] = []
        chosen = (_instrument(model, name, one, warnings) for name, one in records.items())
        problem = cls(model, unknowns, [one for one in chosen if one], records, warnings)
        if faults := list(problem._faults()):
            raise InputError(*faults, file=model.source)
        return problem

    def _faults(self) -> Iterator[Fault]:
        count = sum(one.blocks.size for one in self.instruments)
        free = sum(not unknown.has_prior for unknown in self.unknowns)
        if not self.records:
            yield Fault("monitors", "none has readings", 'Add readings = "FILE" to a monitor')
        elif not self.instruments:
            cause = "none has readings that can be used. " + " ".join(self.warnings)
            yield Fault("monitors", cause, "Check their days against the stages and fit.until")
        elif count < free + 2:
            cause = f"{count} readings cannot give {free} parameters and their own scatter"
            yield Fault("fit.parameters", cause, "Fit fewer, or give them priors with `spread`")

    @property
    def last_day(self) -> float:
        """Of the readings that are used."""
        return max(float(one.used.days[-1]) for one in self.instruments)

    @property
    def bounds(self) -> Floats:
        """(2, unknowns), as coordinates."""
        return np.array([(unknown.lowest, unknown.highest) for unknown in self.unknowns]).T

    @property
    def spreads(self) -> Floats:
        return np.array([unknown.spread for unknown in self.unknowns])

    def values(self, point: Floats) -> dict[str, Any]:
        """The value of every fitted key at some coordinates."""
        pairs = zip(self.unknowns, point, strict=True)
        return {k: v for one, x in pairs for k, v in one.variable.values(one.value(x)).items()}

    def model_to_solve(self) -> Model:
        """With steps that end on the days of readings, and often enough to draw the forecast."""
        read = np.unique(np.concatenate([one.days for one in self.instruments]))
        read = read[np.unique(np.linspace(0, read.size - 1, _MOST_STOPS).round().astype(int))]
        ahead = np.linspace(self.last_day, _end(self.model), _FORECAST_STOPS + 1)[1:].round()
        ours = [*read.tolist(), *ahead[ahead < _end(self.model)].tolist()]
        times = list(dict.fromkeys([*self.model.output.times, *ours]))[: limits.MAX_OUTPUT_TIMES]
        return self.model.with_values({"output.times": sorted(times)})


def _end(model: Model) -> float:
    return sum(stage.duration for stage in model.stages)


def _unknowns(model: Model) -> list[Unknown]:
    if model.fit is None:
        remedy = 'Add a [fit] table with, say, parameters = ["materials.clay.kh"]'
        raise InputError(Fault("fit", "is missing", remedy), file=model.source)
    unknowns, faults = [], list(repeats(model, model.fit.parameters, "fit.parameters"))
    for index, table in enumerate(model.fit.parameters):
        try:
            unknowns.append(Unknown.of(model, table))
        except InputError as error:
            faults += (replace(f, key=f"fit.parameters.{index}.{f.key}") for f in error.faults)
    if faults:
        raise InputError(*faults, file=model.source)
    return unknowns


def _instrument(model: Model, name: str, record: Record, warnings: list[str]) -> Instrument | None:
    until = np.inf if model.fit is None or model.fit.until is None else model.fit.until
    wanted = record.days <= until
    within = (record.days >= 0) & (record.days <= _end(model) + 1e-6)
    if outside := int((wanted & ~within).sum()):
        warnings.append(
            f"{name}: {outside} readings are not used, since the stages run only from day 0 to "
            f"{_end(model):g}."
        )
    # The reading that sets an instrument's zero says nothing by itself.
    kept = wanted & within & ~((record.days == record.zero_day) & (record.values == 0))
    count = int(kept.sum())
    if count < _FEWEST_READINGS or (record.zero_day or 0) > record.days[kept][-1]:
        warnings.append(
            f"{name} is left out of the fit: {count} of its readings can be used, and it takes "
            f"{_FEWEST_READINGS}, the last of them after its zero."
        )
        return None
    used = replace(record, days=record.days[kept], values=record.values[kept], fill=None)
    blocks = np.unique(np.arange(_MOST_POINTS) * count // _MOST_POINTS)
    return Instrument(name, record, used, blocks)
