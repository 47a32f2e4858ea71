"""Safety factor of a homogeneous slope.

A dry 2H:1V slope, 10 m high, with c/(gamma H) = 0.05 and phi = 20 degrees, on 5 m of the same soil.
Bishop and Morgenstern's charts give 1.38. Slip circles allow tension, so the case is also run
without the tension cut-off.
"""

import numpy as np

import fem
from benchmarks.harness import Outcome, Row, solve

CHART = 1.38


def model(refinement: float = 1.0, **soil: float) -> fem.Model:
    material = {"model": "mohr-coulomb", "young": 1e5, "poisson": 0.3, "unit_weight": 20}
    material |= {"cohesion": 10, "friction_angle": 20, "drained": True} | soil
    return fem.Model(
        format=1,
        analysis={"mode": "plane-strain"},
        ground={
            "extent": [0, 45],
            "water_table": 5,
            "layers": [{"material": "soil", "thickness": 5}],
        },
        materials={"soil": material},
        embankment={"height": 10, "crest_width": 24, "slope": 2, "fills": [{"material": "soil"}]},
        stages=[{"name": "build", "duration": 0, "fill_height": 10, "steps": 4, "safety": True}],
        mesh={"refinement": refinement},
    )


def run() -> Outcome:
    solution = solve(model()).solution
    failure = solution.stages[0].safety.critical
    rows = [Row("Factor of safety", CHART, "published", failure.factor, 0.04, relative=True)]
    for name, other in {
        "The same at refinement 0.5": model(0.5),
        "Refinement 0.5, no tension cut-off": model(0.5, tensile_strength=100),
    }.items():
        factor = solve(other).stages[0].safety_factor
        rows.append(Row(name, CHART, "published", factor, 0.04, relative=True))

    def draw(figure):
        axes, mesh = figure.subplots(), solution.mesh
        rate = np.sqrt(failure.shear_rate.mean(axis=1))
        axes.tripcolor(*mesh.points.T, mesh.triangles[:, :3], facecolors=rate, cmap="YlOrRd")
        axes.set(aspect=1, xlabel="x (m)", ylabel="y (m)", title="Shearing in the mechanism")

    return Outcome(rows, draw)
