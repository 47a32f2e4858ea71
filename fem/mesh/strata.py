"""The layers of the ground as curves, and the faces through which they drain."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats, Ints
from fem.mesh.curves import ROUNDING, level
from fem.model import Model

CONTRAST = 30  # a layer this many times more permeable drains its neighbour as sand would
MERGING = 1e-4  # lines closer than this share of the ground's depth become one


@dataclass(frozen=True)
class Strata:
    """Layer i lies between lines i and i + 1, which coincide where it is absent."""

    lines: tuple[Floats, ...]
    materials: tuple[str, ...]
    permeability: tuple[float, ...]  # vertical; infinite for a drained layer

    @classmethod
    def of(cls, model: Model) -> "Strata":
        ground = model.ground
        lines = [np.array(line) for line in (ground.surface_line(), *ground.layer_bottoms())]
        names = tuple(layer.material for layer in ground.layers)
        soils = [model.materials[name] for name in names]
        kv = tuple(np.inf if soil.drained_as_ground else soil.kv or 0.0 for soil in soils)
        return cls(tuple(lines), names, kv)

    def column(self, x: float, span: tuple[float, float]) -> "Strata":
        """The layers that are present at x, continued level over a span."""
        levels = np.array([level(line, x) for line in self.lines])
        present = np.flatnonzero(-np.diff(levels) > ROUNDING)
        return Strata(
            tuple(np.column_stack([span, (y, y)]) for y in levels[[0, *(present + 1)]]),
            tuple(self.materials[index] for index in present),
            tuple(self.permeability[index] for index in present),
        )

    @property
    def surface(self) -> Floats:
        return self.lines[0]

    @property
    def span(self) -> tuple[float, float]:
        return self.surface[0, 0], self.surface[-1, 0]

    @property
    def depth(self) -> float:
        """The greatest thickness of the ground."""
        return self.thickness(range(len(self.materials)))

    @property
    def is_level(self) -> bool:
        return all(np.ptp(line[:, 1]) <= ROUNDING for line in self.lines)

    def thickness(self, layers: range) -> float:
        """The greatest joint thickness of successive layers."""
        upper, lower = self.lines[layers.start], self.lines[layers.stop]
        x = np.concatenate([upper[:, 0], lower[:, 0]])
        return float((level(upper, x) - level(lower, x)).max())

    def layer_at(self, points: Floats) -> Ints:
        """The layer at points (n, 2): -1 above the ground, the number of layers below it."""
        x, y = points.T
        lines_above: Ints = np.sum([level(line, x) > y for line in self.lines], axis=0)
        return lines_above - 1


@dataclass(frozen=True)
class Face:
    """A boundary beside which the pressure changes steeply."""

    line: int  # index into Strata.lines
    inward: int  # 1 if the clay lies below it, -1 if above
    clay: range  # the layers that drain through it
    source: int | None  # the permeable layer behind it; None for the surface and the base


def drained_faces(model: Model, strata: Strata) -> Iterator[Face]:
    """The surface, the base and the faces of permeable layers, where clay drains through them."""
    count = len(strata.materials)
    suction = any(stage.vacuum for stage in model.stages)
    outlets: list[tuple[int, int, int | None]] = []
    if model.ground.top == "drained" or model.drains or suction:
        outlets.append((0, 1, None))
    if model.ground.base == "drained":
        outlets.append((count, -1, None))
    for layer in range(count):
        outlets += [(layer, -1, layer), (layer + 1, 1, layer)]

    for line, inward, source in outlets:
        limit = np.inf if source is None else strata.permeability[source] / CONTRAST
        tight = (np.array(strata.permeability) < limit).tolist()
        beyond = list(range(line, count) if inward > 0 else reversed(range(line)))
        # A layer that pinches out lets the face touch the next one.
        while beyond and not tight[beyond[0]] and _pinches_out(strata, beyond[0]):
            beyond.pop(0)
        if clay := list(itertools.takewhile(tight.__getitem__, beyond)):
            yield Face(line, inward, range(min(clay), max(clay) + 1), source)


def _pinches_out(strata: Strata, layer: int) -> bool:
    upper, lower = strata.lines[layer : layer + 2]
    x = np.concatenate([upper[:, 0], lower[:, 0]])
    return bool((level(upper, x) - level(lower, x)).min() <= ROUNDING)
