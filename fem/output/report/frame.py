"""Drawing a mesh: the size of its picture, and its triangles and lines as single artists."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from fem.analysis.solution import Solution
from fem.arrays import Floats, Ints
from fem.mesh import Mesh

PERIMETER = [0, 3, 1, 4, 2, 5]  # a triangle's six nodes in order around it
_FLATTEST, _TALLEST = 0.2, 1.25  # height over width of a picture


@dataclass(frozen=True)
class Frame:
    """The part of the plane that a picture shows, and the picture's height over its width."""

    x: tuple[float, float]
    y: tuple[float, float]
    aspect: float
    x_label: str
    y_label: str = "Level y (m)"

    @classmethod
    def around(cls, solution: Solution, points: Floats, aspect: float | None = None) -> Self:
        """To true scale where that is legible, unless an `aspect` is given."""
        (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
        aspect = aspect or float(np.clip((top - bottom) / (right - left), _FLATTEST, _TALLEST))
        label = "Radius (m)" if solution.model.is_axisymmetric else "x (m)"
        return cls((left, right), (bottom, top), aspect, label)

    @property
    def scale_note(self) -> str:
        stretch = self.aspect * (self.x[1] - self.x[0]) / (self.y[1] - self.y[0])
        if abs(stretch - 1) < 0.01:
            return "True scale."
        direction = "Heights" if stretch > 1 else "Widths"
        return f"{direction} are stretched {max(stretch, 1 / stretch):.3g} times."

    def apply(self, axes: Axes, *, y_labels: bool = True) -> None:
        axes.set(xlim=self.x, ylim=self.y, xlabel=self.x_label)
        axes.grid(False)
        axes.set_ylabel(self.y_label * y_labels)
        axes.tick_params(labelleft=y_labels)


def fill_polygons(axes: Axes, polygons: Floats, colour: Any) -> None:
    """Paint polygons (k, j, 2) as one path, so that no seams show between them."""
    if len(polygons):
        path = Path.make_compound_path_from_polys(polygons)
        axes.add_artist(PathPatch(path, facecolor=colour, lw=0, rasterized=True))


def strokes(segments: Floats) -> tuple[Floats, Floats]:
    """x and y of polylines (k, j, 2) as one line with gaps."""
    gaps = np.full((len(segments), 1, 2), np.nan)
    x, y = np.concatenate([segments, gaps], axis=1).reshape(-1, 2).T
    return x, y


def line_strokes(mesh: Mesh, line: Ints) -> tuple[Floats, Floats]:
    """x and y of a line (k, 3) of the mesh."""
    return strokes(mesh.points[line[:, [0, 2, 1]]])


def points_along(mesh: Mesh, line: Ints) -> Floats:
    """The nodes (j, 2) of a line that runs across the mesh, from left to right."""
    return np.asarray(mesh.points[nodes_along(mesh, line)])


def nodes_along(mesh: Mesh, line: Ints) -> Ints:
    nodes = np.unique(line)
    return nodes[np.argsort(mesh.points[nodes, 0], kind="stable")]


def level_of(mesh: Mesh, line: Ints, x: Floats | float) -> Floats:
    """y of a line that runs across the mesh."""
    along = points_along(mesh, line)
    return np.asarray(np.interp(x, along[:, 0], along[:, 1]))
