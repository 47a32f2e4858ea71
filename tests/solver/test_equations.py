"""Patch tests, objectivity and the Jacobian, on a distorted mesh."""

import numpy as np
import pytest

from fem.analysis.run import Analysis
from fem.elements.triangle import Triangles
from fem.materials import build_material
from fem.mesh import outer_sides
from fem.model import LinearElasticSpec, Model, SoftSoilSpec
from fem.solver.equations import Step
from fem.solver.problem import Body, Conduit, Equilibrium, Loading, PermeabilityLaw, Problem
from fem.solver.stepping import Stepper
from fem.solver.system import System
from tests.grids import rectangle_mesh

YOUNG, POISSON = 1000.0, 0.25
LAME = SHEAR = 400.0
ELASTIC = build_material(LinearElasticSpec(young=YOUNG, poisson=POISSON, unit_weight=10))
CLAY = {
    "lambda_star": 0.1,
    "kappa_star": 0.02,
    "cohesion": 2,
    "friction_angle": 25,
    "unit_weight": 15,
}


class Patch:
    """A block with its inner corners moved at random, and all its outer nodes held."""

    def __init__(self, axisymmetric, material=ELASTIC, large_strain=False, drained=True):
        mesh = rectangle_mesh(np.linspace(1, 3, 5), np.linspace(0, 2, 5))
        triangles, points = mesh.triangles, mesh.points.copy()
        outer = np.isin(np.arange(len(points)), outer_sides(triangles))
        points[~outer] += np.random.default_rng(1).uniform(-0.15, 0.15, ((~outer).sum(), 2))
        points[triangles[:, 3:]] = (points[triangles[:, :3]] + points[triangles[:, [1, 2, 0]]]) / 2
        self.points, self.corners = points, np.arange(triangles[:, :3].max() + 1)
        dofs, everywhere = points.size + triangles[:, :3], np.ones(len(triangles), dtype=bool)
        k = np.tile([2e-3, 1e-3], (len(triangles), 1))
        darcy = Conduit(dofs, lambda at: Triangles(at[triangles], axisymmetric).conductance(k))
        problem = Problem(
            points=points,
            triangles=triangles,
            axisymmetric=axisymmetric,
            large_strain=large_strain,
            bodies=(Body(material, np.arange(len(triangles))),),
            pressure_dofs=dofs,
            coupled=everywhere & (not drained),
            lumped=~everywhere,
            conduits=(darcy,),
            permeability=PermeabilityLaw(*np.zeros((2, len(triangles)))),
            free=np.concatenate([np.repeat(~outer, 2), ~outer[self.corners]]),
        )
        self.system, self.material = System(problem), material

    def solve(self, displacement, pressure, stress=0.0, forces=None):
        zero = np.zeros(self.system.size)
        state = self.material.initial_state(np.full(3 * len(self.system.active), stress))
        values = np.concatenate([displacement.ravel(), pressure[self.corners]])
        loading = Loading(1.0, (zero, zero if forces is None else forces), (zero, values), 10.0)
        *_, last = Stepper(self.system, loading, 1e-3).march(Equilibrium(zero, (state,)), steps=1)
        return values, state, last.state


@pytest.mark.parametrize(
    ("axisymmetric", "gradient"),
    [(False, [[2e-3, 5e-4], [1e-3, -3e-3]]), (True, [[2e-3, 0], [0, -3e-3]])],
)
def test_patch_takes_uniform_stress(axisymmetric, gradient):
    patch = Patch(axisymmetric)
    exact, _, end = patch.solve(
        patch.points @ np.transpose(gradient), np.full(len(patch.points), 4)
    )
    (xx, xy), (yx, yy) = gradient
    normal = np.array([xx, yy, xx * axisymmetric])
    stress = -np.append(LAME * normal.sum() + 2 * SHEAR * normal, SHEAR * (xy + yx))
    assert np.abs(end.values - exact).max() < 1e-10 * 3e-3
    assert np.abs(end.states[0].stress - stress).max() < 1e-10 * np.abs(stress).max()


