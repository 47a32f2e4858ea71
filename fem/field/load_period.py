"""The last period of constant load, from fill heights, a model's stages or the record's shape."""

import math

import numpy as np
from scipy.ndimage import median_filter
from scipy.optimize import isotonic_regression

from fem.arrays import Floats

_FILL_TOLERANCE = 0.03  # of the greatest height; surveys of a rough surface scatter by this much
_SIGNIFICANT = 6.0  # standard deviations: the hull rests on the highest readings, not the mean
_OUTLIER = 6.0  # medians, or about four standard deviations
_SMALLEST_SAG = 0.005  # of the settlement


def scatter(days: Floats, values: Floats) -> float:
    """Estimate the standard deviation of single readings, without a model of the curve.

    A fourth divided difference is zero for any cubic, so what is left of it is noise. The few
    places where a lift starts are left out. Days must increase.
    """
    if days.size < 5:
        return 0.0
    times = np.lib.stride_tricks.sliding_window_view(days, 5)
    weights = 1 / (times[:, :, None] - times[:, None, :] + np.eye(5)).prod(axis=2)
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    noise = (weights * np.lib.stride_tricks.sliding_window_view(values, 5)).sum(axis=1)
    # The median alone is too unsteady on a short record, so it only marks what is not noise.
    usual = noise[np.abs(noise) <= _OUTLIER * np.median(np.abs(noise))]
    deviation = float(np.sqrt(np.mean(usual**2)))
    if np.count_nonzero(np.diff(values) == 0) > 0.2 * values.size:  # rounding hides the scatter
        resolution = float(np.diff(np.unique(values)).min(initial=np.ptp(values)))
        return max(deviation, resolution / math.sqrt(12))
    return deviation


def significant_change(values: Floats, noise: float) -> float:
    """Return the least departure from a smooth curve that scatter does not explain."""
    return max(_SIGNIFICANT * noise, _SMALLEST_SAG * float(np.ptp(values)))


def despiked(values: Floats) -> Floats:
    """Return the running median of three, which leaves a rising record as it is."""
    return np.asarray(median_filter(values, size=3, mode="nearest"))


def end_of_speeding_up(days: Floats, values: Floats, threshold: float) -> int:
    """Return the index from which settlement only slows down, as it does under constant load.

    Such a curve is concave, so a reading that sags below the record's upper hull lies before a
    rise in load. Start again from the deepest sag until none exceeds `threshold`.
    """
    values = despiked(values)
    start = 0
    while days.size - start > 2:
        sag = _sag_below_hull(days[start:], values[start:])
        if sag.max() <= threshold:
            break
        start += int(np.argmax(sag))
    if start and days.size - start > 2:
        # The rest of a ramp hides in the scatter; the fastest settlement marks its end.
        rates = _hull_slopes(days[start:], values[start:])
        start += int(np.count_nonzero(rates >= rates[0] - 1e-9 * abs(rates[0])))
    return start


def _hull_slopes(days: Floats, values: Floats) -> Floats:
    steps = np.diff(days)
    fit = isotonic_regression(np.diff(values) / steps, weights=steps, increasing=False)
    return np.asarray(fit.x)


def _sag_below_hull(days: Floats, values: Floats) -> Floats:
    rises = np.cumsum(_hull_slopes(days, values) * np.diff(days))
    return np.asarray(values[0] + np.concatenate([[0.0], rises]) - values)


def start_of_last_height(days: Floats, fill: Floats) -> float:
    """Return the first day from which the fill stays at its last height. NaN is no survey."""
    days, fill = days[np.isfinite(fill)], fill[np.isfinite(fill)]
    differs = np.abs(fill - fill[-1]) > _FILL_TOLERANCE * np.abs(fill).max()
    return float(days[np.flatnonzero(differs)[-1] + 1 if differs.any() else 0])
