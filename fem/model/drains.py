"""The [[drains]] and [vacuum] tables."""

import math
from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field

from fem.errors import Fault
from fem.model.table import Check, Faults, Table
from fem.model.values import CHOICE, Extent, Flag, Length, Name, Number, Ratio

# The diameter of the circle with the area that one drain serves, over the spacing.
_CELL_DIAMETER = {"square": math.sqrt(4 / math.pi), "triangular": math.sqrt(12**0.5 / math.pi)}

DrainMethod = Literal["interface", "lin", "smeared", "equivalent-kv"]


class Drains(Table):
    """A zone of vertical drains. Only `smeared` zones may overlap."""

    name: Name | None = Field(None, description="For `install_drains` and `--set`")
    pattern: Annotated[Literal["square", "triangular"], CHOICE] | None = Field(
        None, description="The grid in plan; needed with `spacing`"
    )
    spacing: Length | None = Field(None, description="Between neighbouring drains")
    influence_diameter: Length | None = Field(
        None, description="de, in place of `pattern` and `spacing`"
    )
    diameter: Length | None = Field(None, description="dw, the drain's equivalent diameter")
    width: Length | None = Field(None, description="b of a band drain, in place of `diameter`")
    thickness: Length | None = Field(None, description="t of a band drain; needed with `width`")
    diameter_rule: Annotated[Literal["rixner", "hansbo"], CHOICE] = Field(
        "rixner", description="dw is (b + t)/2 by Rixner and 2(b + t)/pi by Hansbo"
    )
    depth: Length = Field(description="Of the tips, below the original ground above them")
    extent: Extent | None = Field(None, description="[left, right]. Default: the whole ground")
    discharge_capacity: Annotated[float, Number("m3/day", above=0)] | None = Field(
        None, description="qw of one drain. Default: unlimited"
    )
    smear_diameter: Length | None = Field(None, description="ds. Default: no smear zone")
    mandrel_diameter: Length | None = Field(
        None, description="In place of `smear_diameter`, which is twice this"
    )
    smear_ratio: Ratio = Field(1.0, description="kh/ks; a material may give its own")
    method: Annotated[DrainMethod, CHOICE] = Field(
        "interface", description="An axisymmetric section takes `smeared` or `equivalent-kv`"
    )

    @property
    def de(self) -> float:
        """Diameter of the cell that one drain serves, m."""
        if self.spacing and self.pattern:
            return _CELL_DIAMETER[self.pattern] * self.spacing
        return self.influence_diameter or 0.0

    @property
    def dw(self) -> float:
        """Equivalent diameter of the drain, m."""
        if self.width and self.thickness:
            divisor = 2 if self.diameter_rule == "rixner" else math.pi / 2
            return (self.width + self.thickness) / divisor
        return self.diameter or 0.0

    @property
    def ds(self) -> float:
        """Diameter of the smear zone, m; that of the drain where there is none."""
        return self.smear_diameter or 2 * (self.mandrel_diameter or self.dw / 2)

    @property
    def has_walls(self) -> bool:
        """Whether the method puts drain lines in the mesh."""
        return self.method in ("interface", "lin")

    def derived(self) -> dict[str, float]:
        """The values that follow from the given ones, by the key that would set each."""
        return {"influence_diameter": self.de, "diameter": self.dw, "smear_diameter": self.ds}

    def checks(self) -> Iterable[Check]:
        yield lambda: self.one_of("spacing", "influence_diameter")
        yield lambda: self.one_of("diameter", "width")
        yield lambda: self.one_of("smear_diameter", "mandrel_diameter", required=False)
        yield lambda: self._goes_with("pattern", "spacing")
        yield lambda: self._goes_with("thickness", "width")
        yield from (self._check_rule, self._check_smear_ratio, self._check_cell, self._check_smear)

    def _goes_with(self, key: str, leader: str) -> Faults:
        if getattr(self, key) is None and getattr(self, leader) is not None:
            hint = ' as "square" or "triangular"' if key == "pattern" else ""
            yield Fault(key, f"is needed with {leader}", f"Add it{hint}")
        elif getattr(self, key) is not None and getattr(self, leader) is None:
            yield Fault(key, f"is not used without {leader}", f"Remove it, or give {leader}")

    def _check_rule(self) -> Faults:
        if self.diameter_rule != "rixner" and self.width is None:
            remedy = "Remove it, or give width and thickness in place of diameter"
            yield Fault("diameter_rule", "is not used with diameter", remedy)

    def _check_smear_ratio(self) -> Faults:
        if self.smear_ratio != 1 and not (self.smear_diameter or self.mandrel_diameter):
            remedy = "Give smear_diameter or mandrel_diameter"
            yield Fault("smear_ratio", "has no smear zone to act on", remedy)

    def _check_cell(self) -> Faults:
        if self.dw >= self.de:
            cause = f"the drain, {self.dw:.4g} m across, fills its cell of {self.de:.4g} m"
            remedy = 'Check it against the spacing; bare numbers are metres, so write "100 mm"'
            yield Fault("diameter" if self.diameter else "width", cause, remedy)

    def _check_smear(self) -> Faults:
        key = "smear_diameter" if self.smear_diameter else "mandrel_diameter"
        zone = f"the smear zone, {self.ds:.4g} m across,"
        if self.ds < self.dw:
            cause = f"{zone} is narrower than the drain, {self.dw:.4g} m"
            yield Fault(key, cause, "Give its outer diameter, not its radius or thickness")
        elif self.ds >= self.de:
            cause = f"{zone} is not narrower than the cell, {self.de:.4g} m"
            remedy = 'Narrow it or widen the spacing; bare numbers are metres, so write "100 mm"'
            yield Fault(key, cause, remedy)


class Vacuum(Table):
    """Where the suction of the stages acts."""

    extent: Extent | None = Field(
        None, description="[left, right]. Default: from the first zone of drains to the last"
    )
    membrane: Flag = Field(
        True, description="Suction acts on the ground surface there, as well as on drain heads"
    )
