"""The paths of water: through the soil, into drains and along them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from fem.analysis.domain import Domain
from fem.analytical.drain_factors import lin_equivalent_permeability
from fem.arrays import Bools, Floats, Ints
from fem.drains import matching
from fem.drains.layout import SAME_WALL, DrainLayout
from fem.elements import drain
from fem.elements.triangle import Triangles
from fem.errors import Fault, InputError
from fem.mesh import connected_parts, side_owners
from fem.solver.problem import Conduit

# A resistance this many times smaller than the soil's stands for none.
_NEGLIGIBLE = 1e5


class DrainZone:
    """One [[drains]] table on the mesh. Its unknowns are drain pressures above hydrostatic."""

    def __init__(self, domain: Domain, index: int, layout: DrainLayout, first_dof: int) -> None:
        self.domain, self.index, self.spec = domain, index, domain.model.drains[index]
        self.half_width, self.extent = layout.half_width, layout.extent
        mesh = domain.mesh
        # A face is one side of a wall, with the triangle that drains through it.
        self.faces, self.owners = np.zeros((0, 2), dtype=int), np.zeros(0, dtype=int)
        if self.spec.has_walls:
            self._find_faces(mesh.walls[index])
            if domain.model.mesh.file:
                self._measure_walls()
        self.triangles = np.flatnonzero(self._covered())
        self.nodes: Ints = np.unique(
            mesh.triangles[self.triangles, :3] if self.spec.method == "smeared" else self.faces
        )
        self.dof: Ints = np.full(len(mesh.points), -1)
        self.dof[self.nodes] = first_dof + np.arange(len(self.nodes))
        self._kh = domain.each(lambda spec: spec.kh)
        self._smear_ratio = domain.each(lambda spec: spec.smear_ratio or self.spec.smear_ratio)

    def _covered(self) -> Bools:
        domain = self.domain
        covered = domain.coupled & (domain.depth(domain.centroids) < self.spec.depth)
        if domain.model.is_unit_cell:
            return covered
        x = domain.centroids[:, 0]
        return covered & (x > self.extent[0]) & (x < self.extent[1])

    def _find_faces(self, wall: Ints) -> None:
        owners = side_owners(self.domain.mesh.triangles, wall).ravel()
        draining = (owners >= 0) & self.domain.coupled[owners]
        self.faces, self.owners = np.repeat(wall[:, :2], 2, axis=0)[draining], owners[draining]

    def _measure_walls(self) -> None:
        """Take B and the extent from the lines that the user drew."""
        domain = self.domain
        ends = domain.mesh.points[domain.mesh.walls[self.index][:, :2]]
        tolerance = SAME_WALL * self.half_width
        xs = domain.mesh.wall_positions(self.index, tolerance)
        gaps, tip = np.diff(xs), domain.depth(ends.reshape(-1, 2)).max()
        if np.ptp(ends[..., 0], axis=1).max() > tolerance or (
            gaps.size and np.ptp(gaps) > tolerance
        ):
            cause = f"the lines of drains.{self.index} are not vertical and equally spaced"
            raise InputError(
                Fault("mesh.drains", cause, "Redraw them, or make a zone of each spacing")
            )
        if abs(tip - self.spec.depth) > 0.01 * self.spec.depth:
            cause = f"is {self.spec.depth:g} m, but its lines in the mesh reach {tip:.4g} m"
            raise InputError(Fault(f"drains.{self.index}.depth", cause, "Make the two agree"))
        if gaps.size:
            self.half_width = float(gaps.mean()) / 2
        self.extent = (xs[0] - self.half_width, xs[-1] + self.half_width)

    @property
    def has_open_walls(self) -> bool:
        """Whether the soil's pressure at the wall is the drain's."""
        radial = self.domain.model.is_axisymmetric
        return self.spec.method == "lin" or (self.spec.method == "interface" and radial)

    def horizontal_permeability(self) -> Floats:
        """kh of the zone's triangles once the drains are in."""
        spec, triangles = self.spec, self.triangles
        kh, ratio = self._kh[triangles], self._smear_ratio[triangles]
        if not self.has_open_walls:
            return kh
        if not self.domain.model.is_axisymmetric:
            return matching.plane_permeability(spec, kh, ratio, self.half_width)
        if spec.method == "lin":
            return lin_equivalent_permeability(kh, *matching.ratios(spec), ratio)
        return np.where(self.domain.centroids[triangles, 0] < spec.ds / 2, kh / ratio, kh)

    def conduits(self, drained_nodes: Bools) -> Iterator[Conduit]:
        """Flow into and along the drains. `drained_nodes` (n,) lie on drained boundaries."""
        if not self.triangles.size:
            return
        if self.spec.has_walls:
            yield from self._walls()
        elif self.spec.method == "smeared":
            yield from self._smeared()
        else:
            yield self._equivalent(drained_nodes)

    @property
    def _capacity(self) -> float:
        """qw, m3/day."""
        unlimited = _NEGLIGIBLE * self._kh[self.triangles].max() * self.spec.depth**2
        return self.spec.discharge_capacity or float(unlimited)

    def _exchange(
        self, nodes: Ints, owners: Ints, conductance: Callable[[Floats], Floats]
    ) -> Conduit:
        departure = self.domain.water.departure(self.domain.mesh.points[nodes, 1])
        dofs = np.hstack([self.domain.pressure_dof[nodes], self.dof[nodes]])
        return Conduit(dofs, conductance, owners, np.hstack([departure, np.zeros_like(departure)]))

    def _walls(self) -> Iterator[Conduit]:
        spec, faces, kh = self.spec, self.faces, self._kh[self.owners]
        if self.domain.model.is_axisymmetric:
            transmissivity, leakance = self._capacity / (2 * np.pi), _NEGLIGIBLE * kh
        else:
            transmissivity = self._capacity * self.half_width / matching.served_area(spec)
            ratio = self._smear_ratio[self.owners]
            if spec.method == "lin":
                leakance = _NEGLIGIBLE * kh / self.half_width
            else:
                leakance = matching.wall_leakance(spec, kh, ratio, self.half_width)
        water = self.domain.water.unit_weight
        along = np.full(len(faces), transmissivity / water)
        yield Conduit(self.dof[faces], lambda points: drain.line_conductance(points[faces], along))
        yield self._exchange(
            faces, self.owners, lambda points: drain.line_exchange(points[faces], leakance / water)
        )

    def _smeared(self) -> Iterator[Conduit]:
        triangles, water = self.triangles, self.domain.water.unit_weight
        corners = self.domain.mesh.triangles[triangles, :3]
        shape = partial(_shape, self.domain, triangles)
        along = np.tile([0, self._capacity / matching.served_area(self.spec)], (len(triangles), 1))
        leakance = self._kh[triangles] / matching.resistance(
            self.spec, self._smear_ratio[triangles]
        )
        yield Conduit(self.dof[corners], lambda points: shape(points).conductance(along / water))
        yield self._exchange(
            corners,
            triangles,
            lambda points: drain.smeared_exchange(shape(points), leakance / water),
        )

    def _equivalent(self, drained_nodes: Bools) -> Conduit:
        domain, triangles = self.domain, self.triangles
        corners = domain.mesh.triangles[triangles, :3]
        added = matching.added_vertical_permeability(
            self.spec,
            self._kh[triangles],
            self._smear_ratio[triangles],
            self._drainage_lengths(drained_nodes),
        )
        conductivity = np.column_stack([0 * added, added]) / domain.water.unit_weight
        initial_volumes = domain.geometry.volumes[triangles].sum(axis=1)

        def conductance(points: Floats) -> Floats:
            # Chai's kv goes with the square of the drain's length, which large strain shortens.
            shape = _shape(domain, triangles, points)
            shortening = shape.volumes.sum(axis=1) / initial_volumes
            return shape.conductance(conductivity * shortening[:, None] ** 2)

        departure = domain.water.departure(domain.mesh.points[corners, 1])
        return Conduit(domain.pressure_dof[corners], conductance, triangles, departure)

    def _drainage_lengths(self, drained_nodes: Bools) -> Floats:
        """For each triangle, the drain's length between drained layers; half if both ends open."""
        domain = self.domain
        corners = domain.mesh.triangles[self.triangles, :3]
        stretch = connected_parts(corners, len(domain.mesh.points))[corners[:, 0]]
        areas = Triangles(domain.geometry.nodes[self.triangles], False).volumes.sum(axis=1)
        lengths = np.empty(len(corners))
        for label in np.unique(stretch):
            within = stretch == label
            nodes = np.unique(corners[within])
            points = domain.mesh.points[nodes]
            depth = domain.depth(points)
            lower = depth[drained_nodes[nodes]] > (depth.min() + depth.max()) / 2
            open_ends = np.unique(lower).size
            if lower.all():
                cause = "equivalent-kv has no drain heads, so the surface must be drained"
                remedy = 'Set ground.top = "drained", or use method "smeared"'
                raise InputError(Fault(f"drains.{self.index}.method", cause, remedy))
            lengths[within] = areas[within].sum() / np.ptp(points[:, 0]) / open_ends
        return lengths


