"""Indraratna, Muar: a staged cell against the layer-by-layer method.

The example `muar`, from Tables 4 and 5, with Cr = Cc/10 **assumed** below 2.5 m. The measured
curves are not at hand. The method knows no vertical flow, so the checked run has none, and each
layer of the method is cut into 20. The paper's own way has sudden loads, ten layers, the shortened
mu and [eq. 26d as printed](misprints.md).
"""

import math

import numpy as np

import fem
from benchmarks.cells import monitored
from benchmarks.harness import Outcome, Row
from fem import analytical as an
from fem import examples

DRAIN = an.Drain(influence_diameter=1.365, diameter=0.07, smear_diameter=0.28, smear_ratio=3)
FIRST, SECOND = 20.5 * 2.57, 20.5 * 4.74
RAMPS = [(0, 0), (14, FIRST), (119, FIRST), (143, SECOND)]
STEPS = [(0, FIRST), (119, FIRST), (119, SECOND)]
DAYS = (50, 119, 200, 400)


def slices(model, count):
    overburden = 0.0
    for layer in model.ground.layers:
        soil, thickness = model.materials[layer.material], layer.thickness / count
        weight, cr = (
            (soil.unit_weight - 10) * thickness,
            soil.kappa_star * math.log(10) * (1 + soil.e0),
        )
        given = {key: getattr(soil, key) for key in ("e0", "cc", "ck", "kh", "preconsolidation")}
        for _ in range(count):
            yield an.Clay(
                thickness=thickness, cr=cr, initial_stress=overburden + weight / 2, **given
            )
            overburden += weight


def run() -> Outcome:
    model, time = fem.load(examples.path("muar")), np.arange(401.0)

    def by_layers(count, load, **options):
        clay = list(slices(model, count))
        return an.indraratna_consolidation(
            time, clay, DRAIN, load=load, water_unit_weight=10, **options
        ).settlement

    no_vertical_flow = {f"materials.{layer.material}.kv": 1e-10 for layer in model.ground.layers}
    radial = monitored(model.with_values(no_vertical_flow), "settlement").at(time)
    shipped = monitored(model, "settlement").at(time)
    exact, printed = by_layers(20, RAMPS), by_layers(1, STEPS, method="printed", shortened=True)
    rows = [Row(f"Day {day} (m)", exact[day], "theory", radial[day], 0.01, True) for day in DAYS]
    rows += [
        Row.worst("With kv = kh/2, as shipped (m)", exact, "theory", shipped),
        Row.worst("The paper's own way (m)", exact, "theory", printed),
    ]

    def draw(figure):
        figure.set_size_inches(6, 3.4)
        axes = figure.subplots()
        axes.plot(time, exact, "k", label="By layers, eq. 21 integrated")
        axes.plot(time[::15], radial[::15], "o", mfc="none", label="Finite elements")
        axes.plot(time, shipped, "-.", label="Finite elements with vertical flow")
        axes.plot(time, printed, "--", label="By layers, as printed")
        axes.set(xlabel="Time (days)", ylabel="Computed settlement (m)", xlim=(0, 400))
        axes.invert_yaxis()
        axes.legend()

    return Outcome(rows, draw)
