"""What an instrument's residuals say of their own size and persistence.

A residual is scatter, new at each reading, plus a drift that stands for what the model gets wrong:

    cov(e(s), e(t)) = scatter^2 [s is t] + drift^2 exp(-|s - t|/memory)

An instrument that counts from a zero reading may also carry that reading's error in all the others.
All this is weighed on a grid by the restricted likelihood, that is, with the linearised
unknowns integrated out, since a fit hides the slow part of its own errors.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from fem.arrays import Floats

_RATIOS = np.array([0.0, 1, 2, 4, 8, 16, 32])  # drift over scatter
_MEMORIES = 7
_SIZES = 48
_CHANCE_OF_DRIFT = 0.5


@dataclass(frozen=True)
class Noise:
    """The cases of the grid, each with its probability. Arrays are (cases,)."""

    days: Floats  # (points,)
    zero_day: float
    scatter: Floats
    drift: Floats
    memory: Floats  # days
    carried: Floats  # 1 where the error of the zero day is in every reading, or else 0
    chance: Floats

    def typical(self, values: Floats) -> float:
        """The median of one of the arrays."""
        order = np.argsort(values)
        return float(values[order][np.searchsorted(np.cumsum(self.chance[order]), 0.5)])

    def weight(self, jacobian: Floats) -> float:
        """One over the variance of independent errors that would disturb the fit as much."""
        scatter, drift = self.typical(self.scatter), self.typical(self.drift)
        zero_day = self.zero_day if self.typical(self.carried) else None
        white, slow = _kernels(self.days, zero_day, self.typical(self.memory))
        directions, sizes, _ = np.linalg.svd(jacobian, full_matrices=False)
        basis = directions[:, sizes >= 0.01 * sizes[0]]
        projected = basis.T @ (scatter**2 * white + drift**2 * slow) @ basis
        return float(np.exp(-np.linalg.slogdet(projected)[1] / basis.shape[1]))

    def draw(self, days: Floats, count: int, rng: np.random.Generator) -> tuple[Floats, ...]:
        """Errors that might be: of the points (count, points); drift and scatter on other days."""
        case = rng.choice(self.chance.size, count, p=self.chance)
        scatter, drift = self.scatter[case, None], self.drift[case, None]
        every, place = np.unique([self.zero_day, *self.days, *days], return_inverse=True)
        path = rng.standard_normal((every.size, count))
        for row, gap in enumerate(np.diff(every), 1):
            kept = np.exp(-gap / self.memory[case])
            path[row] = kept * path[row - 1] + np.sqrt(1 - kept**2) * path[row]
        slow, fresh = drift * path[place].T, scatter * rng.standard_normal((count, place.size))
        slow, fresh = (part - self.carried[case, None] * part[:, :1] for part in (slow, fresh))
        first = 1 + self.days.size
        return (slow + fresh)[:, 1:first], slow[:, first:], fresh[:, first:]


def weigh_noise(
    days: Floats,
    zero_day: float | None,
    residuals: Floats,
    jacobian: Floats,
    elsewhere: tuple[Floats, Floats],
    least: float,
) -> Noise:
    """The noise of one instrument, which is no smaller than `least`.

    `elsewhere` is the Hessian and gradient of half the misfit of the priors and other instruments.
    """
    distinct = np.unique(days)
    gap = float(np.median(np.diff(distinct))) if distinct.size > 1 else 1.0
    memories = np.geomspace(gap, max(float(np.ptp(days)), gap), _MEMORIES)
    rms = max(float(np.sqrt(np.mean(residuals**2))), least)
    totals = np.geomspace(max(rms / 3, least), rms * (3 + 100 / days.size), _SIZES)
    ratio, total = (grid.ravel() for grid in np.meshgrid(_RATIOS, totals))
    scatter = total / np.hypot(1, ratio)
    drift = ratio * scatter
    prior = np.where(ratio > 0, _CHANCE_OF_DRIFT / (_RATIOS.size - 1), 1 - _CHANCE_OF_DRIFT)
    kinds = [(memory, zero) for memory in memories for zero in dict.fromkeys([None, zero_day])]
    logs = []
    for memory, zero in kinds:
        white, slow = _kernels(days, zero, memory)
        powers, modes = eigh(slow, white)  # in these modes every case's covariance is diagonal
        variances = scatter[:, None] ** 2 + drift[:, None] ** 2 * powers
        likelihood = _likelihood(variances, residuals @ modes, modes.T @ jacobian, elsewhere)
        logs.append(likelihood - np.linalg.slogdet(white)[1] / 2)
    chance = (prior * np.exp(np.array(logs) - np.max(logs))).ravel()
    sizes = np.tile([scatter, drift], len(kinds))
    shapes = np.repeat([(memory, zero is not None) for memory, zero in kinds], ratio.size, axis=0).T
    return Noise(
        days, zero_day or 0.0, sizes[0], sizes[1], shapes[0], shapes[1], chance / chance.sum()
    )


def _kernels(days: Floats, zero_day: float | None, memory: float) -> tuple[Floats, Floats]:
    """The covariances of unit scatter and of unit drift."""
    white, slow = np.eye(days.size), np.exp(-np.abs(days[:, None] - days) / memory)
    if zero_day is None:
        return white, slow
    with_zero = np.exp(-np.abs(days - zero_day) / memory)
    return white + 1, slow + 1 - with_zero[:, None] - with_zero


def _likelihood(
    variances: Floats, residuals: Floats, jacobian: Floats, elsewhere: tuple[Floats, Floats]
) -> Floats:
    """The restricted log-likelihood of each row of independent variances (cases, points)."""
    weighted = jacobian.T / variances[:, None, :]
    hessian, gradient = weighted @ jacobian + elsewhere[0], weighted @ residuals + elsewhere[1]
    explained = np.sum(gradient * np.linalg.solve(hessian, gradient[..., None])[..., 0], axis=1)
    misfit = np.sum(residuals**2 / variances + np.log(variances), axis=1) - explained
    return np.asarray(-(misfit + np.linalg.slogdet(hessian)[1]) / 2)
