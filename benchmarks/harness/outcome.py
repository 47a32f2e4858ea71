"""What a case finds: rows of a table, notes and a figure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

Source = Literal[
    "theory",  # a closed form, a series or a hand calculation
    "published",  # computed and printed by others
    "measured",
    "other solver",
    "wickfem",  # another run of this program, so a comparison and no proof
    "target",
]


@dataclass(frozen=True)
class Row:
    """A computed value against its reference. Without a tolerance it is reported only.

    With `relative`, error and tolerance are shares of the reference. With `bound`, the error may
    be of any size on the allowed side. A reference of None leaves a bare computed value.
    """

    quantity: str
    reference: float | None
    source: Source | None
    computed: float
    tolerance: float | None = None
    relative: bool = False
    bound: Literal["at least", "at most"] | None = None

    @classmethod
    def worst(
        cls,
        quantity: str,
        reference: ArrayLike,
        source: Source,
        computed: ArrayLike,
        tolerance: float | None = None,
        relative: bool = False,
    ) -> Self:
        """The point at which two curves differ most."""
        expected, found = (a.ravel() for a in np.broadcast_arrays(reference, computed))
        at = np.argmax(np.abs((found - expected) / (expected if relative else 1)))
        return cls(quantity, float(expected[at]), source, float(found[at]), tolerance, relative)

    @property
    def error(self) -> float | None:
        if self.reference is None:
            return None
        return (self.computed - self.reference) / (abs(self.reference) if self.relative else 1)

    @property
    def verdict(self) -> Literal["pass", "MISS", "reported only"]:
        if self.tolerance is None and self.bound is None:
            return "reported only"
        if self.error is None:
            return "MISS"
        excess = {"at least": -self.error, "at most": self.error, None: abs(self.error)}[self.bound]
        return "pass" if excess <= (self.tolerance or 0) else "MISS"  # NaN is a miss


@dataclass(frozen=True)
class Outcome:
    """`draw` fills an empty Matplotlib figure. `notes` are Markdown paragraphs under the table."""

    rows: Sequence[Row]
    draw: Callable[[Any], None] | None = None
    notes: Sequence[str] = ()

    @property
    def misses(self) -> list[Row]:
        return [row for row in self.rows if row.verdict == "MISS"]

    @property
    def verdict(self) -> str:
        if self.misses:
            return "MISS"
        return "pass" if any(row.verdict == "pass" for row in self.rows) else "reported only"
