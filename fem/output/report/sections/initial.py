"""Initial stresses against depth."""

import numpy as np

from fem.analysis.derived.vertical import Vertical
from fem.analysis.solution import Solution
from fem.analysis.water import Water
from fem.output.report.figures import (
    BLUE,
    GREEN,
    INK,
    RED,
    depth_axis,
    panels,
    picture,
    plot,
    value_axis,
)
from fem.output.report.page import Key, Section


def section(solution: Solution) -> Section:
    mesh, initial = solution.mesh, solution.initial
    line = Vertical(mesh, mesh.centre_line)
    depth, water = line.depth.ravel(), Water.of(solution.model)
    figure, (stress, pressure) = panels([2.9], 2, gaps=(0.3, 0))

    profiles = {
        Key("Vertical effective stress", INK): initial.stress[..., 1],
        Key("Horizontal effective stress", GREEN, dashes=(1, 1.2)): initial.stress[..., 0],
        Key("Preconsolidation stress", RED, dashes=(4, 1.5)): initial.preconsolidation,
    }
    values = {key: line.of_stress_points(field).ravel() for key, field in profiles.items()}
    legend = [plot(stress, v, depth, key) for key, v in values.items() if np.isfinite(v).any()]
    value_axis(stress, "Effective stress (kPa)", along="x")

    pore_pressure = line.of_corners(initial.pore_pressure).ravel()
    legend.append(plot(pressure, pore_pressure, depth, Key("Pore pressure", BLUE)))
    if water.profile:
        key = Key("Hydrostatic pressure", BLUE, dashes=(1, 1.5))
        legend.append(plot(pressure, water.hydrostatic(line.y.ravel()), depth, key))
    value_axis(pressure, "Pore pressure (kPa)", along="x")

    depth_axis([stress, pressure], depth[-1])
    caption = "As the mesh has them on the centre line, before any construction."
    if not solution.stages:
        caption += " Uneven ground reaches its equilibrium only when the model is run."
    return Section("Initial state", 30, [picture(figure, "Stress against depth", caption, legend)])
