"""What stays the same while the same bodies and drains are in place: indices, geometry, pattern."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fem.arrays import Floats, Ints
from fem.elements.triangle import STRESS_POINTS, Triangles
from fem.materials import State
from fem.solver.assembly import Pattern, scatter
from fem.solver.linear import LinearSolver
from fem.solver.problem import Conduit, Equilibrium, Problem, displacement_dofs


class System:
    """A problem's m triangles that are in place, body after body."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.size = len(problem.free)
        self.active = np.concatenate([body.triangles for body in problem.bodies])
        self.nodes = problem.triangles[self.active]
        self.displacement_dofs = displacement_dofs(self.nodes)
        self.pressure_dofs = problem.pressure_dofs[self.active]
        self.coupled = problem.coupled[self.active]
        self.is_pressure = np.arange(self.size) >= problem.points.size
        self.initial_geometry = Triangles(problem.points[self.nodes], problem.axisymmetric)
        self.linear = (
            all(body.material.linear for body in problem.bodies)
            and problem.permeability.constant
            and not problem.large_strain
        )
        self.iterations = 0
        self._elastic: tuple[Sequence[State], Floats] | None = None
        self._storage: tuple[Floats, Floats] | None = None
        self.linear_jacobian: tuple[float, sparse.csc_array] | None = None

        ends = np.cumsum([3 * len(body.triangles) for body in problem.bodies])
        self.body_points = [slice(a, b) for a, b in zip([0, *ends[:-1]], ends, strict=True)]
        self.place = np.full(len(problem.triangles), -1)
        self.place[self.active] = np.arange(len(self.active))

    @cached_property
    def pattern(self) -> Pattern:
        """Blocks: triangles, follower loads, conduits, and conduits against their soil's motion."""
        dofs = np.hstack([self.displacement_dofs, self.pressure_dofs])
        followers = self.problem.follower_dofs
        blocks = [(dofs, dofs), (followers, followers)]
        blocks += [(conduit.dofs, conduit.dofs) for conduit in self.problem.conduits]
        if not self.problem.permeability.constant:
            blocks += [
                (conduit.dofs, self.displacement_dofs[self.place[conduit.owners]])
                for conduit in self.problem.conduits
                if conduit.owners is not None
            ]
        return Pattern(blocks, self.problem.free)

    @cached_property
    def solver(self) -> LinearSolver:
        return LinearSolver(self.pattern, "symmetric" if self.linear else "rough")

    @cached_property
    def nodal_areas(self) -> Floats:
        """The area (N,) by which a nodal force is divided to be read as a stress.

        It is never below the median, or slivers that carry nothing would decide convergence. Near
        an axis that floor shrinks with the radius, since the centre line is what users read.
        """
        geometry = self.initial_geometry
        rows = np.abs(geometry.strain_matrix).reshape(-1, 3, 4, 12).sum(axis=2)
        local = np.einsum("eqj,eq->ej", rows, geometry.volumes) / 2
        areas = scatter(self.displacement_dofs, local, self.size)
        floor = np.full(self.size, np.median(areas[areas > 0]))
        if self.problem.axisymmetric:
            moments = local * geometry.points[..., 0].mean(axis=1, keepdims=True)
            radii = scatter(self.displacement_dofs, moments, self.size)
            np.divide(radii, areas, out=radii, where=areas > 0)
            floor *= np.where(areas > 0, np.minimum(radii / np.median(radii[areas > 0]), 1), 1)
        return np.asarray(np.maximum(areas, floor))

    @cached_property
    def nodal_volumes(self) -> Floats:
        """The volume (N,) that each unknown of the skeleton and of coupled soil stands for."""
        volumes = self.initial_geometry.volumes
        shares = np.repeat(volumes.sum(axis=1)[:, None] / 6, 12, axis=1)
        return scatter(self.displacement_dofs, shares, self.size) + self.to_pressure_nodes(volumes)

    @cached_property
    def _initial_conductances(self) -> list[Floats]:
        return [conduit.conductance(self.problem.points) for conduit in self.problem.conduits]

    @cached_property
    def _strain_operators(self) -> tuple[sparse.csr_array, sparse.csc_array]:
        """B (12m, N) on the initial shape, and its transpose. Half of each local B is zero."""
        local = self.initial_geometry.strain_matrix
        used = (local != 0).any(axis=0)
        columns = self.displacement_dofs.astype(np.int32)[:, np.nonzero(used)[1]]
        starts = (
            np.cumsum([0, *used.sum(axis=1)[:-1]]) + used.sum() * np.arange(len(local))[:, None]
        )
        starts = np.append(starts, columns.size).astype(np.int32)
        shape = 12 * len(local), self.size
        operator = sparse.csr_array((local[:, used].ravel(), columns.ravel(), starts), shape)
        return operator, operator.T

    def small_strain(self, increment: Floats) -> Floats:
        """The strain (m, 3, 4) of a change (N,) of the unknowns."""
        return np.asarray(self._strain_operators[0] @ increment).reshape(-1, 3, 4)

    def nodal_forces(self, geometry: Triangles, stress: Floats) -> Floats:
        """The forces (N,) that stresses (m, 3, 4) balance on a shape."""
        if geometry is not self.initial_geometry:
            return scatter(self.displacement_dofs, geometry.force(stress), self.size)
        return np.asarray(self._strain_operators[1] @ (stress.ravel() * self._strain_volumes))

    @cached_property
    def _strain_volumes(self) -> Floats:
        return np.repeat(self.initial_geometry.volumes, 4)

    def start_afresh(self) -> None:
        """Forget counts and factors, so that a stage does not depend on how the last was solved."""
        self.iterations, self.linear_jacobian = 0, None
        self.solver.forget()

    def elastic_tangent(self, states: Sequence[State]) -> Floats:
        """The unloading stiffness (3m, 4, 4). The last is kept, since a step asks many times."""
        if self._elastic is None or not (self.linear or states is self._elastic[0]):
            pairs = zip(self.problem.bodies, states, strict=True)
            tangents = [body.material.elastic_tangent(state) for body, state in pairs]
            self._elastic = states, np.concatenate(tangents)
        return self._elastic[1]

    def storage(self, states: Sequence[State]) -> Floats:
        """The volume (N,) that unit pressure would squeeze out of an oedometer, in m3/kPa."""
        tangent = self.elastic_tangent(states)
        if self._storage is None or self._storage[0] is not tangent:
            compliance = self.initial_geometry.volumes / tangent[:, 1, 1].reshape(-1, 3)
            self._storage = tangent, self.to_pressure_nodes(compliance)
        return self._storage[1]

    def positions(self, values: Floats) -> Floats:
        """Node positions (n, 2); they follow the displacement only with large strain."""
        points = self.problem.points
        return (
            points + values[: points.size].reshape(-1, 2) if self.problem.large_strain else points
        )

    def geometry(self, values: Floats) -> Triangles:
        if not self.problem.large_strain:
            return self.initial_geometry
        return Triangles(self.positions(values)[self.nodes], self.problem.axisymmetric)

    def to_pressure_nodes(self, amounts: Floats) -> Floats:
        """Share amounts (m, 3) at the stress points of coupled soil among its pressure unknowns."""
        local = (amounts * self.coupled[:, None]) @ STRESS_POINTS
        return scatter(self.pressure_dofs, local, self.size)

    def total_stress(self, values: Floats, states: Sequence[State]) -> Floats:
        """Effective stress plus excess pressure (m, 3, 4). Weights are buoyant to match."""
        stress = np.concatenate([state.stress for state in states])
        pressure = (values[self.pressure_dofs] @ STRESS_POINTS.T).ravel()
        for normal in range(3):
            stress[:, normal] += pressure
        return stress.reshape(-1, 3, 4)

    def internal_force(self, state: Equilibrium) -> Floats:
        """The nodal forces (N,) that a state balances."""
        stress = self.total_stress(state.values, state.states)
        return self.nodal_forces(self.geometry(state.values), stress)

    def volume_strain(self, states: Sequence[State]) -> Floats:
        """Volume strain (m, 3) since each triangle was placed."""
        return np.concatenate([state.volume_strain for state in states]).reshape(-1, 3)

    def compression(self, states: Sequence[State]) -> Floats:
        """The volume (m, 3) that coupled soil has lost, by its materials' own account."""
        strain = self.volume_strain(states)
        share = -np.expm1(-strain) if self.problem.large_strain else strain
        return np.asarray(share * self.initial_geometry.volumes * self.coupled[:, None])

    def conductances(self, values: Floats, states: Sequence[State]) -> tuple[list[Floats], Floats]:
        """Each conduit's matrices now, and d ln k/d(mean volume strain) for each triangle (M,)."""
        problem = self.problem
        if problem.large_strain:
            positions = self.positions(values)
            matrices = [conduit.conductance(positions) for conduit in problem.conduits]
        else:
            matrices = self._initial_conductances
        strain = np.zeros(len(problem.triangles))
        if problem.permeability.constant:
            return matrices, strain
        volumes = self.initial_geometry.volumes
        strain[self.active] = (self.volume_strain(states) * volumes).sum(1) / volumes.sum(1)
        factor, slope = problem.permeability.factor(strain, natural=problem.large_strain)
        return [
            matrix if conduit.owners is None else matrix * factor[conduit.owners, None, None]
            for conduit, matrix in zip(problem.conduits, matrices, strict=True)
        ], slope

    def steady_values(self, state: Equilibrium, fixed_values: Floats) -> Floats:
        """The unknowns (N,) with the pressures of steady flow, at the present permeability.

        Soil with no path to a drained boundary keeps its pressure.
        """
        conduits = self.problem.conduits
        matrices, _ = self.conductances(state.values, state.states)
        values = np.where(self.problem.free, state.values, fixed_values)
        everything = Pattern([(c.dofs, c.dofs) for c in conduits], np.ones(self.size, dtype=bool))
        network = everything.matrix(matrices)
        _, region = connected_components(network, directed=False)
        draining = self.problem.free & np.isin(region, region[~self.problem.free])
        if draining.any():
            flow = self.outflow(local_outflows(conduits, matrices, values))
            values[draining] -= sparse.linalg.spsolve(
                network[draining][:, draining], flow[draining]
            )
        return values

    def outflow(self, local: Sequence[Floats]) -> Floats:
        """The net flow (N,) away from each pressure unknown, in m3/day."""
        total = np.zeros(self.size)
        for conduit, flows in zip(self.problem.conduits, local, strict=True):
            total += scatter(conduit.dofs, flows, self.size)
        return total

    def position_of(self, dof: int) -> Floats:
        """Where (2,) an unknown's node, or the triangle around a pressure unknown, first stood."""
        if not self.is_pressure[dof]:
            return np.asarray(self.problem.points[dof // 2])
        soil_dofs: Ints = np.array([dof])
        for conduit in self.problem.conduits:
            soil_dofs = np.append(soil_dofs, conduit.dofs[(conduit.dofs == dof).any(axis=1)])
        nodes = self.nodes[:, :3][np.isin(self.pressure_dofs, soil_dofs)]
        return np.asarray(self.problem.points[nodes].mean(axis=0))


def local_outflows(
    conduits: Sequence[Conduit], conductances: Sequence[Floats], values: Floats
) -> list[Floats]:
    """Each conduit's outflow (k, a) at its unknowns."""
    flows = []
    for conduit, matrix in zip(conduits, conductances, strict=True):
        heads = values[conduit.dofs] + conduit.offset
        # Only differences drive flow; taking them first keeps round-off out of free-flowing drains.
        flows.append(np.einsum("kab,kb->ka", matrix, heads - heads[:, :1]))
    return flows
