"""Waiting until the next rise in load can be placed with a factor of safety."""

import copy
import math

from fem.analysis.construction import Construction
from fem.analysis.safety.assess import cautions, describe
from fem.analysis.safety.collapse import find_collapse
from fem.analysis.safety.structure import Structure, structure_of
from fem.analysis.solution import Failure
from fem.solver.problem import Equilibrium

_TRUSTED = 0.003  # an estimate this near the last factor is as good as a new search
_MARGIN = 3e-4  # covers the error of such an estimate
_STALE = 0.1  # one this far from it is not even trusted to say "not yet"


class SafeWait:
    """The factor that is wanted less that of the next load, placed at once on a state.

    No mechanism has a lower factor than the critical one. So the last one found is followed as
    the soil gains strength, and a new search is needed only once that one has become safe.
    """

    def __init__(self, construction: Construction, index: int, wanted: float) -> None:
        self._construction, self._wanted = construction, wanted
        targets = construction.targets
        later = range(index + 1, len(targets) - 1)
        self._rise = next(i for i in later if targets[i + 1].exceeds(targets[i]))
        self._searched = construction.state
        self._last = find_collapse(self._loaded(construction.state))
        self._safe: Equilibrium | None = None

    def __call__(self, state: Equilibrium) -> float:
        if state is self._safe:
            return 0.0
        factor = self._factor(state)
        if factor >= self._wanted:
            self._safe = state
            return 0.0
        return self._wanted - (0 if math.isnan(factor) else factor)

    def outcome(self, warnings: list[str]) -> Failure:
        """The next load's factor on the present state. Adds to the stage's warnings."""
        construction, state = self._construction, self._construction.state
        collapse = self._last if state is self._searched else find_collapse(self._loaded(state))
        failure = describe(construction.domain, collapse)
        warnings += cautions(construction.domain, collapse)
        if state is not self._safe and collapse.factor < self._wanted:
            name = construction.model.stages[self._rise].name
            warnings.append(
                f'placed at once, "{name}" has a factor of safety of {failure.factor:.2f}, not '
                f"{self._wanted:g}, {failure.place}."
            )
        return failure

    def _factor(self, state: Equilibrium) -> float:
        last = self._last
        if state is self._searched:
            return last.factor
        structure = self._loaded(state)
        if last.has_mechanism:
            estimate = last.estimate(structure) * (1 - _MARGIN)
            change = abs(estimate / last.factor - 1)
            if change < (_STALE if estimate < self._wanted else _TRUSTED):
                return estimate
        self._searched, self._last = state, find_collapse(structure)
        return self._last.factor

    def _loaded(self, state: Equilibrium) -> Structure:
        trial = copy.copy(self._construction)  # `begin` replaces attributes, and alters none
        trial.state = state
        return structure_of(trial, trial.begin(self._rise))
