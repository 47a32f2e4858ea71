"""Field files for ParaView: the initial state and each stage's end."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from fem.analysis.solution import Snapshot, Solution
from fem.arrays import Floats
from fem.mesh import Mesh
from fem.output.atomic import replacing, write_text

_LEAST_INTERVAL = 1e-5  # of the day; single precision still tells two such times apart


def write_fields(solution: Solution, folder: Path) -> None:
    """Write fields/stage-NNNN.vtu, from 0 for the initial state, and then fields.pvd."""
    snapshots = [solution.initial, *(stage.end for stage in solution.stages)]
    times = distinct_times(snapshot.time for snapshot in snapshots)
    (folder / "fields").mkdir(exist_ok=True)
    lines = ['<?xml version="1.0"?>', '<VTKFile type="Collection" version="0.1">', "<Collection>"]
    for number, (snapshot, time) in enumerate(zip(snapshots, times, strict=True)):
        name = f"fields/stage-{number:04d}.vtu"
        with replacing(folder / name) as draft:
            meshio.vtu.write(str(draft), _grid(solution.mesh, snapshot))
        lines.append(f'  <DataSet timestep="{time:.12g}" part="0" file="{name}"/>')
    write_text(folder / "fields.pvd", "\n".join([*lines, "</Collection>", "</VTKFile>", ""]))


def distinct_times(times: Iterable[float]) -> list[float]:
    """Times that rise strictly. ParaView would draw the states of one instant on each other."""
    rising: list[float] = []
    for time in times:
        earliest = rising[-1] + _LEAST_INTERVAL * max(rising[-1], 1) if rising else time
        rising.append(max(time, earliest))
    return rising


def _grid(mesh: Mesh, snapshot: Snapshot) -> Any:
    active = snapshot.active
    # Fill gets nodes of its own, since the pressure jumps between it and the ground.
    keys = 2 * mesh.triangles[active] + (mesh.lift[active, None] > 0)
    used, cells = np.unique(keys, return_inverse=True)
    nodes, cells = used // 2, cells.reshape(-1, 6)

    def at_nodes(corners: Floats) -> Floats:
        corners, values = corners[active], np.empty(len(nodes))
        values[cells] = np.hstack([corners, (corners + np.roll(corners, -1, axis=1)) / 2])
        return values

    return meshio.Mesh(
        points=_padded(snapshot.points[nodes], 3),
        cells=[("triangle6", cells)],
        point_data={
            "displacement": _padded(snapshot.displacement[nodes], 3),
            "excess_pressure": at_nodes(snapshot.excess_pressure),
            "pore_pressure": at_nodes(snapshot.pore_pressure),
        },
        cell_data={name: [values[active]] for name, values in _by_cell(mesh, snapshot).items()},
    )


def _by_cell(mesh: Mesh, snapshot: Snapshot) -> dict[str, Any]:
    xx, yy, zz, xy = np.moveaxis(snapshot.stress, -1, 0)
    deviator = np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy**2)
    return {
        "effective_stress": _padded(snapshot.stress.mean(axis=1), 6),
        "mean_effective_stress": (xx + yy + zz).mean(axis=1) / 3,
        "deviator_stress": deviator.mean(axis=1),
        "preconsolidation": snapshot.preconsolidation.mean(axis=1),
        "volume_strain": snapshot.volume_strain.mean(axis=1),
        "plastic_shear": snapshot.plastic_shear.mean(axis=1),
        "yielding": np.bitwise_or.reduce(snapshot.yielding, axis=1),
        "material": mesh.material,
    }


def _padded(values: Floats, width: int) -> Floats:
    return np.pad(values, ((0, 0), (0, width - values.shape[1])))
