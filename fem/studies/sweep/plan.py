"""The runs of a sweep: every combination of some values, or a Latin-hypercube sample."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fem.arrays import Floats
from fem.errors import Fault, InputError
from fem.model import Model, Sweep, SweepParameter, limits
from fem.studies.variables import Variable, repeats

_WIDEST_SPREAD = math.log(10)
_NOT_SOLVED = ("sweep", "fit", "title", "format")


@dataclass(frozen=True)
class Axis:
    """One parameter: a list of values, or else a distribution."""

    variable: Variable
    table: SweepParameter
    levels: list[Any] | None

    @classmethod
    def of(cls, model: Model, table: SweepParameter, sampled: bool) -> Self:
        """Faults are keyed within the table."""
        variable = Variable.of(model, table)
        if any(key.split(".")[0] in _NOT_SOLVED for key in variable.own):
            raise InputError(Fault("key", "has no part in solving", "Name another"))
        axis = cls(variable, table, None)
        if table.values is not None:
            read = variable.read if variable.number else lambda value, _: value
            return replace(axis, levels=[read(value, "values") for value in table.values])
        if table.count is not None:
            return replace(axis, levels=axis.quantiles(np.linspace(0, 1, table.count)))
        if not sampled and table.range:
            remedy = "Give the number of points, or set samples (--samples) for a sample"
            raise InputError(Fault("count", "is needed for a grid", remedy))
        if not sampled:
            raise InputError(Fault("spread", "is not for a grid", "Set samples (--samples)"))
        axis.quantiles(np.array([0.5]))  # so that its faults are told with the others
        return axis

    @property
    def is_logarithmic(self) -> bool:
        return self.table.scale == "log" or bool(self.table.spread and not self.table.scale)

    def quantiles(self, shares: Floats) -> list[Any]:
        """The values below which these shares of its runs lie."""
        if self.levels is not None:
            return [self.levels[int(share * len(self.levels))] for share in shares]
        values = self._over_range(shares) if self.table.range else self._about_model(shares)
        if self.variable.number and self.variable.number.whole:
            return [round(value) for value in values]
        return [float(f"{value:.10g}") for value in values]

    def _over_range(self, shares: Floats) -> Floats:
        low, high = self.variable.interval(self.table.range or (), "range")
        if self.is_logarithmic:
            _need_logarithm(low)
            return np.asarray(low * (high / low) ** shares)
        return low + (high - low) * shares

    def _about_model(self, shares: Floats) -> Floats:
        """A normal or log-normal distribution, cut to what the key may be."""
        from scipy.stats import truncnorm

        start, spread, (low, high) = self.variable.start(), self.table.spread, self.variable.legal
        assert spread is not None
        if not self.is_logarithmic:
            cuts = (low - start) / spread, (high - start) / spread
            return np.asarray(start + spread * truncnorm.ppf(shares, *cuts))
        _need_logarithm(start)
        if spread > _WIDEST_SPREAD:
            cause = f"{spread:g} is more than a factor of ten, since 0.3 stands for about 30%"
            raise InputError(Fault("spread", cause, 'If it has a unit, add scale = "linear"'))
        lowest = math.log(low / start) / spread if low > 0 else -math.inf
        normal = truncnorm.ppf(shares, lowest, math.log(high / start) / spread)
        return np.asarray(start * np.exp(spread * normal))


def _need_logarithm(value: float) -> None:
    if value <= 0:
        raise InputError(Fault("scale", f"{value:g} has no logarithm", 'Write scale = "linear"'))


@dataclass(frozen=True)
class Plan:
    model: Model  # without [sweep] and [fit]
    study: Sweep
    axes: list[Axis]
    rows: list[tuple[Any, ...]]  # each run's value of each axis

    @classmethod
    def of(cls, model: Model) -> Self:
        """Raises InputError with all that is wrong, before anything is solved."""
        try:
            if (study := model.sweep) is None:
                remedy = "Add a [sweep] table, or pass --vary drains.0.spacing=1.0,1.2,1.5"
                raise InputError(Fault("sweep", "is missing", remedy))
            axes = list(_axes(model, study))
            rows = _sample(axes, study.samples, study.seed) if study.samples else _grid(axes)
            plan = cls(model.with_values({"sweep": None, "fit": None}), study, axes, rows)
            plan._need_a_valid_run()
        except InputError as error:
            raise InputError(*error.faults, file=model.source) from None
        return plan

    def values(self, index: int) -> dict[str, Any]:
        """A run's value at each varied key."""
        pairs = zip(self.axes, self.rows[index], strict=True)
        return {k: v for axis, value in pairs for k, v in axis.variable.values(value).items()}

    def _need_a_valid_run(self) -> None:
        refusals = []
        for index in range(len(self.rows)):
            try:
                self.model.with_values(self.values(index))
            except InputError as error:
                refusals.append(error.faults)
            else:
                return
        raise InputError(
            *(replace(f, cause=f"{f.cause}, and no run of the sweep is valid") for f in refusals[0])
        )


def _axes(model: Model, study: Sweep) -> Iterator[Axis]:
    faults: list[Fault] = []
    for index, table in enumerate(study.parameters):
        try:
            yield Axis.of(model, table, sampled=study.samples is not None)
        except InputError as error:
            faults += (_placed(fault, index, table) for fault in error.faults)
    if faults := faults or list(repeats(model, study.parameters, "sweep.parameters")):
        raise InputError(*faults)


def _placed(fault: Fault, index: int, table: SweepParameter) -> Fault:
    if fault.key in table.attributes():
        return replace(fault, key=f"sweep.parameters.{index}.{fault.key}")
    return replace(fault, key=f"sweep.parameters.{index}", cause=f"{fault.key}: {fault.cause}")


def _grid(axes: list[Axis]) -> list[tuple[Any, ...]]:
    levels = [axis.levels or [] for axis in axes]
    if (count := math.prod(map(len, levels))) > limits.MAX_SWEEP_RUNS:
        size = f"{count:,}" if count < 1e15 else "far more"
        cause = f"the grid has {size} runs; the limit is {limits.MAX_SWEEP_RUNS:,}"
        raise InputError(Fault("sweep", cause, "Take fewer values, or set samples (--samples)"))
    return list(itertools.product(*levels))


def _sample(axes: list[Axis], count: int, seed: int) -> list[tuple[Any, ...]]:
    from scipy.stats import qmc

    shares = qmc.LatinHypercube(len(axes), seed=seed).random(count).clip(1e-12, 1 - 1e-12)
    columns = (axis.quantiles(column) for axis, column in zip(axes, shares.T, strict=True))
    return list(zip(*columns, strict=True))
