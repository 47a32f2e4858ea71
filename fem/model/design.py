"""The [design] table: what a design search varies, and the target that it must meet."""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field

from fem.errors import Fault
from fem.model import limits
from fem.model.fit import Amount, Bounds
from fem.model.table import Check, Faults, Table
from fem.model.values import CHOICE, Length, Name, Number

TARGETS = ("degree_of_consolidation", "residual_settlement", "crest_level")

Period = Annotated[float, Number("day", above=0, most=limits.MAX_DAYS / 2)]


class Design(Table):
    """What `wickfem design` finds. Give exactly one of the three targets."""

    find: Annotated[Literal["spacing", "depth", "surcharge", "fill"], CHOICE] = Field(
        description="The widest spacing, the shortest drains, the least surcharge, or the fill "
        "that reaches `crest_level`"
    )
    deadline: Period | None = Field(
        None, description="The day on which the preloading wait ends. Optional for `fill`"
    )
    degree_of_consolidation: Annotated[float, Number(above=0, most=2)] | None = Field(
        None,
        description="Target: settlement at the deadline over the final consolidation settlement "
        "under the same load; for `surcharge`, under the service load",
    )
    residual_settlement: Length | None = Field(
        None, description="Target: the most that may still come once any surcharge is off"
    )
    crest_level: Length | None = Field(
        None, description="Target of `fill`: the finished crest above the original ground"
    )
    service_life: Period | None = Field(
        None, description="Counted from the deadline. A residual settlement with creep needs it"
    )
    wait: Name | None = Field(
        None,
        description="The stage that ends on the deadline. Default: the one before the surcharge "
        "comes off, or else the one after the last lift",
    )
    drains: Name | None = Field(
        None, description="The zone to vary. Default: the one on the centre line"
    )
    monitor: Name | None = Field(
        None, description="The settlement that is judged. Default: that of the centre line"
    )
    range: Bounds | None = Field(None, description="[lowest, highest] of the value to try")
    resolution: Amount | None = Field(None, description="The values tried are multiples of this")

    @property
    def target_key(self) -> str:
        """The key of the target that is given."""
        return next(key for key in TARGETS if getattr(self, key) is not None)

    @property
    def target(self) -> float:
        """Its value."""
        return float(getattr(self, self.target_key))

    def checks(self) -> Iterable[Check]:
        yield lambda: self.one_of(*TARGETS)
        yield from (self._check_crest, self._check_deadline, self._check_degree, self._check_unused)

    def _check_crest(self) -> Faults:
        if self.find == "fill" and self.crest_level is None:
            yield Fault("crest_level", "is needed to find the fill", "Give it as the only target")
        elif self.find != "fill" and self.crest_level is not None:
            yield Fault("crest_level", f"cannot decide the {self.find}", 'Set find = "fill"')

    def _check_deadline(self) -> Faults:
        if self.deadline is None and self.find != "fill":
            yield Fault("deadline", "is missing", "Give the day on which the preloading must end")
        elif self.deadline is None and self.wait is not None:
            yield Fault("wait", "is not used without deadline", "Remove it, or give deadline")

    def _check_degree(self) -> Faults:
        degree = self.degree_of_consolidation
        if degree is not None and degree >= 1 and self.find != "surcharge":
            remedy = "Give a share below 1, such as 0.9"
            yield Fault("degree_of_consolidation", f"{degree:g} is never reached", remedy)

    def _check_unused(self) -> Faults:
        if self.drains is not None and self.find not in ("spacing", "depth"):
            yield Fault("drains", f"is not used to find the {self.find}", "Remove it")
