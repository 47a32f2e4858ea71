"""Which parameters matter: the share of a result's variance that each explains by itself.

The result is fitted by a sum of one function of each parameter: a constant for each listed value,
or a cubic in the rank of a sampled one. On a whole grid, the variance of each term over that of the
result is exactly Sobol's first-order index. What is left over comes of parameters acting together.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.arrays import Floats

_NOISE = 1e-3  # of a result; one that varies less does so by its time steps alone
_MOST_LEVELS = 12  # beyond this, listed numbers are treated as sampled ones


@dataclass(frozen=True)
class Effect:
    parameter: str
    share: float
    correlation: float | None  # Spearman's; None for a parameter that is no number


def varies(result: Floats) -> bool:
    """Whether a result changes by more than its numerical error."""
    return bool(result.size and np.ptp(result) > _NOISE * np.abs(result).max() + 1e-9)


def rank(parameters: dict[str, Sequence[Any]], result: Floats, sampled: bool) -> list[Effect]:
    """The effects, largest first; none if the runs are too few to tell them apart."""
    degree = int(np.clip((result.size - 1) // (3 * len(parameters)), 1, 3))
    bases = [_basis(values, degree, sampled) for values in parameters.values()]
    design = np.hstack(bases)
    spare = 2 * len(parameters) if sampled else 0
    if result.size <= design.shape[1] + spare or not design.size:
        return []
    weights, _, independent, _ = np.linalg.lstsq(design, result - result.mean())
    if independent < design.shape[1]:  # failed runs have left two parameters moving together
        return []
    parts = np.split(weights, np.cumsum([basis.shape[1] for basis in bases])[:-1])
    shares = np.array([np.var(b @ part) for b, part in zip(bases, parts, strict=True)])
    # Terms overlap by chance in a sample, so they are scaled to what they explain together.
    shares *= np.var(design @ weights) / np.var(result) / (shares.sum() or 1)
    if sampled:  # each column explains some of the rest by luck
        luck = (1 - shares.sum()) / (result.size - 1 - design.shape[1])
        shares = np.maximum(shares - luck * np.array([basis.shape[1] for basis in bases]), 0)
    effects = (
        Effect(name, float(share), _correlation(values, result))
        for (name, values), share in zip(parameters.items(), shares, strict=True)
    )
    return sorted(effects, key=lambda effect: -effect.share)


def are_numbers(values: Sequence[Any]) -> bool:
    return all(type(value) in (int, float) for value in values)


def _basis(values: Sequence[Any], degree: int, sampled: bool) -> Floats:
    """Columns (runs, terms) with a mean of zero."""
    from scipy.stats import rankdata

    levels, level = np.unique([repr(value) for value in values], return_inverse=True)
    few = levels.size <= min(_MOST_LEVELS, max(len(values) // 4, degree + 1))
    if few or not (sampled and are_numbers(values)):
        columns = np.eye(levels.size)[level, 1:]
    else:
        columns = (2 * rankdata(values)[:, None] / len(values) - 1) ** np.arange(1, degree + 1)
    return np.asarray(columns - columns.mean(axis=0))


def _correlation(values: Sequence[Any], result: Floats) -> float | None:
    from scipy.stats import spearmanr

    if not are_numbers(values) or len(set(values)) < 2:
        return None
    return float(spearmanr(values, result).statistic)
