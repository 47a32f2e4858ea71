"""The ground along a vertical line, as a borehole would find it."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from fem.analysis.solution import Solution
from fem.arrays import Floats, Ints
from fem.elements.triangle import STRESS_POINTS, shape_functions
from fem.materials import Material, build_material
from fem.mesh import Mesh
from fem.model import MaterialSpec
from fem.model.polyline import height_at

_TO_CORNERS = np.linalg.inv(STRESS_POINTS)
_NUDGE = 1e-9  # of the mesh's width; keeps the line off the sides of triangles


class Vertical:
    """The k triangles of ground that a vertical line cuts, from the top down.

    Values come as (k, 3): at the top, middle and bottom of each cut.
    """

    def __init__(self, mesh: Mesh, x: float) -> None:
        ground = np.flatnonzero(mesh.lift == 0)
        xs = mesh.points[mesh.triangles[ground, :3], 0]
        nudge = _NUDGE * np.ptp(xs)
        self.x = float(np.clip(x, xs.min(), xs.max()))
        offsets = xs - min(self.x + nudge, xs.max() - nudge)
        cut = (offsets < 0).any(axis=1) & (offsets >= 0).any(axis=1)
        triangles, ends = ground[cut], _crossings(offsets[cut])

        nodes = mesh.triangles[triangles]
        y = np.einsum("kea,ka->ke", shape_functions(ends), mesh.points[nodes, 1])
        ends = np.where((y[:, 0] < y[:, 1])[:, None, None], ends[:, ::-1], ends)
        order = np.argsort(-y.mean(axis=1))
        order = order[np.ptp(y[order], axis=1) > 1e-6 * np.ptp(y)]  # not those touched at a corner

        self.triangles: Ints = triangles[order]
        self._nodes = nodes[order]
        self._area = np.stack([ends[order, 0], ends[order].mean(axis=1), ends[order, 1]], axis=1)
        self.y = self.of_nodes(mesh.points[:, 1])
        self.depth: Floats = self.y[0, 0] - self.y

    def of_nodes(self, values: Floats) -> Floats:
        """A quadratic field, from its values (n,) at the mesh's nodes."""
        return np.asarray(np.einsum("kpa,ka->kp", shape_functions(self._area), values[self._nodes]))

    def of_corners(self, values: Floats) -> Floats:
        """A linear field, from its values (M, 3) at each triangle's corners."""
        return np.asarray(np.einsum("kpa,ka->kp", self._area, values[self.triangles]))

    def of_stress_points(self, values: Floats) -> Floats:
        """A linear field, from its values (M, 3) at the stress points."""
        return self.of_corners(values @ _TO_CORNERS.T)


def _crossings(offsets: Floats) -> Floats:
    """Area coordinates (k, 2, 3) where a line crosses triangles whose corners lie (k, 3) off it."""
    triangle, side = np.nonzero((offsets < 0) != (np.roll(offsets, -1, axis=1) < 0))
    start, end = offsets[triangle, side], offsets[triangle, (side + 1) % 3]
    share = (start / (start - end))[:, None]
    area = (1 - share) * np.eye(3)[side] + share * np.eye(3)[(side + 1) % 3]
    return np.asarray(area.reshape(-1, 2, 3))


@dataclass(frozen=True)
class Stratum:
    """One layer on a vertical line."""

    name: str  # of its material
    label: str  # the name, with the line's place if that is not the one asked for
    spec: MaterialSpec
    material: Material
    depths: Floats  # (j,) m below the original ground, from its top to its bottom
    stresses: Floats  # (j,) initial vertical effective stress there, kPa

    @property
    def top(self) -> float:
        return float(self.depths[0])

    @property
    def bottom(self) -> float:
        return float(self.depths[-1])

    @property
    def thickness(self) -> float:
        return self.bottom - self.top

    def slice_stresses(self, count: int) -> Floats:
        """The initial stress (count,) at the middles of equal slices."""
        middles = self.top + self.thickness * (np.arange(count) + 0.5) / count
        return np.asarray(np.maximum(np.interp(middles, self.depths, self.stresses), 0.0))


def strata_on(solution: Solution, vertical: Vertical, place: str = "") -> list[Stratum]:
    """The layers on a vertical, from the top down."""
    model, mesh = solution.model, solution.mesh
    x = model.ground.centre if model.is_unit_cell else vertical.x
    bottoms = np.array([height_at(line, x) for line in model.ground.layer_bottoms()])
    layer = (vertical.y[:, 1, None] < bottoms).sum(axis=1)
    keys = list(zip(mesh.material[vertical.triangles], layer, strict=True))
    stresses = vertical.of_stress_points(solution.initial.stress[..., 1])
    strata = []
    for (index, _), group in groupby(range(len(keys)), keys.__getitem__):
        cuts, name = list(group), mesh.material_names[index]
        spec = model.materials[name]
        material = build_material(spec, model.analysis.large_strain)
        profile = vertical.depth[cuts].ravel(), stresses[cuts].ravel()
        strata.append(Stratum(name, name + place, spec, material, *profile))
    return strata


def representative_strata(solution: Solution) -> list[Stratum]:
    """The layers on the centre line, then each other soil of the ground near its own middle."""
    mesh = solution.mesh
    strata = strata_on(solution, Vertical(mesh, mesh.centre_line))
    for index in np.unique(mesh.material[mesh.lift == 0]):
        name = mesh.material_names[index]
        if all(stratum.name != name for stratum in strata):
            own = mesh.triangles[(mesh.material == index) & (mesh.lift == 0), :3]
            x = float(np.sort(mesh.points[own, 0].mean(axis=1))[len(own) // 2])
            there = strata_on(solution, Vertical(mesh, x), f" (at x = {x:.3g} m)")
            strata += [stratum for stratum in there if stratum.name == name]
    return strata
