"""Supports, drained boundaries and suction: which unknowns are fixed, and at what."""

from collections.abc import Sequence

import numpy as np

from fem.analysis.domain import Domain
from fem.analysis.flow import DrainZone
from fem.arrays import Bools, Floats
from fem.errors import Fault, InputError
from fem.mesh import connected_parts
from fem.model import Boundary


class Constraints:
    """The boundary conditions of a domain with N unknowns. NaN marks a value that is not fixed."""

    def __init__(self, domain: Domain, zones: Sequence[DrainZone]) -> None:
        self.domain, self.zones = domain, zones
        self.size = domain.soil_unknowns + sum(len(zone.nodes) for zone in zones)
        mesh = domain.mesh
        drained_corners = mesh.triangles[domain.is_ground & ~domain.coupled, :3]
        self._in_drained_layer = self._mask(drained_corners)
        # Drain heads open into the surface, and into any drained layer that reaches it.
        region = connected_parts(drained_corners, len(mesh.points))
        self._at_heads = np.isin(region, region[mesh.surface])
        self.drained_nodes = np.isfinite(self._soil_pressures(0, 0.0, undrained=False))
        self._check_supports()

    def _check_supports(self) -> None:
        """Refuse supports that leave the ground free to slide or turn."""
        domain = self.domain
        nodes = np.unique(domain.mesh.triangles[domain.is_ground])
        x, y = (domain.mesh.points[nodes] - domain.mesh.points[nodes].mean(axis=0)).T
        one = np.full_like(x, domain.thickness)
        motions = np.array([[0 * x, one], [one, 0 * x], [-y, x]]).transpose(2, 1, 0)
        held = motions[np.isfinite(self._displacements(0)[nodes])]
        if domain.model.is_axisymmetric:
            held = held[:, :1]  # a ring can only move along the axis
        if not held.size or np.linalg.matrix_rank(held, 1e-6 * domain.thickness) < held.shape[1]:
            remedy = "Fix ux and uy on the base, or remove all ux and uy for the default supports"
            raise InputError(Fault("mesh.boundaries", "leave the ground free to move", remedy))

    def fixed_values(
        self, stages_done: int, vacuum: float, installed: Sequence[DrainZone], undrained: bool
    ) -> Floats:
        """The value (N,) of every fixed unknown after some stages, under a suction in kPa.

        No water moves in an undrained stage, so drained boundaries hold no pressure then.
        """
        domain = self.domain
        values = np.full(self.size, np.nan)
        values[: domain.no_pressure] = self._displacements(stages_done).ravel()
        values[domain.no_pressure] = 0
        soil = self._soil_pressures(stages_done, vacuum, undrained)
        values[domain.pressure_dof[domain.pressure_nodes]] = soil[domain.pressure_nodes]
        drains = soil + domain.water.departure(domain.mesh.points[:, 1])
        drains[self._at_heads] = -vacuum * self._under_vacuum[self._at_heads]
        for zone in installed:
            values[zone.dof[zone.nodes]] = drains[zone.nodes]
        return values

    def _mask(self, nodes: np.ndarray) -> Bools:
        mask = np.zeros(len(self.domain.mesh.points), dtype=bool)
        mask[nodes] = True
        return mask

    @property
    def _under_vacuum(self) -> Bools:
        model, x = self.domain.model, self.domain.mesh.points[:, 0]
        extent = model.vacuum_extent()
        if model.is_unit_cell or extent is None:
            return np.full(len(x), model.covers_centre(extent))
        slack = 1e-4 * self.domain.thickness  # the mesher merges lines that are closer
        return (x >= extent[0] - slack) & (x <= extent[1] + slack)

    def _reached(self, boundary: Boundary, stages_done: int) -> bool:
        names = [stage.name for stage in self.domain.model.stages]
        return stages_done > (names.index(boundary.stage) if boundary.stage else 0)

    def _displacements(self, stages_done: int) -> Floats:
        model, mesh = self.domain.model, self.domain.mesh
        values = np.full(mesh.points.shape, np.nan)
        for boundary in model.mesh.boundaries:
            for axis, value in enumerate((boundary.ux, boundary.uy)):
                if value is not None:
                    reached = self._reached(boundary, stages_done)
                    values[mesh.groups[boundary.group], axis] = value * reached
        if np.isnan(values).all():
            values[mesh.sides, 0] = 0
            values[mesh.base] = 0
        if model.is_unit_cell and not (mesh.walls or model.mesh.grid):
            values[:, 0] = 0  # a plain column
        if model.is_axisymmetric:
            values[np.abs(mesh.points[:, 0]) < 1e-9 * self.domain.thickness, 0] = 0
        return values

    def _soil_pressures(self, stages_done: int, vacuum: float, undrained: bool) -> Floats:
        """The fixed excess pressure (n,) at each node."""
        model, mesh = self.domain.model, self.domain.mesh
        values = np.where(self._in_drained_layer, 0.0, np.nan)
        given = [b for b in model.mesh.boundaries if b.excess_pressure is not None]
        if not undrained:
            for boundary in given:
                reached = self._reached(boundary, stages_done)
                values[mesh.groups[boundary.group]] = (boundary.excess_pressure or 0.0) * reached
            for line, drainage in (mesh.surface, model.ground.top), (mesh.base, model.ground.base):
                if drainage == "drained" and not given:
                    values[line] = 0
        if model.vacuum.membrane:
            values[self._at_heads & self._under_vacuum] -= vacuum
        return values
