"""Mandel's slab and Cryer's sphere.

The pressure at the centre first rises above its undrained value, which only a coupled solution
shows. Poisson's ratio is 0.1. The meshes are `meshes/mandel.geo`, in plane strain, and
`meshes/cryer.geo`, in axisymmetry. Pressures are shares of the initial one, compared at every step.
"""

import fem
from benchmarks.cells import Curve, monitored
from benchmarks.columns import WATER, meshed
from benchmarks.harness import Outcome, Row
from fem import analytical as an

POISSON, YOUNG, LOAD = 0.1, 10_000, 100
MODULUS = YOUNG * (1 - POISSON) / ((1 + POISSON) * (1 - 2 * POISSON))
K = WATER / MODULUS  # cv = 1, so days are time factors


def centre_pressure(name, mode, loaded, drained, base, depth) -> Curve:
    soil = {"model": "linear-elastic", "young": YOUNG, "poisson": POISSON, "kh": K, "kv": K}
    boundaries = [
        {"group": "axis", "ux": 0},
        {"group": base, "uy": 0},
        {"group": drained, "excess_pressure": 0},
    ]
    with meshed(name) as file:
        model = fem.Model(
            analysis={"mode": mode},
            ground={"water_table": -2},
            materials={"soil": {**soil, "unit_weight": WATER}},
            mesh={"file": file, "loads": {loaded: "load"}, "boundaries": boundaries},
            loads=[{"name": "load"}],
            stages=[
                {"name": "load", "duration": 0, "loads": {"load": LOAD}},
                {"name": "drain", "duration": 2},
            ],
            monitors=[{"name": "centre", "quantity": "excess_pressure", "x": 0, "depth": depth}],
            output={"times": [0.058]},
        )
        return monitored(model, "centre")


def run() -> Outcome:
    slab = centre_pressure("mandel", "plane-strain", "plate", "drained", "bottom", depth=6)
    sphere = centre_pressure("cryer", "axisymmetric", "surface", "surface", "equator", depth=1)
    soil = {"cv": 1, "poisson": POISSON}
    curves = {
        "Mandel": (
            slab.time,
            an.mandel_pressure(0, slab.time, half_width=1, **soil),
            slab.value / (LOAD / 2),
        ),
        "Cryer": (
            sphere.time,
            an.cryer_pressure(0, sphere.time, radius=1, **soil),
            sphere.value / LOAD,
        ),
    }

    def draw(figure):
        axes = figure.subplots()
        for name, (time, exact, computed) in curves.items():
            (line,) = axes.plot(time, exact, label=f"{name}, series")
            axes.plot(time, computed, ".", color=line.get_color(), label=f"{name}, wickfem")
        axes.set(
            xscale="log", xlim=(1e-4, 2), xlabel="Time factor", ylabel="Centre pressure / initial"
        )
        axes.legend()

    rows = [Row.worst(name, c[1], "theory", c[2], 0.01) for name, c in curves.items()]
    rows.append(Row("Cryer's peak, at T = 0.058", 1.473, "theory", sphere.at(0.058) / LOAD, 0.01))
    return Outcome(rows, draw)
