"""Safety factor through lifts and waits.

Two lifts go on 6 m of normally consolidated Soft Soil with c = 0, under an old surcharge of 30 kPa.
The factor must fall with a lift and rise with a wait. The undrained strength on day 0 is set
against the single-point triaxial test and against a hand calculation. Constant volume puts failure
at p = p0^(1 - L) (pp/(1 + eta^2/M^2))^L, where L = 1 - kappa*/lambda* and
eta = 6 sin(phi)/(3 - sin(phi)), and the strength is eta p/2.
"""

import math

import numpy as np

import fem
from benchmarks.harness import Outcome, Row, solve
from fem.materials import build_material
from fem.materials.soiltest import triaxial

LAMBDA, KAPPA, PHI, POISSON = 0.15, 0.03, 25.0, 0.15


def model() -> fem.Model:
    clay = {"model": "soft-soil", "lambda_star": LAMBDA, "kappa_star": KAPPA, "poisson": POISSON}
    clay |= {"cohesion": 0, "friction_angle": PHI, "unit_weight": 16, "kh": 1e-3, "kv": 1e-3}
    fill = {"model": "mohr-coulomb", "young": 1e4, "poisson": 0.3, "unit_weight": 19}
    stages = [
        {"name": "before", "duration": 0},
        {"name": "lift 1", "duration": 0, "fill_height": 1},
        {"name": "wait 1", "duration": 1000},
        {"name": "lift 2", "duration": 0, "fill_height": 2},
        {"name": "wait 2", "duration": 1000},
    ]
    return fem.Model(
        format=1,
        analysis={"mode": "plane-strain"},
        ground={
            "extent": [0, 24],
            "initial_surcharge": 30,
            "layers": [{"material": "clay", "thickness": 6}],
        },
        materials={"clay": clay, "fill": fill | {"cohesion": 5, "friction_angle": 35}},
        embankment={"height": 2, "crest_width": 10, "slope": 2, "fills": [{"material": "fill"}]},
        stages=[stage | {"safety": True} for stage in stages],
        mesh={"refinement": 0.5},
    )


def strength_ratio() -> float:
    """su over the vertical effective stress, by hand."""
    sin, r, nu = math.sin(math.radians(PHI)), LAMBDA / KAPPA, POISSON
    k0, eta = 1 - sin, 6 * sin / (3 - sin)
    at_rest, p0 = 3 * (1 - k0) / (1 + 2 * k0), (1 + 2 * k0) / 3
    plastic = (1 + 2 * k0) * (1 - 2 * nu) * r - (1 - k0) * (1 + nu)
    m_squared = at_rest**2 + 9 * (1 - k0) * (1 - 2 * nu) * (r - 1) / plastic
    return eta / 2 * p0 * ((m_squared + at_rest**2) / (m_squared + eta**2)) ** (1 - 1 / r)


def run() -> Outcome:
    solution = solve(model()).solution
    before, *stages = solution.stages
    ground = solution.mesh.lift == 0
    ratios = before.safety.undrained_strength[ground] / solution.initial.stress[ground, :, 1]
    test = triaxial(build_material(solution.model.materials["clay"]), 100, 0.3, drained=False)
    rows = [
        Row.worst("su/sv', by hand", strength_ratio(), "theory", ratios, 0.005, relative=True),
        Row.worst("su/sv', triaxial", test.q[-1] / 200, "wickfem", ratios, 0.005, relative=True),
    ]
    factors = [stage.safety_factor for stage in stages]
    for stage, change in zip(stages[1:], np.diff(factors), strict=True):
        bound = "at most" if stage.name.startswith("lift") else "at least"
        least = 0.01 if bound == "at least" else -0.01
        rows.append(Row(f"Change of F in {stage.name}", least, "target", change, bound=bound))

    def draw(figure):
        axes = figure.subplots()
        axes.plot([stage.name for stage in stages], factors, "o-")
        axes.set(xlabel="At the end of", ylabel="Factor of safety", ylim=(0, None))

    return Outcome(rows, draw)