@pytest.mark.parametrize("axisymmetric", [False, True])
def test_patch_takes_uniform_seepage(axisymmetric):
    """Pressure falls linearly upward, and a body force balances its gradient."""
    patch = Patch(axisymmetric)
    system, y = patch.system, patch.points[:, 1]
    forces = np.zeros(system.size)
    np.add.at(forces, 2 * system.nodes + 1, -3 * system.initial_geometry.nodal_volumes())
    exact, _, end = patch.solve(0 * patch.points, 10 - 3 * y, forces=forces)
    pressures = system.is_pressure
    assert np.abs(end.values - exact)[pressures].max() < 1e-10 * 10
    # Three points integrate a linear stress exactly in plane strain, but not times a radius.
    assert np.abs(end.states[0].stress).max() < (1e-3 if axisymmetric else 1e-10) * 10


def test_rigid_rotation_changes_no_stress_invariant():
    patch = Patch(False, build_material(SoftSoilSpec(**CLAY), True), large_strain=True)
    cos, sin = np.cos(0.7), np.sin(0.7)
    turned = patch.points @ np.array([[cos, sin], [-sin, cos]]) - patch.points
    state = patch.material.initial_state(np.full(3 * len(patch.system.active), 80.0))
    zero = np.zeros(patch.system.size)
    values = np.concatenate([turned.ravel(), zero[turned.size :]])
    loading = Loading(0.0, (zero, zero), (zero, values), 80.0)
    trial = Step(patch.system, loading, Equilibrium(zero, (state,)), 1, 0, 0).evaluate(values)

    xx, yy, zz, xy = trial.states[0].stress.T
    horizontal = state.stress[0, 0]
    assert xx + yy == pytest.approx(80 + horizontal, rel=1e-10)
    assert xx * yy - xy**2 == pytest.approx(80 * horizontal, rel=1e-10)
    assert zz == pytest.approx(horizontal, rel=1e-10)
    assert xy == pytest.approx((horizontal - 80) * sin * cos, rel=1e-10)
    assert np.abs(trial.residual[patch.system.problem.free]).max() < 1e-9


@pytest.mark.parametrize("large_strain", [False, True])
@pytest.mark.parametrize(
    ("mode", "geometry", "method"),
    [
        ("plane-strain", "section", "interface"),
        ("axisymmetric", "section", "smeared"),
        ("axisymmetric", "unit-cell", "smeared"),
    ],
)
def test_jacobian_is_the_derivative_of_the_residual(mode, geometry, method, large_strain):
    clay = {"model": "soft-soil", **CLAY, "kh": 2e-3, "kv": 1e-3, "e0": 2, "ck": 0.5}
    fill = {"model": "linear-elastic", "young": 3000, "poisson": 0.3, "unit_weight": 19}
    model = Model(
        analysis={"mode": mode, "geometry": geometry, "large_strain": large_strain},
        ground={"extent": [0, 8], "layers": [{"material": "clay", "thickness": 3}]},
        materials={"clay": clay | {"pop": 5}, "fill": fill},
        embankment={"height": 1, "crest_width": 4, "slope": 2, "fills": [{"material": "fill"}]},
        drains=[{"influence_diameter": 2, "diameter": 0.05, "depth": 2, "method": method}],
        stages=[{"name": "lift", "duration": 30, "fill_height": 1, "steps": 3}],
        mesh={"refinement": 0.3},
    )
    construction = Analysis(model).construction
    loading = construction.begin(0)
    system, free = construction.system, construction.system.problem.free
    *_, before, last = Stepper(system, loading, 1e-3).march(construction.state, steps=3)
    # A short step, since the tangent leaves out terms of the order of its strain.
    values = last.state.values + 1e-3 * (last.state.values - before.state.values)
    dt = 0.01 if large_strain else 10
    step = Step(system, loading, last.state, 1.0, dt, dt)
    direction = np.random.default_rng(2).normal(size=system.size) * free
    direction *= np.where(system.is_pressure, 1e-7, 1e-11)

    ahead, behind = (step.evaluate(values + sign * direction).residual for sign in (1, -1))
    predicted = step.jacobian(step.evaluate(values), 0.0) @ direction[free]
    for rows in (system.is_pressure[free], ~system.is_pressure[free]):
        difference = (predicted - (ahead - behind)[free] / 2)[rows]
        assert np.linalg.norm(difference) < 1e-3 * np.linalg.norm(predicted[rows])
