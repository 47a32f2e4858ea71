"""Elastic unit cells, each described once and solved by finite elements and by `fem.analytical`."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import Any, Literal, NamedTuple, Self

import numpy as np

import fem
from benchmarks.harness import solve
from fem import analytical as an
from fem.arrays import Floats

YEAR = 365  # days
M_PER_S = 86400  # m/day
POISSON = 0.3
LOAD = 40  # kPa
OEDOMETER_OVER_YOUNG = (1 - POISSON) / ((1 + POISSON) * (1 - 2 * POISSON))


class Curve(NamedTuple):
    """A value at every step."""

    time: Floats
    value: Floats

    def at(self, time: Any) -> Floats:
        return np.asarray(np.interp(time, self.time, self.value))


def monitored(model: fem.Model, name: str) -> Curve:
    """Solve a model, and give one monitor from the end of any sudden load on day 0."""
    history = solve(model).history
    first = np.flatnonzero(history["time"] == 0)[-1]
    return Curve(history["time"][first:], history[name][first:])


def drains_table(drain: an.Drain, depth: float, method: str) -> dict[str, Any]:
    """The [[drains]] table of a drain."""
    given = {key: value for key, value in asdict(drain).items() if value not in (None, math.inf)}
    return {**given, "depth": depth, "method": method}


@dataclass(frozen=True)
class Cell:
    """Linear layers around one drain, loaded suddenly. The last of `times` ends the run."""

    layers: tuple[an.Layer, ...]
    drain: an.Drain
    times: tuple[float, ...]
    drain_depth: float | None = None
    base: Literal["closed", "drained"] = "closed"

    @property
    def depth(self) -> float:
        return self.drain_depth or sum(layer.thickness for layer in self.layers)

    @property
    def final_settlement(self) -> float:
        return LOAD * sum(layer.mv * layer.thickness for layer in self.layers)

    def with_drain(self, **changes: float) -> Self:
        return replace(self, drain=replace(self.drain, **changes))

    def model(self, method: str = "interface", mode: str = "axisymmetric") -> fem.Model:
        named = {f"layer-{index}": layer for index, layer in enumerate(self.layers)}
        layers = [{"material": name, "thickness": it.thickness} for name, it in named.items()]
        return fem.Model(
            analysis={"mode": mode, "geometry": "unit-cell"},
            ground={"layers": layers, "base": self.base},
            materials={name: _material(layer) for name, layer in named.items()},
            drains=[drains_table(self.drain, self.depth, method)],
            stages=[
                {"name": "load", "duration": 0, "surcharge": LOAD},
                {"name": "consolidate", "duration": self.times[-1]},
            ],
            monitors=[{"name": "settlement", "quantity": "mean_settlement"}],
            output={"times": self.times},
        )

    def degree(self, method: str = "interface", mode: str = "axisymmetric") -> Curve:
        """U by finite elements. By default that is radial flow with the smear zone meshed."""
        return _degree(self, method, mode)

    def rigorous(self, time: Any) -> Floats:
        """U by the rigorous solution for radial flow."""
        return an.cell_degree(time, self.layers, self.drain, drain_depth=self.depth, base=self.base)

    def formulas(self, time: Any) -> dict[str, Floats]:
        """U by the design formulas for radial flow alone, in the top layer's soil."""
        soil = self.layers[0]
        assert soil.kh is not None
        given = {"ch": soil.kh / (soil.mv * 9.81), "kh": soil.kh, "drainage_length": self.depth}
        return {
            "Hansbo": an.hansbo_degree(time, self.drain, shortened=True, **given),
            "Onoue": an.onoue_degree(time, self.drain, **given),
            "Zeng-Xie": an.zeng_xie_degree(time, self.drain, **given),
        }


@cache  # cases share runs
def _degree(cell: Cell, method: str, mode: str) -> Curve:
    time, settlement = monitored(cell.model(method, mode), "settlement")
    return Curve(time, settlement / cell.final_settlement)


def _material(layer: an.Layer) -> dict[str, Any]:
    return {
        "model": "linear-elastic",
        "unit_weight": 14.5,
        "young": 1 / (layer.mv * OEDOMETER_OVER_YOUNG),
        "poisson": POISSON,
        "kh": layer.kh,
        "kv": layer.kv,
        "smear_ratio": layer.smear_ratio,
    }


def degree_axes(axes: Any, title: str, days: tuple[float, float]) -> Any:
    """Axes for U, downward, against log time."""
    axes.set(title=title, xscale="log", xlim=days, ylim=(1, 0), xlabel="Time (days)", ylabel="U")
    return axes
