"""Linear soil layers, and how a drain divides them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from fem.analytical import _checks as check
from fem.analytical.drain import Drain, require_single

WATER_UNIT_WEIGHT = 9.81  # kN/m3


@dataclass(frozen=True)
class Layer:
    """A uniform linear layer. Layers are listed from the top down."""

    _: KW_ONLY
    thickness: float  # m
    mv: float  # 1/kPa, the inverse of the oedometer modulus
    kv: float  # m/day; 0 for no vertical flow
    kh: float | None = None  # m/day; needed only with a drain
    smear_ratio: float | None = None  # kh/ks, where it differs from the drain's

    def __post_init__(self) -> None:
        check.single("kv", check.non_negative("kv", self.kv))
        check.positive_fields(self, "thickness", "mv", optional=("kh", "smear_ratio"))


@dataclass(frozen=True)
class Zone:
    """A layer, or the part of it above or below the tip, with the drain as that part sees it."""

    layer: Layer
    kh: float
    drain: Drain | None


def total_thickness(layers: Sequence[Layer]) -> float:
    check.require(len(layers) > 0, "layers", "is empty", "Give at least one layer")
    return sum(layer.thickness for layer in layers)


def split_at_tip(layers: Sequence[Layer], drain: Drain, drain_depth: float | None) -> list[Zone]:
    """The zones from the top down. Without `drain_depth` the drain reaches the base."""
    require_single(drain)
    total = remaining = total_thickness(layers)
    if drain_depth is not None:
        tip = check.positive("drain_depth", drain_depth)
        remaining = check.single("drain_depth", check.within("drain_depth", tip, total, "the soil"))
    zones = []
    for index, layer in enumerate(layers):
        check.require(layer.kh is not None, f"layers.{index}.kh", "is missing", "Give it in m/day")
        ratio = drain.smear_ratio if layer.smear_ratio is None else layer.smear_ratio
        above = float(np.clip(remaining, 0, layer.thickness))
        parts = (above, replace(drain, smear_ratio=ratio)), (layer.thickness - above, None)
        for thickness, its_drain in parts:
            if thickness > 1e-9 * layer.thickness:  # a tip on a boundary leaves only rounding
                zones.append(Zone(replace(layer, thickness=thickness), layer.kh or 0.0, its_drain))
        remaining -= layer.thickness
    return zones


def drainage_length(zones: Sequence[Zone], base_drained: bool) -> float:
    """The drain's length, or half of it where its tip opens into a drained base."""
    length = sum(zone.layer.thickness for zone in zones if zone.drain is not None)
    return length / 2 if base_drained and zones[-1].drain is not None else length
