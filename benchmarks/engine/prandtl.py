"""Prandtl's strip on undrained clay.

A 4 m strip on weightless Tresca soil is loaded toward 6 c, undrained, on the default mesh. The run
must stop by itself, and the last load that it carried is compared with (2 + pi) c.
"""

import warnings

import numpy as np

import fem
from benchmarks.columns import WATER
from benchmarks.harness import Outcome, Row

COHESION = 20


def run() -> Outcome:
    soil = {"model": "mohr-coulomb", "young": 10_000, "poisson": 0.3, "unit_weight": WATER}
    soil |= {"cohesion": COHESION, "friction_angle": 0, "kh": 1e-3, "kv": 1e-3, "k0": 1}
    model = fem.Model(
        analysis={"mode": "plane-strain"},
        ground={
            "extent": [0, 12],
            "initial_surcharge": 100,  # keeps the tension cut-off out of it
            "layers": [{"material": "clay", "thickness": 6}],
        },
        materials={"clay": soil},
        loads=[{"name": "strip", "extent": [0, 2]}],
        stages=[{"name": "load", "duration": 0, "loads": {"strip": 6 * COHESION}}],
        monitors=[{"name": "centre", "quantity": "settlement"}],
    )
    with warnings.catch_warnings(action="ignore", category=fem.StoppedEarlyWarning):
        results = fem.run(model)
    factor = results.solution.overview["centre_load"] / COHESION

    def draw(figure):
        axes = figure.subplots()
        axes.plot(results.history["centre"], factor, ".-", label="wickfem")
        axes.axhline(2 + np.pi, color="k", linestyle="--", label="Prandtl")
        axes.set(xlabel="Settlement (m)", ylabel="Load / c", xlim=(0, 0.3))
        axes.legend()

    return Outcome([Row("Limit load over c", 2 + np.pi, "theory", factor[-1], 0.03, True)], draw)
