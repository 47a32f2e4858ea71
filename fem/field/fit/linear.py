"""The fit near one point, where the residuals are linear in the unknowns."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fem.arrays import Floats
from fem.field.fit.noise import Noise, weigh_noise
from fem.field.fit.problem import Problem

_LEAST_NOISE = 3e-4  # of an instrument's range: the roughness of adaptive time steps


@dataclass(frozen=True)
class Linearised:
    """Half the misfit is (sum of weight |residuals|^2 + |point/spreads|^2)/2.

    The lists have an entry for each instrument.
    """

    problem: Problem
    point: Floats  # (unknowns,)
    residuals: list[Floats]  # (points,) computed less measured
    jacobians: list[Floats]  # (points, unknowns)
    weights: list[float]
    noises: tuple[Noise, ...] = ()

    def derivatives(self, without: int | None = None) -> tuple[Floats, Floats]:
        """The Hessian and the gradient of half the misfit, perhaps without one instrument."""
        precision = self.problem.spreads**-2
        hessian, gradient = np.diag(precision), precision * self.point
        for index, (jacobian, weight) in enumerate(zip(self.jacobians, self.weights, strict=True)):
            if index != without:
                hessian = hessian + weight * jacobian.T @ jacobian
                gradient = gradient + weight * self.residuals[index] @ jacobian
        return hessian, gradient

    @property
    def information(self) -> Floats:
        """The readings' share of the Hessian."""
        return self.derivatives()[0] - np.diag(self.problem.spreads**-2)

    def shortfall(self) -> float:
        """How far the least misfit is from the point, in standard deviations."""
        hessian, gradient = self.derivatives()
        low, high = self.problem.bounds
        free = np.where(gradient > 0, self.point - low, high - self.point) > 0.01
        gradient, hessian = gradient[free], hessian[np.ix_(free, free)]
        return float(np.sqrt(gradient @ np.linalg.solve(hessian, gradient)))

    def response(self, errors: list[Floats]) -> Floats:
        """How far the fitted point moves (..., unknowns) if the readings change (..., points)."""
        parts = zip(errors, self.jacobians, self.weights, strict=True)
        pull = sum(weight * error @ jacobian for error, jacobian, weight in parts)
        return np.asarray(pull @ np.linalg.inv(self.derivatives()[0]))

    def reweighted(self) -> Self:
        """With each instrument's noise weighed from its residuals, and a weight to suit."""
        current = self
        for _ in range(1 if len(self.weights) == 1 else 3):  # each one leans on the others
            noises = tuple(current._noise(index) for index in range(len(self.weights)))
            weights = [noise.weight(j) for noise, j in zip(noises, self.jacobians, strict=True)]
            current = replace(current, weights=weights, noises=noises)
        return current

    def _noise(self, index: int) -> Noise:
        one = self.problem.instruments[index]
        return weigh_noise(
            one.days,
            one.record.zero_day,
            self.residuals[index],
            self.jacobians[index],
            self.derivatives(without=index),
            _LEAST_NOISE * one.size,
        )
