"""What the solver is given, and the state that it advances.

All N unknowns of an analysis share one vector: ux and uy of node i stand at 2i and 2i + 1, and
the excess pressures of soil and drains follow.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fem.arrays import Bools, Floats, Ints
from fem.materials import Material, State

# Only an open crack swells this far, and the law would then drown the flow in round-off.
_MOST_GAIN = np.log(1000)


def displacement_dofs(nodes: Ints) -> Ints:
    """The unknowns (k, 2a) of nodes (k, a), as ux0, uy0, ux1, ..."""
    return (2 * nodes[..., None] + np.arange(2)).reshape(len(nodes), 2 * nodes.shape[1])


@dataclass(frozen=True)
class Body:
    """Triangles of one material that come and go together."""

    material: Material
    triangles: Ints


@dataclass(frozen=True)
class Conduit:
    """k flow elements of one kind. Their outflow is conductance @ (pressure + offset)."""

    dofs: Ints  # (k, a)
    conductance: Callable[[Floats], Floats]  # node positions (n, 2) to (k, a, a), m3/(kPa day)
    owners: Ints | None = None  # (k,) triangles whose permeability law scales the conductance
    offset: Floats | float = 0.0  # (k, a) kPa, between the datums of the unknowns


@dataclass(frozen=True)
class PermeabilityLaw:
    """ln(k/k0) = taylor (J - 1) + exponent ln J for each triangle, with J = (1 + e)/(1 + e0)."""

    taylor: Floats  # (M,) ln(10) (1 + e0)/ck
    exponent: Floats  # (M,)

    @property
    def constant(self) -> bool:
        return not (self.taylor.any() or self.exponent.any())

    def factor(self, strain: Floats, natural: bool) -> tuple[Floats, Floats]:
        """k/k0 (M,) at a volume strain (M,), and the derivative of its logarithm."""
        volume = np.exp(-strain) if natural else 1 - strain
        logarithm = self.taylor * (volume - 1)
        slope = self.taylor.copy()
        power = self.exponent != 0
        logarithm[power] += self.exponent[power] * np.log(volume[power])
        slope[power] += self.exponent[power] / volume[power]
        slope[logarithm > _MOST_GAIN] = 0
        return np.exp(np.minimum(logarithm, _MOST_GAIN)), -slope * volume if natural else -slope


@dataclass(frozen=True)
class Problem:
    """A mesh of M triangles, of which the bodies are in place, with its flow and constraints."""

    points: Floats  # (n, 2) node positions at zero displacement
    triangles: Ints  # (M, 6)
    axisymmetric: bool
    large_strain: bool
    bodies: tuple[Body, ...]
    pressure_dofs: Ints  # (M, 3); a fixed zero where the triangle feels no excess pressure
    coupled: Bools  # (M,) whether a change of volume must flow
    lumped: Bools  # (M,) whether storage is lumped, which stops overshoot beside a drained face
    conduits: tuple[Conduit, ...]
    permeability: PermeabilityLaw
    free: Bools  # (N,)
    follower_dofs: Ints = field(default_factory=lambda: np.zeros((0, 1), dtype=int))  # (k, a)


# Node positions (n, 2) and the share of the stage to forces (k, a) and their derivatives (k, a, a).
FollowerLoad = Callable[[Floats, float], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Loading:
    """Forces and fixed values at the start and end of a stage; between these they are linear."""

    duration: float  # days; 0 is undrained
    forces: tuple[Floats, Floats]  # (N,) each, kN
    values: tuple[Floats, Floats]  # (N,) each; read where the unknown is not free
    stress_scale: float  # kPa, the size of the loads, which tolerances refer to
    follower: FollowerLoad | None = None

    def up_to(self, share: float) -> "Loading":
        """The part of this loading that ends at a share of it."""
        forces, values = ((a, a + share * (b - a)) for a, b in (self.forces, self.values))
        whole = self.follower
        follower = whole and (lambda positions, part: whole(positions, part * share))
        return Loading(share * self.duration, forces, values, self.stress_scale, follower)


@dataclass(frozen=True)
class Equilibrium:
    """A converged state."""

    values: Floats  # (N,)
    states: tuple[State, ...]  # one for each body, three points for each triangle
    outflow: float = 0.0  # m3 of water that has left through drained boundaries since time zero
