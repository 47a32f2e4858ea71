"""Asaoka's and the hyperbolic construction for settlement under constant load.

Days increase strictly, and settlements are in m. Whether a record can bear either construction is
judged in `fem.field.forecast`.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from fem.arrays import Floats


@dataclass(frozen=True)
class Asaoka:
    """The line s[i] = intercept + slope s[i-1] through settlements at equal intervals."""

    days: Floats  # (m,) the middle of each interval
    settlements: Floats  # (m,) the mean over each interval
    interval: float
    intercept: float
    slope: float

    @property
    def start(self) -> float:
        return float(self.days[0] - self.interval / 2)

    @property
    def final_settlement(self) -> float:
        return self.intercept / (1 - self.slope)

    @property
    def decay_rate(self) -> float:
        """The rate k, per day, in s = final - A exp(-k t)."""
        return float(-np.log(self.slope) / self.interval)

    def settlement_at(self, days: Floats) -> Floats:
        """The exponential with this final settlement and rate that best fits the means."""
        half = self.decay_rate * self.interval / 2
        shape = np.exp(-self.decay_rate * (self.days - self.start)) * np.sinh(half) / half
        amplitude = shape @ (self.final_settlement - self.settlements) / (shape @ shape)
        remaining = amplitude * np.exp(-self.decay_rate * (days - self.start))
        return np.asarray(self.final_settlement - remaining)


@dataclass(frozen=True)
class Hyperbola:
    """The line t/s = intercept + slope t, with t and s counted from an origin."""

    origin_day: float
    origin_settlement: float
    start: float  # the day of the first reading fitted
    intercept: float  # days/m
    slope: float  # 1/m

    @property
    def final_settlement(self) -> float:
        return self.origin_settlement + 1 / self.slope

    def settlement_at(self, days: Floats) -> Floats:
        elapsed = days - self.origin_day
        return np.asarray(
            self.origin_settlement + elapsed / (self.intercept + self.slope * elapsed)
        )


def fit_asaoka(days: Floats, settlements: Floats, interval: float, count: int) -> Asaoka:
    """Fit the line to the last `count` intervals.

    The means of an exponential over equal intervals follow the same line as its single values, and
    they use every reading, so scatter flattens the line less.
    """
    edges = days[-1] - interval * np.arange(count, -1, -1)
    means = np.diff(PchipInterpolator(days, settlements).antiderivative()(edges)) / interval
    intercept, slope = fit_line(means[:-1], means[1:])
    return Asaoka(edges[1:] - interval / 2, means, interval, intercept, slope)


def fit_hyperbola(days: Floats, settlements: Floats, first: int) -> Hyperbola:
    """Fit the line to the readings from index `first`, with the origin at the first of all."""
    elapsed, gained = days[first:] - days[0], settlements[first:] - settlements[0]
    origin = float(days[0]), float(settlements[0])
    return Hyperbola(*origin, float(days[first]), *fit_line(elapsed, elapsed / gained))


def fit_line(x: Floats, y: Floats) -> tuple[float, float]:
    """Return the intercept and slope of the least-squares line."""
    spread = x - x.mean()
    slope = float(spread @ y / (spread @ spread)) if spread.any() else 0.0
    return float(y.mean() - slope * x.mean()), slope
