"""The strength of each stress point, and the bounds that it sets once it is reduced.

A stress is written (p, z, h, xy): the centre of Mohr's circle in the plane, the hoop stress less p,
half of xx - yy, and the shear. Each face of Mohr-Coulomb's pyramid and of its tension cut-off then
bounds the circle's radius, hypot(h, xy), by a linear function of p and z.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.analysis import snapshots
from fem.analysis.solution import Solution
from fem.arrays import Bools, Floats, Ints
from fem.materials import build_material
from fem.materials.initial import PlasticMaterial
from fem.materials.soiltest import undrained_strength
from fem.solver.problem import Equilibrium
from fem.solver.system import System

# Rows p, z, h and xy as stresses (xx, yy, zz, xy).
COMPONENTS = np.array([[1.0, 1, 1, 0], [0, 0, 1, 0], [1, -1, 0, 0], [0, 0, 0, 1]])

_SHEAR, _HOOP_LEAST, _HOOP_GREATEST, _TENSION, _HOOP_TENSION = range(5)
_UNBREAKABLE = 10  # the cohesion of linear-elastic soil, over the largest stress
_LEAST_STRENGTH = 1e-6  # of the largest stress; a cone needs an inside


@dataclass(frozen=True)
class Strength:
    """Of n points, in kPa. An undrained point has a cohesion only, and no tension cut-off."""

    cohesion: Floats
    friction: Floats  # tan(phi)
    tension: Floats
    undrained: Bools
    held: Floats  # the share of its strength that a point keeps; NaN where it is being reduced
    axisymmetric: bool

    @property
    def reduced(self) -> Bools:
        return np.isnan(self.held)

    @cached_property
    def faces(self) -> tuple[Ints, Ints]:
        """The kind (k,) and the point (k,) of every bound that can be reached."""
        everywhere = np.ones_like(self.undrained)
        cut_off = ~self.undrained & (self.tension * self.friction < self.cohesion)
        hoop = everywhere & self.axisymmetric  # in plane strain it is the intermediate stress
        kinds, points = np.nonzero([everywhere, hoop, hoop, cut_off, cut_off & hoop])
        return kinds, points

    @property
    def bounds_radius(self) -> Bools:
        """(k,) False for the one bound that keeps its function above zero, not above the radius."""
        return np.asarray(self.faces[0] != _HOOP_TENSION)

    def bounds(self, mobilised: float) -> Floats:
        """The coefficients (3, k) of p, z and 1, with c, tan(phi) and tension times `mobilised`."""
        share = np.where(self.reduced, mobilised, self.held)
        cos = 1 / np.hypot(1, share * self.friction)
        sin, intercept = share * self.friction * cos, share * self.cohesion * cos
        one, tension = np.ones_like(cos), share * self.tension
        table = np.array(
            [
                [sin, 0 * one, intercept],
                np.array([2 * sin, 1 + sin, 2 * intercept]) / (1 - sin),
                np.array([2 * sin, sin - 1, 2 * intercept]) / (1 + sin),
                [one, 0 * one, tension],
                [one, one, tension],
            ]
        )
        kinds, points = self.faces
        return np.ascontiguousarray(table[kinds, :, points].T)

    def bound_rates(self, mobilised: float) -> Floats:
        """The derivative of `bounds`."""
        step = 1e-5 * mobilised
        return (self.bounds(mobilised + step) - self.bounds(mobilised - step)) / (2 * step)


def strength_of(system: System, state: Equilibrium, stress_scale: float) -> Strength:
    """Coupled soil has the undrained strength of its present state; other soil its c and phi."""
    undrained = np.repeat(system.coupled, 3)
    cohesion, friction, tension = np.zeros((3, len(undrained)))
    held = np.full(len(undrained), np.nan)
    bodies = zip(system.problem.bodies, state.states, system.body_points, strict=True)
    for body, present, points in bodies:
        if not isinstance(body.material, PlasticMaterial):
            cohesion[points] = tension[points] = _UNBREAKABLE * stress_scale
            undrained[points], held[points] = True, 1
        elif undrained[points.start]:
            cohesion[points] = undrained_strength(body.material, present)
        else:
            drained = body.material.strength
            cohesion[points], tension[points] = drained.cohesion, drained.tensile_strength
            friction[points] = np.tan(np.radians(drained.friction_angle))
    cohesion = np.maximum(cohesion, _LEAST_STRENGTH * stress_scale * (friction == 0))
    return Strength(cohesion, friction, tension, undrained, held, system.problem.axisymmetric)


def initial_undrained_strength(solution: Solution) -> Floats:
    """The undrained strength (M, 3) of all the ground on day 0, drained or not; NaN in fill."""
    model, mesh = solution.model, solution.mesh
    strength = np.full((len(mesh.triangles), 3), np.nan)
    for index in np.unique(mesh.material[mesh.lift == 0]):
        spec = model.materials[mesh.material_names[index]]
        triangles = np.flatnonzero((mesh.material == index) & (mesh.lift == 0))
        material = build_material(spec, model.analysis.large_strain)
        state = snapshots.state_of(solution.initial, triangles)
        strength[triangles] = undrained_strength(material, state).reshape(-1, 3)
    return strength
