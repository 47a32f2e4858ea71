"""Taking a stage from start to end: BDF2 with error control, or equal backward-Euler steps.

Progress is a share of the stage from 0 to 1, so an undrained stage is stepped like any other.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.arrays import Floats
from fem.materials import Yielding
from fem.solver import newton
from fem.solver.convergence import TOLERANCE
from fem.solver.equations import Step
from fem.solver.problem import Equilibrium, Loading
from fem.solver.system import System

# Local errors add up over the steps; this share of the tolerance keeps their sum near it.
_LOCAL_SHARE = 0.25
_LONGEST = 1 / 8
_FIRST = 1 / 32
_FIRST_AFTER_OPENING = 2.0**-17
_SHORTEST = 1e-12
# Steps this short, against the time elapsed or a ramp's length, only fail at a limit load.
_GIVE_UP = 1e-4
# Plastic soil can give way in small jumps, which no step resolves; such steps are let through.
_JUMP = 2e-3
_JUMPS_IN_COLLAPSE = 6
_RACING = 20  # times the mean pace of the stage
_RUNAWAY = (0.25, 1.0)  # horizontal and vertical movement over the height of the mesh
MAX_STEPS = 20_000


@dataclass(frozen=True)
class Station:
    """A converged state at a share of the stage, with what its step leaves to the next."""

    share: float
    state: Equilibrium
    volume_loss: Floats | float = 0.0
    outflow: float = 0.0


class Stalled(Exception):
    """The stage cannot be taken further, however short the step."""

    def __init__(self, position: Floats) -> None:
        super().__init__(position)
        self.position = position


# Positive while the stage should go on.
Remaining = Callable[[Equilibrium], float]


class Stepper:
    """Steps through one stage."""

    def __init__(self, system: System, loading: Loading, tolerance: float) -> None:
        self.system, self.loading = system, loading
        self.tolerance = _LOCAL_SHARE * tolerance
        self._newton_tolerance = min(TOLERANCE, tolerance / 100)
        self.jumps = 0
        self._recent_jumps: deque[Station] = deque(maxlen=_JUMPS_IN_COLLAPSE)
        change = np.abs(loading.forces[1] - loading.forces[0])[system.problem.free]
        areas = system.nodal_areas[system.problem.free]
        self._height = float(np.ptp(system.problem.points[:, 1]))
        self._weights = {
            kind: system.nodal_volumes * (system.problem.free & (system.is_pressure == kind))
            for kind in (False, True)
        }
        self._ramp = bool((change > 0.01 * loading.stress_scale * areas).any())

    def march(
        self,
        start: Equilibrium,
        stops: Sequence[float] = (),
        steps: int | None = None,
        remaining: Remaining | None = None,
    ) -> Iterator[Station]:
        """Each accepted step. `stops` are shares that get one; `remaining` can end the stage."""
        self._least_motion = self._elastic_motion(start)
        if steps is None and self.system.linear and self.loading.duration == 0:
            steps = 1
        if steps is None:
            paths = self._controlled(Station(0.0, start), _distinct([*stops, 1.0]))
        else:
            equal = np.arange(1, steps + 1) / steps
            paths = self._prescribed(Station(0.0, start), _distinct([*stops, *equal]))
        for count, (past, station) in enumerate(paths):
            if count > MAX_STEPS + (steps or 0) or self._has_run_away(station.state):
                raise Stalled(self._moving_most(past[-1], station))
            if remaining is not None and remaining(station.state) <= 0:
                yield self._find_end(past, station, remaining)
                return
            yield station

    def _has_run_away(self, state: Equilibrium) -> bool:
        """Hardening and a coarse mesh can keep a failed soil in balance, at absurd movements."""
        problem = self.system.problem
        motion = np.abs(state.values[: problem.points.size])
        imposed = motion[~problem.free[: problem.points.size]].max(initial=0)
        return any(
            motion[axis::2].max() > share * self._height + imposed
            for axis, share in enumerate(_RUNAWAY)
        )

    def _advance(self, past: Sequence[Station], share: float, guess: Floats) -> Station:
        """One step: backward Euler from a single station, BDF2 from more."""
        last = past[-1]
        dt = (share - last.share) * self.loading.duration
        ratio = (share - last.share) / (last.share - past[-2].share) if len(past) > 1 and dt else 0
        carried = ratio**2 / (1 + 2 * ratio)
        flow_time = dt * (1 + ratio) / (1 + 2 * ratio)
        carry = carried * last.volume_loss
        step = Step(self.system, self.loading, last.state, share, dt, flow_time, carry)
        trial = newton.solve(step, guess, self._newton_tolerance)
        drained = self.system.is_pressure & ~self.system.problem.free
        outflow = float(trial.residual[drained].sum()) + carried * last.outflow
        state = Equilibrium(trial.values, trial.states, last.state.outflow + outflow)
        return Station(share, state, trial.volume_loss, outflow)

    def _prescribed(
        self, start: Station, targets: Sequence[float]
    ) -> Iterator[tuple[list[Station], Station]]:
        past = [start]
        for target in targets:
            length = target - past[-1].share
            while past[-1].share < target:
                share = _next_share(past[-1].share, length, target)
                try:
                    station = self._advance(past[-1:], share, _extrapolate(past[-2:], share))
                except newton.NoConvergence as failure:
                    length = self._cut(share - past[-1].share, past[-1].share, failure)
                    continue
                yield past[-1:], station
                length = 2 * (share - past[-1].share)
                past = [past[-1], station]

    def _controlled(
        self, start: Station, targets: Sequence[float]
    ) -> Iterator[tuple[list[Station], Station]]:
        length = _FIRST
        if (opened := self._open_boundaries(start.state)) is not None:
            start, length = Station(0.0, opened), _FIRST_AFTER_OPENING
        past = [start]
        for target in targets:
            while (now := past[-1].share) < target:
                starting = len(past) == 1
                share = _next_share(now, 2 * length if starting else length, target)
                taken = (share - now) / 2 if starting else share - now
                try:
                    stations, error = (self._start if starting else self._continue)(past, share)
                except newton.NoConvergence as failure:
                    length = self._cut(taken, now, failure)
                    continue
                ideal = taken * 0.85 * max(error, 1e-6) ** (-1 / 2 if starting else -1 / 3)
                shortest = max(_JUMP * now, _SHORTEST)
                if error > 1 and taken > 1.01 * shortest:
                    length = max(_on_ladder(max(ideal, taken / 32)), shortest)
                    continue
                for station in stations:
                    yield past, station
                    past = [*past[-2:], station]
                length = min(max(_on_ladder(min(ideal, _LONGEST)), shortest), 2 * taken)
                if error > 1:
                    self._note_jump(start, past)
                    past = past[-1:]

    def _open_boundaries(self, state: Equilibrium) -> Equilibrium | None:
        """Bring fixed values that start with a jump to their place, in next to no time.

        No time step resolves such a jump, and none is short enough to make it easy to solve.
        """
        loading, held = self.loading, ~self.system.problem.free
        if np.abs(loading.values[0] - state.values)[held].max() <= 1e-6 * loading.stress_scale:
            return None
        instant = replace(
            loading.up_to(0.0),
            duration=_SHORTEST * loading.duration,
            values=(state.values, loading.values[0]),
        )
        *_, last = Stepper(self.system, instant, self.tolerance / _LOCAL_SHARE).march(
            state, steps=1
        )
        return last.state

    def _note_jump(self, start: Station, past: list[Station]) -> None:
        """Count a step that missed the tolerance. A run of them at a racing pace is a collapse."""
        self.jumps += 1
        self._recent_jumps.append(past[-1])
        first, last = self._recent_jumps[0], past[-1]
        is_run = len(self._recent_jumps) == _JUMPS_IN_COLLAPSE and first.share > 0.95 * last.share
        if is_run and self._pace(first, last) > _RACING * self._pace(start, first):
            raise Stalled(self._moving_most(first, last))

    def _pace(self, before: Station, after: Station) -> float:
        motion = self._mean_size(after.state.values - before.state.values, pressure=False)
        return motion / (after.share - before.share)

    def _start(self, past: list[Station], share: float) -> tuple[list[Station], float]:
        """Two equal steps, the first by backward Euler; their bend measures its error."""
        first = self._advance(past, (past[0].share + share) / 2, past[0].state.values)
        guess = _extrapolate([*past, first], share)
        second = self._advance([*past, first], share, guess)
        return [first, second], self._error(second, (second.state.values - guess) / 2)

    def _continue(self, past: list[Station], share: float) -> tuple[list[Station], float]:
        """One BDF2 step. Its error is a known part of its distance from the parabola before it."""
        prediction = _extrapolate(past, share)
        # Failed points move erratically, which a parabola would magnify.
        flags = np.concatenate([state.yielding for state in past[-1].state.states])
        failed = int(flags.max()) > Yielding.CAP
        station = self._advance(
            past, share, _extrapolate(past[-2:], share) if failed else prediction
        )
        length, before = share - past[-1].share, past[-1].share - past[-2].share
        own = length * (length + before) / (2 * length + before)
        part = own / (own + share - past[0].share)
        return [station], self._error(station, part * (station.state.values - prediction))

    def _error(self, station: Station, error: Floats) -> float:
        """Root mean square errors of pressure and of displacement, in tolerances."""
        motion = max(self._mean_size(station.state.values, pressure=False), self._least_motion)
        of_pressure = self._mean_size(error, pressure=True) / self.loading.stress_scale
        return max(of_pressure, self._mean_size(error, pressure=False) / motion) / self.tolerance

    def _mean_size(self, values: Floats, pressure: bool) -> float:
        """The root mean square over the volume, of the free pressures or displacements."""
        weights = self._weights[pressure]
        return math.sqrt(weights @ values**2 / (weights.sum() or 1))

    def _elastic_motion(self, state: Equilibrium) -> float:
        """The mean displacement of a column as high as the mesh, under the load."""
        geometry = self.system.initial_geometry
        modulus = self.system.elastic_tangent(state.states)[:, 1, 1]
        compliance = geometry.volumes.sum() / (modulus @ geometry.volumes.ravel())
        return float(self.loading.stress_scale * compliance * np.ptp(geometry.nodes[..., 1]) / 3)

    def _cut(self, length: float, now: float, failure: newton.NoConvergence) -> float:
        if length < _GIVE_UP * max(now, 1e-2 if self._ramp else 1e-5):
            raise Stalled(self.system.position_of(failure.worst_dof)) from failure
        return length / 4

    def _find_end(self, past: list[Station], beyond: Station, remaining: Remaining) -> Station:
        """Shorten the last step to just past where `remaining` reaches zero, by bisection."""
        before = past[-1]
        while beyond.share - before.share > 1e-3 * beyond.share and beyond.share > _SHORTEST:
            share = (before.share + beyond.share) / 2
            try:
                middle = self._advance(past, share, _extrapolate([before, beyond], share))
            except newton.NoConvergence:
                break  # the condition still holds at `beyond`
            if remaining(middle.state) <= 0:
                beyond = middle
            else:
                before = middle
        return beyond

    def _moving_most(self, before: Station, after: Station) -> Floats:
        motion = np.abs(after.state.values - before.state.values) * ~self.system.is_pressure
        return self.system.position_of(int(np.argmax(motion)))


def _distinct(shares: Sequence[float]) -> list[float]:
    ordered = sorted(share for share in shares if 0 < share <= 1)
    return [a for a, b in zip(ordered, [*ordered[1:], 2.0], strict=True) if b - a > 1e-9 * a]


def _on_ladder(length: float) -> float:
    """Round down to a power of the square root of two, so that step sizes repeat."""
    return float(2 ** (math.floor(2 * math.log2(length) + 1e-9) / 2))


def _next_share(now: float, length: float, target: float) -> float:
    """The end of the first of the fewest equal steps, at most `length`, that reach the target."""
    count = math.ceil((target - now) / length - 1e-6)
    return target if count <= 1 else now + (target - now) / count


def _extrapolate(stations: Sequence[Station], share: float) -> Floats:
    """The polynomial through the stations' values, at another share."""
    values = stations[-1].state.values.copy()
    for station in stations[:-1]:
        others = [other.share for other in stations if other is not station]
        weight = math.prod((share - other) / (station.share - other) for other in others)
        values += weight * (station.state.values - stations[-1].state.values)
    return values
