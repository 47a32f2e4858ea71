"""A section from a .geo file against the built-in mesh.

`meshes/embankment.toml` and `meshes/embankment-built-in.toml`, at the end of every stage.
"""

import shutil
from pathlib import Path

import numpy as np

import fem
from benchmarks.columns import MESHES, meshed
from benchmarks.harness import Outcome, Row, solve


def at_stage_ends(model: fem.Model):
    results = solve(model)
    ends = [stage.end_time for stage in results.stages]
    return np.interp(ends, results.history["time"], results.history["centre"])


def run() -> Outcome:
    with meshed("embankment") as file:
        own = at_stage_ends(fem.load(shutil.copy(MESHES / "embankment.toml", Path(file).parent)))
    built_in = at_stage_ends(fem.load(MESHES / "embankment-built-in.toml"))
    return Outcome([Row.worst("Centre settlement (m)", built_in, "wickfem", own, 0.01, True)])
