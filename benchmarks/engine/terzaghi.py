"""Terzaghi's column: one-way, two-way, a ramp load and two layers.

10 m of linear soil with cv = 0.1 m2/day. The ramp takes 100 days. In the layered column the lower
6 m are twice as stiff and a fifth as permeable. U is compared at every step.
"""

from benchmarks.cells import degree_axes, monitored
from benchmarks.columns import WATER, column, elastic
from benchmarks.harness import Outcome, Row
from fem import analytical as an

MV, CV, LOAD, DAYS = 5e-4, 0.1, 50, 6000
K = CV * MV * WATER


def run() -> Outcome:
    uniform, soil = [(10, elastic(MV, K))], {"cv": CV, "thickness": 10}
    layers = [an.Layer(thickness=4, mv=MV, kv=K), an.Layer(thickness=6, mv=MV / 2, kv=K / 5)]
    cases = {
        "one-way": (column(uniform, LOAD, DAYS), lambda t: an.terzaghi_degree(t, **soil)),
        "two-way": (
            column(uniform, LOAD, DAYS).with_values({"ground.base": "drained"}),
            lambda t: an.terzaghi_degree(t, base="drained", **soil),
        ),
        "ramp": (
            column(uniform, LOAD, DAYS, ramp=100),
            lambda t: an.terzaghi_degree(t, ramp_time=100, **soil),
        ),
        "layered": (
            column([(it.thickness, elastic(it.mv, it.kv)) for it in layers], LOAD, DAYS),
            lambda t: an.layered_degree(t, layers),
        ),
    }
    curves = {}
    for name, (model, series) in cases.items():
        time, settlement = monitored(model, "settlement")
        final = LOAD * MV * (7 if name == "layered" else 10)
        curves[name] = time, series(time), settlement / final

    def draw(figure):
        axes = degree_axes(figure.subplots(), "Lines: series. Dots: wickfem", (0.1, DAYS))
        for name, (time, exact, degree) in curves.items():
            (line,) = axes.plot(time, exact, label=name)
            axes.plot(time, degree, ".", color=line.get_color())
        axes.legend()

    rows = [Row.worst(f"U, {name}", c[1], "theory", c[2], 0.003) for name, c in curves.items()]
    return Outcome(rows, draw)
