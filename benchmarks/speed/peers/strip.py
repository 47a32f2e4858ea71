"""What the three drivers share: the strip problem of tests/models, in m, kPa and days.

A driver runs in the other solvers' environment, and works in the current folder:
`python DRIVER NX NY`. If it reaches the last day it writes answer.json.
"""

import argparse
import json
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

WIDTH, DEPTH = 40.0, 20.0  # the strip covers a quarter of the width
YOUNG, POISSON = 5000.0, 0.3
PERMEABILITY, WATER_UNIT_WEIGHT = 1e-3, 9.81
POROSITY = 0.6  # asked for, but of no effect with incompressible water
SURCHARGE = 50.0  # on the plastic soils, and their isotropic initial stress
RAMP_END, LAST_DAY = 10.0, 1000.0
RAMP_STEP, REST_STEP = 1.0, 10.0
STEPS_UNTIL = {10: 10, 100: 19, 1000: 109}  # for each day that is compared


@dataclass(frozen=True)
class Grid:
    """Rectangles with nine nodes each, numbered from 0 up each column, for a narrow band."""

    nx: int
    ny: int

    @classmethod
    def from_arguments(cls) -> "Grid":
        parser = argparse.ArgumentParser()
        parser.add_argument("nx", type=int)
        parser.add_argument("ny", type=int)
        grid = cls(**vars(parser.parse_args()))
        if any(count < 4 or count % 4 for count in (grid.nx, grid.ny)):
            parser.error("use multiples of 4, to get corners at the strip's edge and at 5 m depth")
        return grid

    @property
    def column_length(self) -> int:
        return 2 * self.ny + 1

    @property
    def nodes(self) -> range:
        return range(self.column_length * (2 * self.nx + 1))

    @property
    def edges(self) -> dict[str, range]:
        """Nodes in anticlockwise order around the soil."""
        nodes, length = self.nodes, self.column_length
        return {
            "base": nodes[::length],
            "right": nodes[-length:],
            "top": nodes[::-length],
            "strip": nodes[::-length][-self.nx // 2 - 1 :],
            "left": nodes[:length][::-1],
        }

    @property
    def plate(self) -> int:
        return self.edges["left"][0]

    @property
    def piezometer(self) -> int:
        return self.edges["left"][self.ny // 2]

    def position(self, node: int) -> tuple[float, float]:
        column, row = divmod(node, self.column_length)
        return WIDTH * column / (2 * self.nx), DEPTH * (row / (2 * self.ny) - 1)

    def is_corner(self, node: int) -> bool:
        return not any(index % 2 for index in divmod(node, self.column_length))

    def quadrilaterals(self) -> list[list[int]]:
        """Corners anticlockwise from the lower left, then the middles of the sides, the centre."""
        east = self.column_length
        offsets = -east - 1, east - 1, east + 1, -east + 1, -1, east, 1, -east, 0
        centres = (i * east + j for i in range(1, 2 * self.nx, 2) for j in range(1, east, 2))
        return [[centre + offset for offset in offsets] for centre in centres]

    def triangles(self) -> list[list[int]]:
        """The rectangles, cut from lower left to upper right."""
        triangles = []
        for sw, se, ne, nw, south, east, north, west, centre in self.quadrilaterals():
            triangles += [sw, se, ne, south, east, centre], [sw, ne, nw, centre, north, west]
        return triangles


def segments(nodes: range) -> list[tuple[int, int, int]]:
    """The three-node lines along an edge: both ends, then the middle."""
    return list(zip(nodes[:-1:2], nodes[2::2], nodes[1::2], strict=True))


def write_answer(package: str, readings: list[tuple[float, float]], **more: float) -> None:
    """`readings` are the settlement and the excess pressure on each day that is compared."""
    if len(readings) != len(STEPS_UNTIL):
        raise SystemExit(f"{package} did not reach the last day")
    settlement, pressure = zip(*readings, strict=True)
    answer = {"time": list(STEPS_UNTIL), "settlement": settlement, "pressure": pressure}
    Path("answer.json").write_text(json.dumps({"version": version(package), **answer, **more}))
