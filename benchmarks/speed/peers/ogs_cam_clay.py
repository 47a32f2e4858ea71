"""strip-cam-clay in OpenGeoSys. The model and its settings are in ogs_cam_clay.prj.

The answer has the CPU time of `ogs` alone, so that writing its meshes does not count against it.
"""

import resource
import shutil
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import strip


def write_meshes(grid: strip.Grid) -> None:
    points = np.array([(*grid.position(node), 0.0) for node in grid.nodes])
    meshio.write_points_cells("soil.vtu", points, {"triangle6": grid.triangles()})
    for name, nodes in grid.edges.items():
        in_soil = np.array(nodes, dtype=np.uint64)
        lines = {"line3": strip.segments(range(len(nodes)))}
        meshio.write_points_cells(f"{name}.vtu", points[in_soil], lines, {"bulk_node_ids": in_soil})


def reading(grid: strip.Grid, step: int) -> tuple[float, float]:
    fields = meshio.read(f"step_{step}.vtu").point_data
    return -fields["displacement"][grid.plate, 1].item(), fields["pressure"][grid.piezometer].item()


if __name__ == "__main__":
    grid = strip.Grid.from_arguments()
    write_meshes(grid)
    project = shutil.copy(Path(__file__).with_suffix(".prj"), "strip.prj")
    subprocess.run([Path(sys.executable).with_name("ogs"), project], check=True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    readings = [reading(grid, step) for step in strip.STEPS_UNTIL.values()]
    strip.write_answer("ogs", readings, seconds=usage.ru_utime + usage.ru_stime)
