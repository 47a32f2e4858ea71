"""The changing works: which bodies and drains are in place, and what each stage asks of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fem.analysis import flow, geostatic
from fem.analysis.constraints import Constraints
from fem.analysis.domain import Domain
from fem.analysis.loads import Loads, top_sides
from fem.arrays import Bools, Floats
from fem.elements.loads import side_shape_functions
from fem.materials import State
from fem.model import Targets
from fem.solver.assembly import scatter
from fem.solver.problem import Body, Equilibrium, Loading, Problem
from fem.solver.stepping import Stepper
from fem.solver.system import System

_UNLOADED_SCALE = 1.0  # kPa; what tolerances refer to while nothing has been applied


class Construction:
    """Holds the present system and state, and turns each stage into a loading for them."""

    def __init__(self, domain: Domain) -> None:
        self.domain, self.model = domain, domain.model
        self.zones = flow.drain_zones(domain)
        self.constraints = Constraints(domain, self.zones)
        self.size = self.constraints.size
        self.loads = Loads(domain, self.size)
        self.targets = self.model.targets()
        self.vertical_stress = geostatic.vertical_stress(domain)

        self.system = System(self._drained_ground())
        states = tuple(self._initial_state(body) for body in self.system.problem.bodies)
        self.state = Equilibrium(np.zeros(self.size), states)
        self._system_key: object = None
        self._applied = self.fill_height = 0.0
        self._ground_forces = self.system.internal_force(self.state)
        self._in_balance = geostatic.balances_by_itself(domain)
        if not self._in_balance:
            self._ground_forces = geostatic.ground_forces(domain, self.size)

    def _initial_state(self, body: Body) -> State:
        return body.material.initial_state(self.vertical_stress[body.triangles].ravel())

    def reach_equilibrium(self) -> None:
        """Let uneven ground take up what K0 stresses leave unbalanced: drained, before day 0."""
        if self._in_balance:
            return
        forces = self.system.internal_force(self.state), self._ground_forces
        scale = float(self.vertical_stress.mean()) or _UNLOADED_SCALE
        loading = Loading(0.0, forces, (self.state.values, self.state.values), scale)
        *_, last = Stepper(self.system, loading, 1.0).march(self.state, steps=4)
        states = tuple(
            replace(s, volume_strain=0 * s.volume_strain, plastic_shear=0 * s.plastic_shear)
            for s in last.state.states
        )
        self.state = Equilibrium(np.zeros(self.size), states)

    def installed(self, stage: int) -> list[flow.DrainZone]:
        """The drains that work during a stage."""
        return [z for z in self.zones if (self.model.installing_stage(z.index) or 0) <= stage]

    def begin(self, index: int) -> Loading:
        """Place or remove fill and install drains as a stage asks, and give its loading."""
        stage, before, after = self.model.stages[index], *self.targets[index : index + 2]
        undrained = stage.duration == 0
        installed = [] if undrained else self.installed(index)
        fixed = [
            self.constraints.fixed_values(done, targets.vacuum, installed, undrained)
            for done, targets in ((index, before), (index + 1, after))
        ]
        self.fill_height = after.fill_height
        in_place = self.domain.in_place(after.fill_height)
        buoyancy = self.loads.buoyancy(before, after) if self.model.analysis.large_strain else None
        key = (in_place.sum(), len(installed), undrained, stage.steps is None)
        if key != self._system_key:
            points = self._place_fill(in_place)
            problem = self._problem(points, in_place, installed, fixed[0], stage.steps is None)
            if buoyancy:
                problem = replace(problem, follower_dofs=buoyancy[0])
            self.system, self._system_key = System(problem), key

        # Starting from the forces that the state balances lets removed fill unload gradually.
        start = self.system.internal_force(self.state)
        if buoyancy:
            uplift, _ = buoyancy[1](self.system.positions(self.state.values), 0.0)
            start -= scatter(buoyancy[0], uplift, self.size)
        first, last = (np.where(np.isnan(values), self.state.values, values) for values in fixed)
        self._applied = max(self._applied, self._stress_applied(after, fixed[1]))
        return Loading(
            duration=stage.duration,
            forces=(start, self._ground_forces + self.loads.forces(after)),
            values=(first, last),
            stress_scale=self._applied or _UNLOADED_SCALE,
            follower=buoyancy[1] if buoyancy else None,
        )

    def _bodies(self, in_place: Bools) -> tuple[Body, ...]:
        return tuple(body for body in self.domain.bodies if in_place[body.triangles[0]])

    def _problem(
        self,
        points: Floats,
        in_place: Bools,
        installed: Sequence[flow.DrainZone],
        fixed: Floats,
        lump: bool,
    ) -> Problem:
        domain, triangles = self.domain, self.domain.mesh.triangles
        exists = np.zeros(self.size, dtype=bool)
        exists[2 * triangles[in_place]] = exists[2 * triangles[in_place] + 1] = True
        exists[domain.pressure_dofs] = True
        open_to_water = np.isfinite(fixed[domain.pressure_dof])
        for zone in installed:
            exists[zone.dof[zone.nodes]] = True
            open_to_water[zone.nodes] |= zone.has_open_walls
        return Problem(
            points=points,
            triangles=triangles,
            axisymmetric=self.model.is_axisymmetric,
            large_strain=self.model.analysis.large_strain,
            bodies=self._bodies(in_place),
            pressure_dofs=domain.pressure_dofs,
            coupled=domain.coupled,
            lumped=domain.coupled & open_to_water[triangles[:, :3]].any(axis=1) & lump,
            conduits=flow.conduits(domain, installed, self.constraints.drained_nodes),
            permeability=domain.permeability_law,
            free=exists & np.isnan(fixed),
        )

    def _drained_ground(self) -> Problem:
        """The ground alone, in small strain, with every pressure held."""
        domain = self.domain
        fixed = self.constraints.fixed_values(0, 0.0, [], undrained=True)
        fixed[domain.no_pressure :] = 0
        problem = self._problem(domain.mesh.points, domain.is_ground, [], fixed, lump=False)
        return replace(problem, large_strain=False)

    def _place_fill(self, in_place: Bools) -> Floats:
        """Bring new lifts in free of stress and drop removed ones. Gives the nodes' origins."""
        mesh, old = self.domain.mesh, self.system
        kept = np.intersect1d(old.nodes, mesh.triangles[in_place])
        others = np.setdiff1d(np.arange(len(mesh.points)), kept)
        points = old.problem.points.copy()
        top = top_sides(mesh.points, old.nodes)
        moved = old.positions(self.state.values)[top] - mesh.points[top]
        points[others] = mesh.points[others]
        if old.problem.large_strain:
            points[others] += _along(mesh.points[top, 0], moved, mesh.points[others, 0])

        values = self.state.values.copy()
        values[2 * others] = values[2 * others + 1] = 0
        bodies = self._bodies(in_place)
        states = self.state.states[: len(bodies)]  # bodies are ordered from the ground up
        states += tuple(self._initial_state(body) for body in bodies[len(states) :])
        self.state = Equilibrium(values, states, self.state.outflow)
        return points

    def _stress_applied(self, targets: Targets, fixed: Floats) -> float:
        """The size in kPa of what construction has put on the ground."""
        domain = self.domain
        fills = (
            [self.model.materials[f.material].unit_weight for f in self.model.embankment.fills]
            if self.model.embankment
            else domain.dry_weight[~domain.is_ground]
        )
        pressure = targets.fill_height * max(fills, default=0.0) + targets.surcharge
        pressure += max(map(abs, targets.loads.values()), default=0.0)
        given = np.nan_to_num(np.abs(fixed))
        pressure += given[domain.no_pressure :].max()
        if self.zones:
            pressure += np.abs(domain.water.departure(domain.centroids[:, 1])).max()
        if (push := given[: domain.no_pressure].max()) > 0:
            pairs = zip(self.system.problem.bodies, self.state.states, strict=True)
            modulus = min(body.material.virgin_modulus(state).mean() for body, state in pairs)
            pressure += modulus * push / domain.thickness
        return float(pressure)


def _along(side_x: Floats, values: Floats, x: Floats) -> Floats:
    """Interpolate nodal values (k, 3, 2) on sides that run leftward, at x (p,)."""
    order = np.argsort(side_x[:, 0])
    side = order[np.searchsorted(side_x[order, 0], x).clip(max=len(order) - 1)]
    position = (x - side_x[side, 0]) / (side_x[side, 1] - side_x[side, 0])
    return np.asarray(
        np.einsum("pa,pai->pi", side_shape_functions(position.clip(0, 1)), values[side])
    )
