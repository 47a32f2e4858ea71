"""The solver's state as fields over the whole mesh, and back."""

from dataclasses import fields

import numpy as np

from fem.analysis.construction import Construction
from fem.analysis.solution import Snapshot
from fem.materials import State
from fem.solver.problem import Equilibrium

_STATE_FIELDS = [field.name for field in fields(State)]


def take(construction: Construction, time: float) -> Snapshot:
    """The present state."""
    domain, system, state = construction.domain, construction.system, construction.state
    active = system.place >= 0

    def spread(by_body: list[np.ndarray]) -> np.ndarray:
        values = np.concatenate(by_body)
        field = np.zeros((len(active), 3, *values.shape[1:]), dtype=values.dtype)
        field[system.active] = values.reshape(-1, *field.shape[1:])
        return field

    corners = domain.mesh.triangles[:, :3]
    excess = state.values[domain.pressure_dofs]
    steady = domain.water.hydrostatic(system.positions(state.values)[corners, 1])
    steady += domain.water.departure(domain.mesh.points[corners, 1]) * domain.is_ground[:, None]
    pairs = zip(system.problem.bodies, state.states, strict=True)
    return Snapshot(
        time=time,
        active=active,
        points=system.problem.points,
        displacement=state.values[: domain.no_pressure].reshape(-1, 2),
        excess_pressure=excess,
        pore_pressure=(excess + steady) * active[:, None],
        preconsolidation=spread([b.material.preconsolidation_stress(s) for b, s in pairs]),
        pressure_unknowns=state.values[domain.no_pressure :],
        outflow=state.outflow,
        **{name: spread([getattr(s, name) for s in state.states]) for name in _STATE_FIELDS},
    )


def restore(construction: Construction, snapshot: Snapshot) -> None:
    """Make a snapshot the present state. The same bodies must be in place."""
    states = tuple(state_of(snapshot, b.triangles) for b in construction.system.problem.bodies)
    values = np.concatenate([snapshot.displacement.ravel(), snapshot.pressure_unknowns])
    construction.state = Equilibrium(values, states, snapshot.outflow)


def state_of(snapshot: Snapshot, triangles: np.ndarray) -> State:
    """The state of some triangles' stress points."""
    return State(**{name: _points_of(snapshot, name, triangles) for name in _STATE_FIELDS})


def _points_of(snapshot: Snapshot, name: str, triangles: np.ndarray) -> np.ndarray:
    field: np.ndarray = getattr(snapshot, name)
    return np.asarray(field[triangles].reshape(-1, *field.shape[2:]))
