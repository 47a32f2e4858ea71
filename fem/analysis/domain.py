"""A model on its mesh: the materials, properties and pressure unknowns of each triangle."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fem.analysis.water import Water
from fem.arrays import Bools, Floats, Ints
from fem.drains.layout import lay_out
from fem.elements.triangle import Triangles
from fem.errors import Fault, InputError
from fem.materials import build_material
from fem.mesh import build_mesh
from fem.model import MaterialSpec, Model
from fem.model.limits import LENGTH_TOLERANCE
from fem.solver.problem import Body, PermeabilityLaw


class Domain:
    """A mesh of n nodes and M triangles with what the model says of each."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.layouts = [lay_out(model, index) for index in range(len(model.drains))]
        self.mesh = mesh = build_mesh(model, self.layouts)
        self.water = Water.of(model)
        self.geometry = Triangles(mesh.points[mesh.triangles], model.is_axisymmetric)
        self.specs = [model.materials[name] for name in mesh.material_names]
        self._check_roles()
        self.materials = [build_material(spec, model.analysis.large_strain) for spec in self.specs]

        self.is_ground: Bools = mesh.lift == 0
        self.coupled: Bools = self.is_ground & (self.each(lambda spec: spec.drained_as_ground) == 0)
        kinds = np.unique(np.column_stack([mesh.lift, mesh.material]), axis=0)
        self.bodies = [
            Body(self.materials[int(m)], np.flatnonzero((mesh.lift == lift) & (mesh.material == m)))
            for lift, m in kinds
        ]

        # The first unknown after the displacements is a fixed zero, which fill takes as pressure.
        self.no_pressure = mesh.points.size
        self.pressure_nodes = np.unique(mesh.triangles[self.is_ground, :3])
        self.pressure_dof: Ints = np.full(len(mesh.points), self.no_pressure)
        self.pressure_dof[self.pressure_nodes] += 1 + np.arange(len(self.pressure_nodes))
        self.pressure_dofs: Ints = np.where(
            self.is_ground[:, None], self.pressure_dof[mesh.triangles[:, :3]], self.no_pressure
        )
        self.soil_unknowns = self.no_pressure + 1 + len(self.pressure_nodes)

    def _check_roles(self) -> None:
        """Only the mesh shows which materials of a mesh file are ground and which are fill."""
        faults: list[Fault] = []
        for index, (name, spec) in enumerate(
            zip(self.mesh.material_names, self.specs, strict=True)
        ):
            lifts = self.mesh.lift[self.mesh.material == index]
            faults += spec.faults_as_ground(name) if (lifts == 0).any() else ()
            faults += spec.faults_as_fill(name) if (lifts > 0).any() else ()
        if faults:
            raise InputError(*faults)

    def each(self, value: Callable[[MaterialSpec], float | None]) -> Floats:
        """A material's value for each triangle (M,); 0 where it has none."""
        return np.array([value(spec) or 0.0 for spec in self.specs], float)[self.mesh.material]

    def in_place(self, fill_height: float) -> Bools:
        """The triangles (M,) that exist at a fill height."""
        return self.mesh.lift <= fill_height + LENGTH_TOLERANCE

    def ground_level(self, x: Floats) -> Floats:
        """y of the original ground, as the mesh has it."""
        points = self.mesh.points[np.unique(self.mesh.surface)]
        order = np.argsort(points[:, 0])
        return np.asarray(np.interp(x, points[order, 0], points[order, 1]))

    def depth(self, points: Floats) -> Floats:
        """The depth (k,) of points (k, 2) below the original ground."""
        return self.ground_level(points[:, 0]) - points[:, 1]

    @cached_property
    def centroids(self) -> Floats:
        return np.asarray(self.geometry.points.mean(axis=1))

    @cached_property
    def thickness(self) -> float:
        """From the highest ground to the lowest base, m."""
        return float(np.ptp(self.geometry.nodes[self.is_ground, :, 1]))

    @cached_property
    def dry_weight(self) -> Floats:
        """Unit weight (M,) above the water table."""
        return self.each(lambda spec: spec.unit_weight)

    @cached_property
    def buoyant_weight(self) -> Floats:
        """Unit weight (M,) under water, less the water's own."""
        return self.each(lambda spec: spec.resolved_saturated_unit_weight) - self.water.unit_weight

    @cached_property
    def permeability_law(self) -> PermeabilityLaw:
        taylor = self.each(lambda spec: spec.ck and np.log(10) * (1 + (spec.e0 or 0)) / spec.ck)
        exponent = self.each(lambda spec: spec.k_exponent)
        return PermeabilityLaw(taylor * self.coupled, exponent * self.coupled)
