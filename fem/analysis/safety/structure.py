"""The soil in place, its supports and its loads: all that decides collapse."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.analysis.construction import Construction
from fem.analysis.safety.strength import COMPONENTS, Strength, strength_of
from fem.arrays import Bools, Floats, Ints
from fem.elements.triangle import NORMAL, STRESS_POINTS, Triangles
from fem.solver.assembly import scatter
from fem.solver.problem import Loading


@dataclass(frozen=True)
class Structure:
    """m triangles with n = 3m stress points, and N velocities."""

    triangles: Ints  # (m,) their places in the mesh
    geometry: Triangles
    dofs: Ints  # (m, 12)
    free: Bools  # (N,)
    forces: Floats  # (N,) kN
    strength: Strength
    stress_scale: float  # kPa, about the largest stress

    @cached_property
    def _work(self) -> Floats:
        """(m, 12, 12): velocities to the work of unit p, z, h and xy at each point."""
        rows = self.geometry.strain_matrix.reshape(-1, 3, 4, 12)
        work: Floats = COMPONENTS @ rows * self.geometry.volumes[..., None, None]
        return work.reshape(-1, 12, 12)

    @cached_property
    def nodal_areas(self) -> Floats:
        """The area (N,) by which a nodal force is divided to be read as a stress."""
        return scatter(self.dofs, np.abs(self._work).sum(axis=1) / 3, len(self.free))

    def work(self, velocity: Floats) -> Floats:
        """The strain rates (4, n) of velocities (N,), times each point's volume."""
        return np.asarray(np.einsum("eij,ej->ei", self._work, velocity[self.dofs]).reshape(-1, 4).T)

    def balanced_by(self, stress: Floats) -> Floats:
        """The nodal forces (N,) that stresses (4, n) carry."""
        force = np.einsum("eij,ei->ej", self._work, stress.T.reshape(-1, 12))
        return scatter(self.dofs, force, len(self.free))

    def stiffness(self, moduli: Floats) -> Floats:
        """The matrices (m, 12, 12) for stresses that are moduli (n, 4, 4) times `work`."""
        stress = moduli.reshape(-1, 3, 4, 4) @ self._work.reshape(-1, 3, 4, 12)
        return self._work.transpose(0, 2, 1) @ stress.reshape(-1, 12, 12)


def structure_of(construction: Construction, loading: Loading) -> Structure:
    """The present soil and shape, under the loads of a loading's end."""
    system, state = construction.system, construction.state
    problem, geometry = system.problem, system.geometry(state.values)
    forces = loading.forces[1].copy()
    if loading.follower:
        uplift, _ = loading.follower(system.positions(state.values), 1.0)
        forces += scatter(problem.follower_dofs, uplift, system.size)
    # Drained soil keeps its pore pressure. Suction counts only if it is there now and stays.
    pressure = np.maximum(state.values, loading.values[1])[system.pressure_dofs] @ STRESS_POINTS.T
    water = geometry.force((pressure * ~system.coupled[:, None])[..., None] * NORMAL)
    forces -= scatter(system.displacement_dofs, water, system.size)
    scale = float(construction.vertical_stress.max()) + loading.stress_scale
    return Structure(
        triangles=system.active,
        geometry=geometry,
        dofs=system.displacement_dofs,
        free=problem.free[~system.is_pressure],
        forces=forces[~system.is_pressure],
        strength=strength_of(system, state, scale),
        stress_scale=scale,
    )
