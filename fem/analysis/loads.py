"""Forces of fill, surcharge and strips, and the weight that soil loses as it sinks under water."""

from collections.abc import Callable

import numpy as np

from fem.analysis.domain import Domain
from fem.arrays import Floats, Ints
from fem.elements.loads import normal_areas, plan_areas, submerged_share
from fem.mesh import outer_sides, side_owners
from fem.model import Model, Targets
from fem.model.polyline import height_at
from fem.solver.assembly import scatter
from fem.solver.problem import FollowerLoad, displacement_dofs


def fill_pressure(model: Model, height: float, water_depth: Floats) -> tuple[Floats, Floats]:
    """The weight of the fill on the centre line (kPa) with water this deep over its base (k,).

    Also gives the derivative of the weight with respect to that depth.
    """
    pressure, slope = np.zeros_like(water_depth), np.zeros_like(water_depth)
    if model.embankment is None:
        return pressure, slope
    outline = model.embankment.top_line(model.ground)
    if not outline or not outline[0][0] <= model.ground.centre <= outline[-1][0]:
        return pressure, slope
    height, bottom = min(height, height_at(outline, model.ground.centre) - model.fill_datum), 0.0
    for fill, top in zip(model.embankment.fills, model.embankment.fill_tops, strict=True):
        spec, thickness = model.materials[fill.material], max(min(top, height) - bottom, 0.0)
        lost = spec.unit_weight - spec.resolved_saturated_unit_weight
        lost += model.analysis.water_unit_weight
        wet = water_depth - bottom
        pressure += spec.unit_weight * thickness - lost * np.clip(wet, 0, thickness)
        slope -= lost * ((wet >= 0) & (wet < thickness))
        bottom = top
    return pressure, slope


class Loads:
    """The loads that construction adds to the ground, as vectors of N unknowns."""

    def __init__(self, domain: Domain, size: int) -> None:
        self.domain, self.size = domain, size
        mesh = domain.mesh
        self._volumes = domain.geometry.nodal_volumes()
        self._wet = submerged_share(domain.geometry.nodes[:, :3, 1], domain.water.level)[0]
        self._surface_areas = plan_areas(mesh.points[mesh.surface], domain.model.is_axisymmetric)

    def forces(self, targets: Targets) -> Floats:
        """Nodal forces (N,) with the fill where it was designed to be."""
        domain = self.domain
        model, mesh = domain.model, domain.mesh
        if model.is_unit_cell:
            return -self.centre_pressure(targets) * self._vertical(
                mesh.surface, self._surface_areas
            )
        in_place = domain.in_place(targets.fill_height)
        weight = domain.dry_weight + self._wet * (domain.buoyant_weight - domain.dry_weight)
        weight *= in_place & ~domain.is_ground
        forces = -self._vertical(mesh.triangles, weight[:, None] * self._volumes)

        top = top_sides(mesh.points, mesh.triangles[in_place])
        strips = [(targets.surcharge, (-np.inf, np.inf))]
        strips += [(targets.loads[load.name], load.extent) for load in model.loads if load.extent]
        for pressure, extent in strips:
            areas = plan_areas(mesh.points[top], model.is_axisymmetric, extent)
            forces -= pressure * self._vertical(top, areas)
        for group, name in model.mesh.loads.items():
            forces += targets.loads[name] * self._normal(mesh.groups[group], in_place)
        return forces

    def centre_pressure(self, targets: Targets) -> float:
        """Fill, surcharge and strips on the centre line before any settlement, kPa."""
        model = self.domain.model
        depth = np.array([self.domain.water.level - model.fill_datum])
        strips = sum(targets.loads[s.name] for s in model.loads if model.covers_centre(s.extent))
        fill = float(fill_pressure(model, targets.fill_height, depth)[0][0])
        return fill + targets.surcharge + strips

    def buoyancy(self, before: Targets, after: Targets) -> tuple[Ints, FollowerLoad]:
        """What sinking adds to `forces` during a stage, and the unknowns (k, 6) it acts on.

        Grains and water are incompressible, so the buoyant weight of a piece of soil stays the
        same while it is compressed, and changes only as it crosses the water table.
        """
        domain = self.domain
        active = np.flatnonzero(domain.in_place(after.fill_height))
        nodes = domain.mesh.triangles[active]
        is_new = ~domain.in_place(before.fill_height)[active]
        uplift = (domain.dry_weight - domain.buoyant_weight)[active, None] * self._volumes[active]
        parts = [nodes]
        if domain.model.is_unit_cell:
            parts.append(np.tile(domain.mesh.surface, 2))
            on_surface = self._sinking_pressure(before.fill_height, after.fill_height)

        def load(positions: Floats, share: float) -> tuple[Floats, Floats]:
            wet, slopes = submerged_share(positions[nodes[:, :3], 1], domain.water.level)
            shares = uplift * np.where(is_new, share, 1.0)[:, None]
            forces = shares * (wet - self._wet[active])[:, None]
            derivatives = shares[:, :, None] * np.hstack([slopes, 0 * slopes])[:, None, :]
            if domain.model.is_unit_cell:
                force, slope = on_surface(positions, share)
                forces = np.vstack([forces, force])
                derivatives = np.vstack([derivatives, slope[:, :, None] * np.eye(6)])
            return forces, derivatives

        return 2 * np.vstack(parts) + 1, load

    def _sinking_pressure(
        self, first_height: float, last_height: float
    ) -> Callable[[Floats, float], tuple[Floats, Floats]]:
        """For a unit cell: the uplift (k, 6) on fill that is only a pressure, and its slope.

        Each side's three nodes stand twice, with half their area, to have a triangle's shape.
        """
        domain = self.domain
        nodes, areas = np.tile(domain.mesh.surface, 2), np.tile(self._surface_areas, 2) / 2
        at_first = domain.water.level - domain.mesh.points[nodes, 1]

        def uplift(positions: Floats, share: float) -> tuple[Floats, Floats]:
            depth = domain.water.level - positions[nodes, 1]
            lost, slope = np.zeros_like(depth), np.zeros_like(depth)
            for part, height in (1 - share, first_height), (share, last_height):
                (now, designed), slopes = fill_pressure(
                    domain.model, height, np.stack([depth, at_first])
                )
                lost += part * (designed - now)
                slope += part * slopes[0]
            return areas * lost, areas * slope

        return uplift

    def _vertical(self, nodes: Ints, amounts: Floats) -> Floats:
        return scatter(2 * nodes + 1, amounts, self.size)

    def _normal(self, line: Ints, in_place: np.ndarray) -> Floats:
        """Unit pressure onto a line: into the soil, or downward where soil is on both sides."""
        mesh = self.domain.mesh
        left, right = (side_owners(mesh.triangles[in_place], line) >= 0).T
        forces = normal_areas(mesh.points[line], self.domain.model.is_axisymmetric)
        sign = np.where(left & right, -np.sign(forces[:, 2, 1]), left.astype(float) - right)
        return scatter(displacement_dofs(line), sign[:, None, None] * forces, self.size)


def top_sides(points: Floats, triangles: Ints) -> Ints:
    """The outer sides (k, 3) that face upward."""
    sides = outer_sides(triangles)
    run = points[sides[:, 1]] - points[sides[:, 0]]
    return sides[run[:, 0] < -1e-9 * np.abs(run[:, 1])]
