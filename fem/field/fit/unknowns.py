"""The unknowns of a fit. Each has a coordinate that is 0 at the model's own value.

The coordinate is ln(value/start) on the log scale, and (value - start)/size on the linear one, so
that a step of 0.02 is a small one for either.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from fem.errors import Fault, InputError
from fem.model import FitParameter, Model
from fem.studies.variables import Variable

# Without a prior, a value is taken to be known to a factor of ten. This has no weight beside
# readings that say anything, and keeps in bounds what they say nothing of.
VAGUE = math.log(10)


@dataclass(frozen=True)
class Unknown:
    variable: Variable
    start: float
    size: float | None  # None on the log scale
    lowest: float  # this and the next two as coordinates
    highest: float
    spread: float
    has_prior: bool

    @classmethod
    def of(cls, model: Model, table: FitParameter) -> Self:
        """Faults are keyed within the table."""
        variable = Variable.of(model, table)
        start = variable.start()
        low, high = variable.interval(table.bounds, "bounds") if table.bounds else variable.legal
        if not low <= start <= high:
            cause = f"the fit starts from {start:g}, which is outside them"
            remedy = "Widen them; with `keys` they bound the factor, which starts at 1"
            raise InputError(Fault("bounds", cause, remedy if variable.tied else "Widen them"))
        if _is_logarithmic(table, variable, start):
            ends = math.log(low / start) if low > 0 else -math.inf, math.log(high / start)
            return cls(variable, start, None, *ends, table.spread or VAGUE, bool(table.spread))
        if table.bounds:
            size = min(table.spread or math.inf, (high - low) / 2)
        elif not (size := table.spread or abs(start)):
            cause = f"{variable.name} starts at 0, which says nothing of its size"
            raise InputError(Fault("bounds", cause, "Give bounds, or another value to start from"))
        spread = table.spread / size if table.spread else VAGUE
        ends = (low - start) / size, (high - start) / size
        return cls(variable, start, size, *ends, spread, bool(table.spread))

    @property
    def name(self) -> str:
        return self.variable.name

    def value(self, coordinate: float) -> float:
        """The key's value, or the factor, at a coordinate that is first brought within bounds."""
        within = float(np.clip(coordinate, self.lowest, self.highest))
        value = self.start + self.size * within if self.size else self.start * math.exp(within)
        return float(f"{value:.10g}")  # so that a bound comes back as itself


def _is_logarithmic(table: FitParameter, variable: Variable, start: float) -> bool:
    suits = start > 0 and variable.legal[0] >= 0
    if table.scale == "log" and start <= 0:
        remedy = 'Start above 0, or write scale = "linear"'
        raise InputError(Fault("scale", f"{start:g} has no logarithm", remedy))
    logarithmic = table.scale == "log" if table.scale else suits
    as_unit = f'If it is in {variable.unit or "the unit of the key"}, add scale = "linear"'
    if table.spread and not logarithmic and not table.scale:
        cause = f"cannot be relative, since {variable.name} is 0 or may be negative"
        raise InputError(Fault("spread", cause, as_unit))
    if table.spread and logarithmic and table.spread > VAGUE:
        cause = f"{table.spread:g} is more than a factor of ten, since 0.3 stands for about 30%"
        raise InputError(Fault("spread", cause, as_unit))
    return logarithmic