def drain_zones(domain: Domain) -> list[DrainZone]:
    """The zones that take part, with their unknowns numbered after the soil's."""
    zones, first_dof = [], domain.soil_unknowns
    for index, layout in enumerate(domain.layouts):
        if layout is not None:
            zones.append(DrainZone(domain, index, layout, first_dof))
            first_dof += len(zones[-1].nodes)
    return zones


def conduits(domain: Domain, installed: Sequence[DrainZone], drained: Bools) -> tuple[Conduit, ...]:
    """Darcy flow in the coupled soil, and the flow of the installed drains."""
    permeability = np.column_stack([domain.each(lambda s: s.kh), domain.each(lambda s: s.kv)])
    for zone in installed:
        permeability[zone.triangles, 0] = zone.horizontal_permeability()
    coupled = np.flatnonzero(domain.coupled)
    conductivity = permeability[coupled] / domain.water.unit_weight
    soil = Conduit(
        domain.pressure_dofs[coupled],
        lambda points: _shape(domain, coupled, points).conductance(conductivity),
        coupled,
    )
    return (soil, *(conduit for zone in installed for conduit in zone.conduits(drained)))


def _shape(domain: Domain, triangles: Ints, points: Floats) -> Triangles:
    return Triangles(points[domain.mesh.triangles[triangles]], domain.model.is_axisymmetric)
