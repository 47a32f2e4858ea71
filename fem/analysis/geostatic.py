"""The K0 procedure on any mesh, and the forces that it must balance."""

import numpy as np

from fem.analysis.domain import Domain
from fem.arrays import Floats
from fem.elements.loads import plan_areas
from fem.elements.triangle import NORMAL, SHAPES
from fem.errors import Fault, InputError
from fem.mesh import outer_sides
from fem.solver.assembly import scatter
from fem.solver.problem import displacement_dofs


def vertical_stress(domain: Domain) -> Floats:
    """Effective vertical stress (M, 3): the buoyant weight above each stress point; 0 in fill."""
    points = domain.geometry.points[domain.is_ground].reshape(-1, 2)
    stress = np.full(len(points), domain.model.ground.initial_surcharge)
    stress -= domain.water.departure(points[:, 1])
    for body in domain.bodies:
        first = body.triangles[0]
        if domain.is_ground[first]:
            outline = domain.mesh.points[outer_sides(domain.mesh.triangles[body.triangles])]
            total, dry = _thickness_above(points, outline, domain.water.level)
            stress += domain.dry_weight[first] * dry + domain.buoyant_weight[first] * (total - dry)
    _refuse_uplift(domain, points, stress)
    result = np.zeros((len(domain.is_ground), 3))
    result[domain.is_ground] = np.maximum(stress, 0).reshape(-1, 3)
    return result


def _thickness_above(points: Floats, outline: Floats, water_level: float) -> tuple[Floats, Floats]:
    """How much of a body lies above each point (k,), and how much of that is above the water.

    A ray upward leaves the body through sides that run leftward and enters through the others.
    """
    halves = np.concatenate([outline[:, [0, 2]], outline[:, [2, 1]]])
    order = np.argsort(points[:, 0])
    first, last = np.searchsorted(points[order, 0], np.sort(halves[..., 0], axis=1).T)
    counts = last - first
    side = np.repeat(np.arange(len(halves)), counts)
    below = order[np.arange(len(side)) + (first + counts - np.cumsum(counts))[side]]

    (x0, y0), (x1, y1) = halves[side].transpose(1, 2, 0)
    x, y = points[below].T
    leaving, level = np.sign(x0 - x1), y0 + (x - x0) * (y1 - y0) / (x1 - x0)
    total, dry = (
        scatter(below, leaving * np.maximum(level - floor, 0), len(points))
        for floor in (y, np.maximum(y, water_level))
    )
    return total, dry


def _refuse_uplift(domain: Domain, points: Floats, stress: Floats) -> None:
    if stress.min() > -1e-6:
        return
    x, y = points[np.argmin(stress)]
    cause = f"the effective stress at x = {x:.3g}, y = {y:.3g} is {stress.min():.3g} kPa"
    if domain.water.profile:
        remedy = "Lower the pore pressure there: it exceeds the weight of the ground above"
        raise InputError(Fault("ground.pore_pressure", cause, remedy))
    raise InputError(Fault("materials", cause, "Give total unit weights, not buoyant ones"))


def balances_by_itself(domain: Domain) -> bool:
    """Whether K0 stresses are an exact equilibrium: level layers between the default supports."""
    if any(b.ux is not None or b.uy is not None for b in domain.model.mesh.boundaries):
        return False
    mesh = domain.mesh
    supported = np.concatenate([mesh.base[:, 2], mesh.sides[:, 2]])
    for body in domain.bodies:
        if domain.is_ground[body.triangles[0]]:
            outline = outer_sides(mesh.triangles[body.triangles])
            levels = mesh.points[outline[~np.isin(outline[:, 2], supported)], 1]
            if np.ptp(levels, axis=1).max(initial=0) > 1e-9 * domain.thickness:
                return False
    return True


def ground_forces(domain: Domain, size: int) -> Floats:
    """Nodal forces (N,) of the ground's buoyant weight, seepage and initial surcharge."""
    geometry, mesh, ground = domain.geometry, domain.mesh, domain.is_ground
    y = geometry.points[..., 1]
    weight = np.where(
        y < domain.water.level, domain.buoyant_weight[:, None], domain.dry_weight[:, None]
    )
    local = -geometry.force(domain.water.departure(y)[..., None] * NORMAL)
    local[:, 1::2] -= (weight * geometry.volumes) @ SHAPES
    forces = scatter(displacement_dofs(mesh.triangles[ground]), local[ground], size)
    areas = plan_areas(mesh.points[mesh.surface], geometry.axisymmetric)
    return forces - domain.model.ground.initial_surcharge * scatter(
        2 * mesh.surface + 1, areas, size
    )
