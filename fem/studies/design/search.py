"""Finding the cheapest of a row of values that meets a target, in few trials.

Values go by their place in the row, cheapest first. A trial gives a margin, which is at least 0
where the target is met, or None where the run failed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

_FREE_TRIALS = 4  # in which the bracket need not halve, before it is bisected


@dataclass
class Search:
    """A secant search within a bracket, which ends on two neighbouring places."""

    count: int
    trial: Callable[[int], float | None]
    failure_is_excess: bool  # what a failure means, while no other trial says
    slope: float | None = None  # of the margin for each place; a guess until two trials give it
    margins: dict[int, float | None] = field(default_factory=dict)

    @property
    def solved(self) -> dict[int, float]:
        """The margins of the trials that did not fail."""
        return {place: margin for place, margin in self.margins.items() if margin is not None}

    @property
    def best(self) -> int | None:
        """The cheapest place that meets the target, or else the one that comes nearest."""
        solved = self.solved
        meeting = [place for place, margin in solved.items() if margin >= 0]
        return min(meeting) if meeting else max(solved, key=solved.__getitem__, default=None)

    def run(self, start: int, may_peak: bool = False) -> None:
        """Try places, from a first guess, until the bracket closes.

        If the target is not met, and more may be worse or is seen to be, look for a peak too.
        """
        self.margins[start] = self.trial(start)
        self._narrow()
        solved, best = self.solved, self.best
        if best is not None and solved[best] < 0 and (may_peak or best < max(solved)):
            self._climb()
            if max(self.solved.values()) >= 0:
                self._narrow()

    def _climb(self) -> None:
        """Halve the wider gap beside the best place, until it meets the target or has no gaps."""
        while (best := self.best) is not None and self.solved[best] < 0:
            below = max((place for place in self.margins if place < best), default=-1)
            above = min((place for place in self.margins if place > best), default=self.count)
            far = max(below, above, key=lambda place: abs(place - best))
            if abs(far - best) == 1:
                return
            self.margins[(best + far) // 2] = self.trial((best + far) // 2)

    def _narrow(self) -> None:
        widths: list[int] = []
        while (bracket := self._bracket())[1] - bracket[0] > 1:
            low, high = bracket
            widths.append(high - low)
            is_slow = len(widths) > _FREE_TRIALS and 2 * widths[-1] > widths[-1 - _FREE_TRIALS]
            guess = self._guess(low, high)
            # Beside a failure the secant says nothing of where failing begins.
            beyond = guess is None or any(
                sign * (guess - end) >= 0 and self.margins.get(end, 0) is None
                for sign, end in ((-1, low), (1, high))
            )
            place = (low + high) // 2 if guess is None or is_slow or beyond else math.ceil(guess)
            place = min(max(place, low + 1), high - 1)
            self.margins[place] = self.trial(place)

    def _bracket(self) -> tuple[int, int]:
        """The places between which the answer lies. Either may be just off the row."""
        solved = self.solved
        meeting = [place for place, margin in solved.items() if margin >= 0]
        failed = [place for place in self.margins if place not in solved]
        excess = [place for place in failed if place > max(solved, default=self.count)]
        if not solved and self.failure_is_excess:
            excess = failed
        high = min(meeting or excess, default=self.count)
        return max((place for place in self.margins if place < high), default=-1), high

    def _guess(self, low: int, high: int) -> float | None:
        """Where the margin is 0: by the two trials nearest to it, or else the bracket's ends."""
        solved = self.solved
        if not solved:
            return None
        first, *others = sorted(solved, key=lambda place: abs(solved[place]))
        if others:
            slope = (solved[others[0]] - solved[first]) / (others[0] - first)
            self.slope = slope if slope > 0 else None
        guess = None if self.slope is None else first - solved[first] / self.slope
        if low in solved and high in solved and (guess is None or not low < guess <= high):
            return low + (high - low) * solved[low] / (solved[low] - solved[high])
        if guess is None:  # with no trend to follow, take strides that grow
            return first - math.copysign(self.count / 10 * len(solved) ** 2, solved[first])
        return guess
