"""Biot's equations for one implicit step.

    force:  integral of B^T (effective stress + m p) - f = 0
    flow:   dV - carry - flow_time H p = 0

dV is the volume that the soil around a pressure node loses in the step. Backward Euler has
flow_time = dt and no carry. BDF2, with w = dt/dt_before, has flow_time = dt (1 + w)/(1 + 2w) and
carry = dV_before w^2/(1 + 2w).
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Ints
from fem.elements.finite_strain import geometric_stiffness, rotate, strain_and_rotation
from fem.elements.triangle import Triangles
from fem.materials import State, Yielding
from fem.solver.assembly import scatter
from fem.solver.problem import Equilibrium, Loading
from fem.solver.system import System, local_outflows

_WIDE_OPEN = 0.02  # volume strain in extension


@dataclass(frozen=True)
class Trial:
    """The equations evaluated at one set of values."""

    values: Floats  # (N,)
    residual: Floats  # (N,); reactions where the unknown is fixed
    volume_loss: Floats  # (N,) dV
    states: tuple[State, ...]
    tangents: list[Floats]
    geometry: Triangles
    stress: Floats  # (m, 3, 4) effective plus excess pressure
    follower_slopes: Floats
    conductances: list[Floats]
    outflows: list[Floats]
    permeability_slope: Floats  # (M,)


@dataclass(frozen=True)
class Step:
    """A step from a converged state to a share of the stage."""

    system: System
    loading: Loading
    start: Equilibrium
    share: float
    dt: float
    flow_time: float
    carry: Floats | float = 0.0

    def constrain(self, values: Floats) -> Floats:
        """The values with every fixed unknown where this step puts it."""
        first, last = self.loading.values
        return np.where(self.system.problem.free, values, first + self.share * (last - first))

    def evaluate(self, values: Floats) -> Trial:
        system, problem = self.system, self.system.problem
        increment = values - self.start.values
        geometry = system.geometry(values)
        strain, starts, compression = self._kinematics(increment, geometry)
        updates = [
            body.material.update(start, strain[points], self.dt)
            for body, start, points in zip(problem.bodies, starts, system.body_points, strict=True)
        ]
        states = tuple(state for state, _ in updates)
        stress = system.total_stress(values, states)

        first, last = self.loading.forces
        residual = system.nodal_forces(geometry, stress)
        residual -= first + self.share * (last - first)
        follower_slopes: Floats = np.zeros(
            problem.follower_dofs.shape + problem.follower_dofs.shape[1:]
        )
        if self.loading.follower is not None:
            force, follower_slopes = self.loading.follower(system.positions(values), self.share)
            residual -= scatter(problem.follower_dofs, force, system.size)

        lumped, lumping = self._lumping
        volume_loss = system.to_pressure_nodes(compression)
        if lumped.size:
            dofs = system.pressure_dofs[lumped]
            stored = np.einsum("kab,kb->ka", lumping, increment[dofs])
            volume_loss -= scatter(dofs, stored, system.size)
        conductances, slope = system.conductances(values, states)
        outflows = local_outflows(problem.conduits, conductances, values)
        residual += volume_loss - self.carry - self.flow_time * system.outflow(outflows)
        return Trial(
            values=values,
            residual=residual,
            volume_loss=volume_loss,
            states=states,
            tangents=[tangent for _, tangent in updates],
            geometry=geometry,
            stress=stress,
            follower_slopes=follower_slopes,
            conductances=conductances,
            outflows=outflows,
            permeability_slope=slope,
        )

    def jacobian(self, trial: Trial, damping: float) -> sparse.csc_array:
        """d(residual)/d(free values), with `damping` times the elastic stiffness added.

        With large strain it omits how conductances and the strain measure change with shape,
        terms of the order of the step's strain.
        """
        system = self.system
        if not system.linear:
            return self._assemble(trial, np.concatenate(trial.tangents) + damping * self._elastic)
        if system.linear_jacobian is None or not np.isclose(
            system.linear_jacobian[0], self.flow_time, rtol=1e-12, atol=0
        ):
            system.linear_jacobian = self.flow_time, self._assemble(trial, self._elastic)
        return system.linear_jacobian[1]

    def crack_forces(self, trial: Trial) -> Floats | None:
        """The forces (N,) if wide-open cracks resisted this step elastically; None without any."""
        opened = np.concatenate([state.volume_strain for state in self.start.states]) < -_WIDE_OPEN
        if not opened.any():
            return None
        opened &= np.concatenate([s.yielding for s in trial.states]) & Yielding.TENSION > 0
        strain, *_ = self._kinematics(trial.values - self.start.values, trial.geometry)
        stress = np.einsum("pij,pj->pi", self._elastic, strain * opened[:, None])
        return self.system.nodal_forces(trial.geometry, stress.reshape(-1, 3, 4))

    @cached_property
    def storage(self) -> Floats:
        """The elastic storage (N,) at the step's start, in m3/kPa."""
        return self.system.storage(self.start.states)

    @cached_property
    def _start_geometry(self) -> Triangles:
        return self.system.geometry(self.start.values)

    @cached_property
    def _elastic(self) -> Floats:
        return self.system.elastic_tangent(self.start.states)

    @cached_property
    def _lumping(self) -> tuple[Ints, Floats]:
        """The triangles (k,) with lumped storage, and the matrices (k, 3, 3) that lump it.

        Linear pressure overshoots ahead of a front that is sharper than a triangle. There is one
        beside a drained face, and where clay is about to be loaded far past its preconsolidation.
        """
        system, problem = self.system, self.system.problem
        share = problem.lumped[system.active].astype(float)
        if share.any() and not system.linear:
            cap = np.concatenate([state.cap for state in self.start.states]).reshape(-1, 3).sum(1)
            pressure = self.start.values[system.pressure_dofs].sum(axis=1) * system.coupled
            share = np.maximum(share, (pressure / np.where(cap > 0, cap, np.inf) - 1).clip(0, 1))
        lumped = np.flatnonzero(share)
        if not lumped.size:
            return lumped, np.zeros((0, 3, 3))
        pairs = zip(problem.bodies, self.start.states, strict=True)
        modulus = np.concatenate([body.material.virgin_modulus(state) for body, state in pairs])
        compressibility = 3 * share[lumped] / modulus.reshape(-1, 3)[lumped].sum(axis=1)
        return lumped, self._start_geometry.lumping[lumped] * compressibility[:, None, None]

    def _kinematics(
        self, increment: Floats, geometry: Triangles
    ) -> tuple[Floats, tuple[State, ...], Floats]:
        """The strain increment (3m, 4), the states it acts on, and the volume lost (m, 3)."""
        system = self.system
        if not system.problem.large_strain:
            strain = system.small_strain(increment)
            compression = (strain[..., 0] + strain[..., 1] + strain[..., 2]) * geometry.volumes
            return strain.reshape(-1, 4), self.start.states, compression
        displacement = increment[system.displacement_dofs]
        strain, angle = strain_and_rotation(self._start_geometry, displacement)
        starts = tuple(
            replace(state, stress=rotate(state.stress, angle.ravel()[points]))
            for state, points in zip(self.start.states, system.body_points, strict=True)
        )
        return strain.reshape(-1, 4), starts, self._start_geometry.volumes - geometry.volumes

    def _assemble(self, trial: Trial, tangent: Floats) -> sparse.csc_array:
        system, geometry = self.system, trial.geometry
        local = np.empty((len(system.active), 15, 15))
        local[:, :12, :12] = geometry.stiffness(tangent.reshape(-1, 3, 4, 4))
        if system.problem.large_strain:
            local[:, :12, :12] += geometric_stiffness(geometry, trial.stress)
        local[:, :12, 12:] = geometry.coupling
        local[:, 12:, :12] = geometry.coupling.transpose(0, 2, 1) * system.coupled[:, None, None]
        lumped, lumping = self._lumping
        local[:, 12:, 12:] = 0
        local[lumped, 12:, 12:] = -lumping

        blocks = [local, -trial.follower_slopes]
        blocks += [-self.flow_time * matrix for matrix in trial.conductances]
        if not system.problem.permeability.constant:
            mean_strain = geometry.coupling.sum(axis=2) / geometry.volumes.sum(axis=1)[:, None]
            for conduit, flows in zip(system.problem.conduits, trial.outflows, strict=True):
                if conduit.owners is not None:
                    slope = -self.flow_time * trial.permeability_slope[conduit.owners, None]
                    rows = mean_strain[system.place[conduit.owners]]
                    blocks.append((slope * flows)[:, :, None] * rows[:, None, :])
        return system.pattern.matrix(blocks)
