"""The least share t = 1/F of the strength with which the soil can carry its loads.

    minimise t   such that   the stresses balance the loads,
                             every point's stress obeys the bounds of t times its strength.

This is where strength reduction of perfectly plastic soil with associated flow ends, whatever the
stiffness and the path. A primal-dual interior-point method with Mehrotra's corrector goes straight
there. The multipliers of equilibrium are the mechanism's velocities, those of the bounds its
plastic flow, and the gap between the two sides says how far t can still be from its least value.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fem.analysis.safety import cones
from fem.analysis.safety.bounds import Bounds
from fem.analysis.safety.structure import Structure
from fem.arrays import Floats
from fem.solver.assembly import Pattern
from fem.solver.linear import LinearSolver

LARGEST_FACTOR = 100.0  # beyond it nothing is said to fail; below its inverse the factor is 0
_GAP = 1e-3  # of t
_IMBALANCE = 1e-5  # of the largest stress, at the worst node or point
_MAX_ITERATIONS = 80
_TO_BOUNDARY = 0.95
_LARGEST_FALL, _LARGEST_RISE = 0.5, 1.0  # of t in a step, since the bounds are linearised in it
_HEAD_START = 20.0  # ample flow at the start lets the stresses reach balance in long steps
# A little give keeps the matrix solvable. It changes the steps, not the equations that they solve.
_BULK_COMPLIANCE, _COMPLIANCE = 1e-5, 1e-6


class Point(NamedTuple):
    """An iterate, or a direction."""

    mobilised: float  # t
    stress: Floats  # (4, n)
    velocity: Floats  # (N,)
    slack: Floats  # (3, k)
    flow: Floats  # (3, k)

    @property
    def gap(self) -> float:
        return float((self.slack * self.flow).sum())

    def plus(self, length: float, other: "Point") -> "Point":
        pairs: Any = zip(self, other, strict=True)
        return Point(*(own + length * change for own, change in pairs))


@dataclass(frozen=True)
class Collapse:
    """The factor is infinite if nothing can fail, and NaN if the search did not converge."""

    structure: Structure
    factor: float
    point: Point

    @property
    def has_mechanism(self) -> bool:
        return 0 < self.factor < math.inf

    @property
    def resistance(self) -> Floats:
        """Each triangle's share (m,) of the reduced strength's work in the mechanism."""
        work = _bounds(self.structure, self.point).rate * self.point.flow[0]
        shares = np.bincount(self.structure.strength.faces[1] // 3, np.maximum(work, 0))
        return np.asarray(shares / shares.sum())

    def estimate(self, changed: Structure) -> float:
        """The factor of this mechanism with other strengths, loads or shape, to first order."""
        point = self.point

        def shortfall(structure: Structure) -> float:
            work = (structure.forces - structure.balanced_by(point.stress)) @ point.velocity
            return float(work - _bounds(structure, point).slack[0] @ point.flow[0])

        resistance = float(_bounds(changed, point).rate @ point.flow[0])
        change = (shortfall(changed) - shortfall(self.structure)) / resistance
        return 1 / max(point.mobilised + change, 1 / LARGEST_FACTOR)


@np.errstate(all="ignore")  # a breakdown gives NaN, which ends the search without a factor
def find_collapse(structure: Structure) -> Collapse:
    """The factor of safety and its mechanism."""
    if not structure.strength.reduced.any():
        return Collapse(structure, math.inf, _start(structure))
    pattern = Pattern([(structure.dofs, structure.dofs)], structure.free)
    point, solver = _start(structure), LinearSolver(pattern)
    for _ in range(_MAX_ITERATIONS):
        newton, factor = _Newton(structure, point), 1 / point.mobilised
        if not math.isfinite(newton.gap + newton.imbalance):
            break
        if newton.imbalance < _IMBALANCE and factor > LARGEST_FACTOR:
            return Collapse(structure, math.inf, point)
        if newton.imbalance < _IMBALANCE and newton.gap * factor < _GAP:
            return Collapse(structure, factor, point)
        if factor < 1 / LARGEST_FACTOR:
            return Collapse(structure, 0.0, point)
        try:
            point = newton.step(pattern, solver)
        except np.linalg.LinAlgError:
            break
    return Collapse(structure, math.nan, point)


def _bounds(structure: Structure, point: Point) -> Bounds:
    return Bounds(structure.strength, point.mobilised, point.stress)


def _start(structure: Structure) -> Point:
    """Well inside every cone, and in balance with nothing."""
    stress = np.zeros((4, 3 * len(structure.triangles)))
    stress[0] = structure.stress_scale
    bounds = Bounds(structure.strength, 1.0, stress)
    slack = bounds.slack + structure.stress_scale * cones.AXIS
    flow = cones.AXIS / slack[0]
    return Point(
        1.0, stress, 0 * structure.forces, slack, _HEAD_START * flow / (flow[0] @ bounds.rate)
    )


class _Newton:
    """The optimality conditions, linearised at a point and condensed onto the nodes.

    How the flow rule turns with t is left to the next step: that keeps each step's problem convex.
    """

    def __init__(self, structure: Structure, point: Point) -> None:
        self.structure, self.point = structure, point
        self._bounds = bounds = _bounds(structure, point)
        self._force = structure.forces - structure.balanced_by(point.stress)
        self._flow_rule = structure.work(point.velocity) + bounds.back(point.flow)
        self._excess = bounds.slack - point.slack
        self._scaling = cones.Scaling(point.slack, point.flow)

        unbalanced = self._force[structure.free] / structure.nodal_areas[structure.free]
        self.imbalance = float(np.abs(np.append(unbalanced, self._excess)).max())
        self.imbalance /= structure.stress_scale
        work = point.gap + np.abs(self._flow_rule * point.stress).sum()
        self.gap = float(work / abs(bounds.rate @ point.flow[0]))  # how much lower t might be

    def step(self, pattern: Pattern, solver: LinearSolver) -> Point:
        """The next iterate: aim at a gap of zero, see how far that goes, and aim again."""
        point, scaling = self.point, self._scaling
        compliance = point.flow[0] / self.structure.stress_scale
        self._moduli = self._bounds.moduli(
            scaling.inverse_square(), _BULK_COMPLIANCE * compliance, _COMPLIANCE * compliance.mean()
        )
        self._matrix = pattern.matrix([self.structure.stiffness(self._moduli)])
        self._solver = solver
        solver.forget()
        self._by_share = self._response(1.0, 0.0, 0.0, cones.AXIS * self._bounds.rate, 0.0)

        guess = self._direction(-scaling.middle)
        length = min(self._room(guess), 1)
        centring = np.clip(point.plus(length, guess).gap / point.gap, 0.2, 1) ** 2
        # A gap far below what is asked for would only leave the equations ill-conditioned.
        gap = max(centring * point.gap, _GAP * point.mobilised / 3)
        target = cones.AXIS * gap / point.slack.shape[1]
        bend = length * cones.product(scaling.over(guess.slack), scaling.times(guess.flow))
        direction = self._direction(cones.quotient(target - bend, scaling.middle) - scaling.middle)
        return point.plus(min(_TO_BOUNDARY * self._room(direction), 1), direction)

    def _direction(self, aim: Floats) -> Point:
        """t changes by as much as makes the mechanism's resistance one."""
        rate = self._bounds.rate
        fixed = self._response(0.0, self._force, self._flow_rule, self._excess, aim)
        lacking = 1 - rate @ (self.point.flow[0] + fixed.flow[0])
        return fixed.plus(float(lacking / (rate @ self._by_share.flow[0])), self._by_share)

    def _response(
        self,
        share: float,
        force: Floats | float,
        strain: Floats | float,
        excess: Floats,
        aim: Floats | float,
    ) -> Point:
        """The change that removes these residuals, with W flow + W^-1 slack changing by `aim`."""
        structure, bounds, scaling = self.structure, self._bounds, self._scaling
        strain = strain + bounds.back(scaling.over(aim - scaling.over(excess)))
        velocity = self._solve(force - structure.balanced_by(self._stress(strain)))
        stress = self._stress(strain + structure.work(velocity))
        slack = bounds.of(stress) + excess
        return Point(share, stress, velocity, slack, scaling.over(aim - scaling.over(slack)))

    def _solve(self, force: Floats) -> Floats:
        free, velocity = self.structure.free, np.zeros_like(force)
        weights = 1 / self.structure.nodal_areas[free]
        goal = 1e-7 * float(np.linalg.norm(weights * force[free]))
        velocity[free] = self._solver.solve(
            self._matrix, force[free], lambda residual: weights * residual, 0 * weights, goal
        )
        return velocity

    def _stress(self, strain: Floats) -> Floats:
        return np.asarray(np.einsum("nij,jn->in", self._moduli, strain))

    def _room(self, direction: Point) -> float:
        point = self.point
        return min(
            cones.room(point.slack, direction.slack),
            cones.room(point.flow, direction.flow),
            _LARGEST_RISE * point.mobilised / max(direction.mobilised, 1e-300),
            _LARGEST_FALL * point.mobilised / max(-direction.mobilised, 1e-300),
        )
