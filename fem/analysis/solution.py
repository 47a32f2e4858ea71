"""What an analysis produces. Lengths in m, stresses in kPa, times in days."""

import math
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem.arrays import Bools, Floats, Ints
from fem.mesh import Mesh
from fem.model import Model

COMPLETED = "completed"
UNFINISHED = "unfinished"
AS_IT_STANDS, DEEP_SLIP, NEXT_LOAD = "as it stands", "deep slip only", "with the next load"


@dataclass(frozen=True)
class Snapshot:
    """The whole state of a mesh of n nodes and M triangles, enough to draw it or to go on from it.

    Pressures are given at each triangle's corners, since they jump between ground and fill.
    Stresses are effective and given at the three stress points. Compression is positive.
    Arrays hold zero for triangles that are not in place.
    """

    time: float
    active: Bools  # (M,) in place
    points: Floats  # (n, 2) where each node was placed; with large strain, fill on settled ground
    displacement: Floats  # (n, 2) along +x and +y, since the node was placed
    excess_pressure: Floats  # (M, 3)
    pore_pressure: Floats  # (M, 3)
    stress: Floats  # (M, 3, 4) as xx, yy, zz, xy
    preconsolidation: Floats  # (M, 3) vertical stress; NaN for models without a cap
    cap: Floats  # (M, 3)
    volume_strain: Floats  # (M, 3)
    plastic_shear: Floats  # (M, 3)
    yielding: Ints  # (M, 3) fem.materials.Yielding flags
    pressure_unknowns: Floats  # the solver's own, of soil and drains
    outflow: float  # m3 of water that has left, for each metre run or radian


@dataclass(frozen=True)
class Failure:
    """How the soil would fail with its strength divided by a factor.

    The factor is infinite if nothing can fail and NaN if it was not found; then it has no fields.
    """

    factor: float
    place: str
    velocity: Floats | None = None  # (n, 2); the greatest speed is 1
    shear_rate: Floats | None = None  # (M, 3) 1/m at that speed; NaN for triangles not in place

    @property
    def factor_text(self) -> str:
        return f"{self.factor:.2f}" if math.isfinite(self.factor) else "none"


@dataclass(frozen=True)
class Safety:
    """The outcome of strength reduction at a stage's end."""

    critical: Failure
    deep: Failure | None  # that of the ground below, where the critical one is shallow
    undrained_strength: Floats  # (M, 3); NaN for soil that is drained or cannot fail


@dataclass(frozen=True)
class StageRecord:
    """One stage as it was solved."""

    name: str
    start_time: float
    end_time: float
    finished: bool
    unknowns: int
    steps: int
    iterations: int
    factorizations: int
    water_balance_error: float  # the largest in the stage, relative
    end: Snapshot  # the last converged state if the stage did not finish
    warnings: tuple[str, ...] = ()
    safety_factor: float | None = None  # that of `safety.critical`, if the stage asked for it
    safety: Safety | None = None
    next_load: Failure | None = None  # placed at once at the end of a wait for a safety factor

    @property
    def failures(self) -> dict[str, Failure]:
        """All that strength reduction found in this stage, by case."""
        cases = {
            AS_IT_STANDS: self.safety.critical if self.safety else None,
            DEEP_SLIP: self.safety.deep if self.safety else None,
            NEXT_LOAD: self.next_load,
        }
        return {case: failure for case, failure in cases.items() if failure}


@dataclass
class Solution:
    """An analysis as far as it went.

    `history` has the columns time, stage and one for each monitor; `overview` has the series of
    fem.analysis.monitors.OVERVIEW. Both have a row for time zero and one for each accepted step.
    """

    model: Model
    mesh: Mesh
    initial: Snapshot
    history: dict[str, NDArray[Any]]
    overview: dict[str, Floats]
    stages: list[StageRecord] = field(default_factory=list)
    setup_warnings: tuple[str, ...] = ()
    state_warnings: tuple[str, ...] = ()  # about the stage at which each is worst
    status: str = UNFINISHED  # COMPLETED, or a sentence that says why not

    @property
    def completed(self) -> bool:
        return self.status == COMPLETED

    @property
    def end_rows(self) -> list[int]:
        """The row of the history at each stage's end."""
        return list(accumulate(stage.steps for stage in self.stages))

    @property
    def warnings(self) -> list[str]:
        of_stages = (text for stage in self.stages for text in stage.warnings)
        return [*self.setup_warnings, *of_stages, *self.state_warnings]

    @property
    def water_balance_error(self) -> float:
        return max((stage.water_balance_error for stage in self.stages), default=0.0)


def value_reached(day: float, time: Floats, values: Floats) -> float:
    """A series on a day, before any undrained stage of that day; NaN after the last time."""
    row = int(np.searchsorted(time, day))
    if row == len(time):
        return math.nan
    return float(values[row] if time[row] == day else np.interp(day, time, values))
