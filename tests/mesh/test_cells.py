"""Unit cells, columns and equal grids."""

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import brentq
from scipy.special import j0, j1, y0, y1

from fem.errors import InputError
from fem.mesh import build_mesh


def diffusion_modes(x, radial=False):
    """Rates and shares of linear elements with unit diffusivity, drained at the first node."""
    conductance, storage = np.zeros((2, len(x), len(x)))
    for i, size in enumerate(np.abs(np.diff(x))):
        a, b = x[i : i + 2] if radial else (1, 1)
        conductance[i : i + 2, i : i + 2] += (a + b) / (2 * size) * np.array([[1, -1], [-1, 1]])
        storage[i : i + 2, i : i + 2] += (
            size / 12 * np.array([[3 * a + b, a + b], [a + b, a + 3 * b]])
        )
    rates, modes = eigh(conductance[1:, 1:], storage[1:, 1:])
    return rates, (storage.sum(axis=1)[1:] @ modes) ** 2 / storage.sum()


@pytest.mark.parametrize("depth", [0.7, 22])
def test_rows_follow_terzaghi_over_the_whole_curve(meshing, depth):
    mesh = meshing.build(meshing.model([("clay", depth)], cell=True))
    rates, shares = diffusion_modes(meshing.lines(mesh, 1)[::-1] / depth)
    times = np.logspace(-7, 0.5, 60)[:, None]
    roots = np.pi * (np.arange(5000) + 0.5)
    exact = np.exp(-(roots**2) * times) @ (2 / roots**2)
    assert np.exp(-rates * times) @ shares == pytest.approx(exact, abs=0.001)
    assert len(meshing.lines(mesh, 0)) == 2


def test_radial_columns_give_barrons_rate(meshing):
    zone = meshing.drains(smear_diameter=0.12, smear_ratio=3)
    model = meshing.model(mode="axisymmetric", cell=True, drains=[zone])
    mesh = meshing.build(model)
    x = meshing.lines(mesh, 0)
    inner, outer = 0.025, np.sqrt(1 / np.pi)
    assert x[[0, -1]] == pytest.approx([inner, outer])
    assert 0.06 in x
    root = brentq(lambda k: j1(k * outer) * y0(k * inner) - y1(k * outer) * j0(k * inner), 0.5, 3)
    assert diffusion_modes(x, radial=True)[0][0] == pytest.approx(root**2, rel=0.003)
    assert (mesh.points[mesh.walls[0], 0] == inner).all()
    assert meshing.length(mesh, mesh.walls[0]) == pytest.approx(6)


@pytest.mark.parametrize(("method", "least"), [("interface", 4), ("lin", 8)])
def test_plane_cell_runs_from_wall_to_midline(meshing, method, least):
    mesh = meshing.build(meshing.model(cell=True, drains=[meshing.drains(method=method)]))
    x = meshing.lines(mesh, 0)
    assert (x[0], x[-1]) == (0, 0.5)
    assert len(x) > least
    assert (mesh.points[mesh.walls[0], 0] == 0).all()


def test_layered_column_follows_its_lines_in_few_rows(meshing):
    layers = list(zip(["clay", "silt"] * 4, [2, 2, 2, 2, 4, 4, 6], strict=False))
    ground = {"base": "drained", "water_table": 0.5}
    drains = [meshing.drains(method="smeared", depth=13)]
    model = meshing.model(layers, cell=True, ground=ground, drains=drains)
    mesh = meshing.build(model)
    y = meshing.lines(mesh, 1)
    assert np.isin([0, -0.5, -2, -4, -6, -8, -12, -13, -16, -22], y).all()
    assert 60 <= len(y) - 1 <= 80
    assert not mesh.walls
    width = mesh.points[:, 0].max()
    assert meshing.areas(mesh) == pytest.approx({("clay", 0): 14 * width, ("silt", 0): 8 * width})
    finer = meshing.lines(meshing.build(model.with_values({"mesh.refinement": 2})), 1)
    assert len(finer) == pytest.approx(2 * len(y), rel=0.1)


def test_rows_are_thin_on_the_clay_side_of_a_drained_layer(meshing):
    mesh = meshing.build(meshing.model([("clay", 4), ("sand", 3), ("silt", 8)], cell=True))
    y = meshing.lines(mesh, 1)
    assert y[y > -4].min() + 4 < 0.0015 * 4
    assert -7 - y[y < -7].max() < 0.0015 * 8
    assert ((y < -4) & (y > -7)).sum() < 10


def test_cell_takes_the_ground_at_the_centre_line(meshing):
    layers = [("clay", 2), ("peat", [[0, 5], [40, -5]]), ("silt", 5)]
    elsewhere = [meshing.drains(extent=[10, 20], depth=3)]
    model = meshing.model(
        layers, cell=True, ground={"surface": [[0, 3], [40, 0]]}, drains=elsewhere
    )
    mesh = build_mesh(model, [None])
    assert mesh.material_names == ("clay", "silt")
    assert (mesh.points[mesh.surface, 1] == 3).all()
    assert (mesh.points[mesh.base, 1] == -4).all()


def test_section_under_a_surcharge_is_a_cheap_grid(meshing):
    mesh = meshing.build(meshing.model())
    assert len(mesh.triangles) < 300
    assert meshing.lines(mesh, 1)[-2] > -0.015


def test_equal_grid(meshing):
    drains = [meshing.drains(extent=[0, 4], spacing=2)]
    model = meshing.model([("clay", 4), ("silt", 6)], drains=drains, mesh={"grid": [40, 5]})
    mesh = meshing.build(model)
    assert meshing.lines(mesh, 0) == pytest.approx(np.arange(41))
    assert meshing.areas(mesh) == pytest.approx({("clay", 0): 160, ("silt", 0): 240})
    assert np.unique(mesh.points[mesh.walls[0], 0]).tolist() == [1, 3]
    assert meshing.length(mesh, mesh.walls[0]) == pytest.approx(12)
    cell = meshing.build(model.with_values({"analysis.geometry": "unit-cell"}))
    assert len(cell.triangles) == 400
    assert meshing.length(cell, cell.walls[0]) == pytest.approx(6)


@pytest.mark.parametrize(
    ("grid", "missed"),
    [([40, 4], "layer boundary at y = -4"), ([20, 10], "wall .* x = 1"), ([40, 5], "tips .* -5")],
)
def test_grid_that_misses_a_line_is_refused(meshing, grid, missed):
    drains = [meshing.drains(extent=[0, 4], spacing=2, depth=5)]
    with pytest.raises(InputError, match=f"{missed}.*remove mesh.grid"):
        meshing.build(meshing.model([("clay", 4), ("silt", 6)], drains=drains, mesh={"grid": grid}))


def test_grid_refuses_an_embankment_and_a_missed_smear_zone(meshing):
    fill = {"height": 2, "crest_width": 8, "slope": 2, "fills": [{"material": "sand"}]}
    grid = {"grid": [8, 10]}
    with pytest.raises(InputError, match="embankment"):
        meshing.build(meshing.model(embankment=fill, stages=meshing.lifts(2), mesh=grid))
    drains = [meshing.drains(smear_diameter=0.12, smear_ratio=3)]
    with pytest.raises(InputError, match="smear zone"):
        meshing.build(meshing.model(mode="axisymmetric", cell=True, drains=drains, mesh=grid))
