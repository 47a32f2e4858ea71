"""Boundary conditions on a mesh file: a block 1 m wide and 6 m high, with M = 1200 kPa."""

import pytest

import fem
from benchmarks.columns import meshed

SOIL = {"model": "linear-elastic", "young": 1000, "poisson": 0.25, "unit_weight": 9.81}
ROLLERS = [{"group": "axis", "ux": 0}, {"group": "bottom", "uy": 0}]


@pytest.fixture(scope="module")
def block():
    with meshed("mandel") as file:

        def make(boundaries, monitors, soil=None):
            return fem.Model(
                analysis={"mode": "plane-strain"},
                materials={"soil": SOIL | ({"kh": 1, "kv": 1} if soil is None else soil)},
                mesh={"file": file, "boundaries": boundaries},
                stages=[{"name": name, "duration": 50, "steps": 2} for name in ("a", "b", "c")],
                monitors=[{"name": f"m{i}", **keys} for i, keys in enumerate(monitors)],
            )

        yield make


def test_prescribed_displacement_is_reached_over_its_stage(block):
    boundaries = [*ROLLERS, {"group": "plate", "uy": -0.06, "stage": "b"}]
    monitors = [{"quantity": "settlement"}, {"quantity": "horizontal_displacement", "x": 1}]
    history = fem.run(block(boundaries, monitors, {"drained": True})).history
    assert history["m0"] == pytest.approx([0, 0, 0, 0.03, 0.06, 0.06, 0.06])
    assert history["m1"][-1] == pytest.approx(0.01 * 0.25 / 0.75)


def test_prescribed_pressures_give_linear_seepage(block):
    boundaries = [
        {"group": "plate", "excess_pressure": 0},
        {"group": "bottom", "excess_pressure": -30},
    ]
    monitors = [{"quantity": "excess_pressure", "depth": 2}, {"quantity": "settlement"}]
    history = fem.run(block(boundaries, monitors)).history
    assert [history["m0"][-1], history["m1"][-1]] == pytest.approx([-10, 15 * 6 / 1200], rel=1e-4)


@pytest.mark.parametrize(
    ("boundaries", "monitor", "soil", "key"),
    [
        (ROLLERS[1:], {}, None, "mesh.boundaries"),
        (ROLLERS, {"x": 3}, None, "monitors.0"),
        (ROLLERS, {}, {}, "materials.soil.kh"),
    ],
)
def test_faults_that_only_the_mesh_shows_are_refused(block, boundaries, monitor, soil, key):
    with pytest.raises(fem.InputError) as refusal:
        fem.run(block(boundaries, [{"quantity": "settlement", **monitor}], soil))
    assert refusal.value.faults[0].key == key
