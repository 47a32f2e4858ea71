"""A clay layer whose void ratio is linear in the logarithms of stress and permeability."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np

from fem.analytical import _checks as check
from fem.arrays import Floats


@dataclass(frozen=True)
class Clay:
    """A layer, taken at the stresses of its middle. Indices are per tenfold change."""

    _: KW_ONLY
    thickness: float  # m
    e0: float
    cc: float
    ck: float  # math.inf for a constant permeability
    kh: float  # m/day, at e0
    initial_stress: float  # kPa, vertical and effective
    preconsolidation: float | None = None  # kPa; the initial stress if left out
    cr: float | None = None  # needed only where the clay is overconsolidated

    def __post_init__(self) -> None:
        required = "thickness", "e0", "cc", "kh", "initial_stress"
        check.single("ck", check.positive_or_unlimited("ck", self.ck))
        check.positive_fields(self, *required, optional=("preconsolidation", "cr"))
        past = self.preconsolidation or self.initial_stress
        check.require(
            past >= self.initial_stress,
            "preconsolidation",
            "is below the initial stress",
            "Leave it out for normally consolidated clay",
        )
        check.require(
            self.cr is not None or past == self.initial_stress,
            "cr",
            "is missing, and the clay is overconsolidated",
            "Give the recompression index",
        )
        check.require((self.cr or 0) <= self.cc, "cr", "is above cc", "Check both indices")


class ClayProfile:
    """The loading laws of several layers at once. The last axis of every array is the layer."""

    def __init__(self, layers: list[Clay]) -> None:
        check.require(len(layers) > 0, "layers", "is empty", "Give at least one layer")

        def gather(name: str, otherwise: str | None = None) -> Floats:
            values = [getattr(clay, name) or getattr(clay, otherwise or name) for clay in layers]
            return np.array(values, dtype=float)

        self.thickness, self.e0, self.kh = gather("thickness"), gather("e0"), gather("kh")
        self.cc, self.cr, self.ck = gather("cc"), gather("cr", "cc"), gather("ck")
        self.initial_stress = gather("initial_stress")
        self.preconsolidation = gather("preconsolidation", "initial_stress")
        self._yield_compression = self.cr * np.log10(self.preconsolidation / self.initial_stress)

    def compression(self, stress: Floats) -> Floats:
        """e0 - e."""
        beyond: Floats = np.log10(stress / self.preconsolidation)
        index: Floats = np.where(beyond > 0, self.cc, self.cr)
        return self._yield_compression + index * beyond

    def stress(self, compression: Floats) -> Floats:
        """The inverse of `compression`."""
        beyond = compression - self._yield_compression
        decades = beyond / np.where(beyond > 0, self.cc, self.cr)
        stress: Floats = self.preconsolidation * 10**decades
        return stress

    def settlement(self, stress: Floats) -> Floats:
        return self.thickness * self.compression(stress) / (1 + self.e0)

    def permeability(self, compression: Floats) -> Floats:
        permeability: Floats = self.kh * 10 ** (-compression / self.ck)
        return permeability

    def modulus(self, stress: Floats, index: Floats) -> Floats:
        """1/mv on the line with the given index."""
        return math.log(10) * (1 + self.e0) * stress / index
