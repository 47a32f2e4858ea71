"""One drain and the cylinder of soil that it serves. Lengths are in m."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.analytical.drain_factors import short_smear_factor, smear_factor, well_resistance
from fem.arrays import Floats

_AREA_PER_SPACING_SQUARED = {"square": 1.0, "triangular": math.sqrt(3) / 2}
_DIAMETER_PER_HALF_PERIMETER = {"rixner": 0.5, "hansbo": 2 / math.pi}


def influence_diameter(spacing: ArrayLike, pattern: str) -> Floats:
    """de, of the circle with the area that a drain serves: 1.128 S square, 1.050 S triangular."""
    check.one_of("pattern", pattern, tuple(_AREA_PER_SPACING_SQUARED))
    factor = math.sqrt(4 * _AREA_PER_SPACING_SQUARED[pattern] / math.pi)
    return factor * check.positive("spacing", spacing)


def band_drain_diameter(width: ArrayLike, thickness: ArrayLike, rule: str = "rixner") -> Floats:
    """dw of a band drain: (b + t)/2 by the rule "rixner", 2 (b + t)/pi by "hansbo"."""
    check.one_of("rule", rule, tuple(_DIAMETER_PER_HALF_PERIMETER))
    half_perimeter = check.positive("width", width) + check.positive("thickness", thickness)
    return _DIAMETER_PER_HALF_PERIMETER[rule] * half_perimeter


def mandrel_smear_diameter(width: ArrayLike, thickness: ArrayLike) -> Floats:
    """ds, as twice the diameter of the circle with the area of a rectangular mandrel."""
    area = check.positive("width", width) * check.positive("thickness", thickness)
    return 4 * np.sqrt(area / np.pi)


@dataclass(frozen=True, eq=False)
class Drain:
    """A drain in its cell. The values may be arrays, where the function that takes it says so."""

    _: KW_ONLY
    influence_diameter: ArrayLike  # de
    diameter: ArrayLike  # dw
    smear_diameter: ArrayLike | None = None  # ds
    smear_ratio: ArrayLike = 1.0  # kh/ks
    discharge_capacity: ArrayLike = math.inf  # qw, m3/day

    def __post_init__(self) -> None:
        check.positive_or_unlimited("discharge_capacity", self.discharge_capacity)
        n, s, ratio = self.ratios
        check.require(n > 1, "influence_diameter", "is no wider than the drain", "Give both in m")
        check.require(
            (s >= 1) & (s <= n),
            "smear_diameter",
            "does not lie between the diameters of drain and cell",
            "Give all three in m",
        )
        check.require(
            self.smear_diameter is not None or bool(np.all(ratio == 1)),
            "smear_ratio",
            "has no smear zone to act on",
            "Give smear_diameter too",
        )

    @property
    def ratios(self) -> tuple[Floats, Floats, Floats]:
        """n = de/dw, s = ds/dw and kh/ks."""
        diameter = check.positive("diameter", self.diameter)
        smear = diameter if self.smear_diameter is None else self.smear_diameter
        return (
            check.positive("influence_diameter", self.influence_diameter) / diameter,
            check.positive("smear_diameter", smear) / diameter,
            check.positive("smear_ratio", self.smear_ratio),
        )

    def mu(
        self,
        *,
        kh: ArrayLike | None = None,
        drainage_length: ArrayLike | None = None,
        depth: ArrayLike | None = None,
        shortened: bool = False,
    ) -> Floats:
        """Hansbo's mu: the smear factor plus the well resistance at `depth`, or else its mean."""
        smear = (short_smear_factor if shortened else smear_factor)(*self.ratios)
        return smear + resistance(self.discharge_capacity, kh, drainage_length, depth)


def resistance(
    discharge_capacity: ArrayLike,
    kh: ArrayLike | None,
    drainage_length: ArrayLike | None,
    depth: ArrayLike | None = None,
) -> Floats:
    """`well_resistance`, where kh and l may be left out if the capacity is unlimited."""
    if kh is not None and drainage_length is not None:
        return well_resistance(kh, discharge_capacity, drainage_length, depth)
    capacity = check.positive_or_unlimited("discharge_capacity", discharge_capacity)
    check.require(
        np.isinf(capacity),
        "kh" if kh is None else "drainage_length",
        "is missing, and the drain has a limited discharge capacity",
        "Give both kh and drainage_length",
    )
    along = 0.0 if depth is None else check.non_negative("depth", depth)
    return np.zeros_like(capacity + along)


def require_single(drain: Drain) -> None:
    """For the solutions that take one drain at a time."""
    for name, value in vars(drain).items():
        if value is not None:
            check.single(name, np.asarray(value, dtype=float))
