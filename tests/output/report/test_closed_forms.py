"""A closed form is drawn only where it holds, and then it agrees with the finite elements."""

import math

import numpy as np
import pytest

from fem.output.report.closed_forms import closed_forms

DRAIN = {"influence_diameter": 2, "diameter": 0.1, "depth": 4}
SMEAR = {"smear_diameter": 0.3, "smear_ratio": 3}
CLAY = {"unit_weight": 16, "kh": 2e-3, "kv": 1e-3}
SOFT = CLAY | {
    "model": "soft-soil",
    "lambda_star": 0.1,
    "kappa_star": 0.02,
    "cohesion": 0,
    "friction_angle": 30,
    "kv": 1e-7,
}
STIFF = CLAY | {"model": "linear-elastic", "young": 4000, "poisson": 0.3, "smear_ratio": 6}
LAYERS = [{"material": "clay", "thickness": 2}, {"material": "stiff", "thickness": 2}]
RAMPS = [
    {"name": "a", "duration": 5, "surcharge": 50},
    {"name": "b", "duration": 10},
    {"name": "c", "duration": 2, "surcharge": 30},
    {"name": "d", "duration": 30},
]


def applicable(solution):
    return {form.name: form for form in closed_forms(solution) if form.obstacle is None}


def misfit(solution, form):
    computed = solution.overview["centre_settlement"]
    return np.abs(form.settlement(solution.history["time"]) - computed).max() / computed.max()


def test_column_has_terzaghi(analyse):
    solution = analyse().run()
    (form,) = applicable(solution).values()
    assert form.name == "Terzaghi"
    day = 0.197 * 4**2 / 0.1  # cv = 0.1 m2/day
    assert form.settlement(np.array([day])) == pytest.approx(0.1, rel=2e-3)
    assert misfit(solution, form) < 0.005


def test_ideal_drain_has_every_linear_form(analyse):
    changes = {"drains": [DRAIN | {"method": "smeared"}], "materials.clay.kv": 1e-9}
    forms = applicable(analyse(changes).run())
    assert list(forms) == ["Rigorous cell", "Hansbo", "Onoue", "Zeng and Xie", "Barron"]
    barron = 400 / 399 * math.log(20) - (3 * 400 - 1) / (4 * 400)
    half_time = math.log(2) * barron * 2**2 / (8 * 0.2)
    for form in forms.values():  # free and equal strain differ by 0.01 in U
        assert form.settlement(np.array([half_time])) == pytest.approx(0.1, abs=0.003)


def test_layers_ramps_and_a_floating_drain(analyse):
    changes = {
        "analysis.mode": "axisymmetric",
        "drains": [DRAIN | SMEAR | {"depth": 3, "discharge_capacity": 0.1}],
        "materials.stiff": STIFF,
        "ground.layers": LAYERS,
        "ground.base": "drained",
        "stages": RAMPS,
        "mesh.refinement": 0.4,
    }
    solution = analyse(changes).run()
    forms = applicable(solution)
    assert list(forms) == ["Rigorous cell", "Hansbo"]
    assert misfit(solution, forms["Rigorous cell"]) < 0.02


def test_soft_soil_has_indraratna(analyse):
    changes = {
        "drains": [DRAIN | SMEAR | {"method": "smeared"}],
        "materials.clay": SOFT | {"e0": 2, "ck": 1},
        "ground.initial_surcharge": 20,
    }
    solution = analyse(changes).run()
    (form,) = applicable(solution).values()
    assert form.name == "Indraratna"
    assert misfit(solution, form) < 0.01


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"analysis.large_strain": True}, "large strain"),
        ({"stages.1.vacuum": 40}, "vacuum"),
        ({"materials.clay.e0": 2, "materials.clay.ck": 1}, "permeability of clay changes"),
        ({"stages.0.duration": 5, "stages.1.install_drains": True}, "drains go in after"),
        ({"ground.pore_pressure": [[0, 0], [4, 30]]}, "not hydrostatic"),
        ({"materials.clay": SOFT | {"mu_star": 0.002}}, "clay creeps"),
        ({"materials.clay": SOFT | {"kv": 0.01}}, "vertical flow matters"),
        ({"materials.clay": SOFT, "drains.0.discharge_capacity": 0.01}, "well resistance matters"),
    ],
)
def test_none_is_drawn_outside_its_assumptions(analyse, changes, reason):
    quick = {"stages.1.steps": 2, "stages.0.surcharge": 5, "mesh.refinement": 0.3}
    solution = analyse({"drains": [DRAIN | {"method": "smeared"}], **quick, **changes}).run()
    assert not applicable(solution)
    assert any(reason in form.obstacle for form in closed_forms(solution))
