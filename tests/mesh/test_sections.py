"""Sections meshed by Gmsh. Areas and lengths are worked out by hand."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fem.errors import InputError
from fem.mesh import side_owners
from fem.mesh.topology import triangle_sides
from fem.mesh.triangulate import start_gmsh

FILLS = [{"material": "gravel", "top": 1.5}, {"material": "sand"}]
TRAPEZIUM = {"height": 4, "crest_width": 16, "slope": 3, "fills": FILLS}
LAYERS = [("clay", 4), ("silt", 8), ("peat", 10)]


@pytest.fixture(scope="module")
def model(meshing):
    return meshing.model(
        LAYERS,
        ground={"extent": [0, 60], "water_table": 0.5, "base": "drained"},
        embankment=TRAPEZIUM,
        drains=[meshing.drains(extent=[0, 20], depth=12)],
        stages=meshing.lifts(1, 4),
    )


@pytest.fixture(scope="module")
def mesh(meshing, model):
    return meshing.build(model)


def crossed(mesh, axis, value):
    """The centres of the triangles that a straight line passes through."""
    corners = mesh.points[mesh.triangles[:, :3]]
    offset = corners[..., axis] - value
    return corners[(offset.min(axis=1) < -1e-9) & (offset.max(axis=1) > 1e-9)].mean(axis=1)


def test_areas_and_boundaries(meshing, mesh):
    ground = {("clay", 0): 240, ("silt", 0): 480, ("peat", 0): 600}
    fill = {("gravel", 1): 18.5, ("gravel", 1.5): 16.25 * 0.5, ("sand", 4): 11.75 * 2.5}
    assert meshing.areas(mesh) == pytest.approx(ground | fill)
    lengths = [meshing.length(mesh, line) for line in (mesh.surface, mesh.base, mesh.sides)]
    assert lengths == pytest.approx([60, 60, 22 + 26])
    assert not len(crossed(mesh, 1, -0.5))


def test_walls_and_midlines_are_lines_of_nodes(meshing, mesh):
    assert np.unique(mesh.points[mesh.walls[0], 0]) == pytest.approx(np.arange(20) + 0.5)
    assert meshing.length(mesh, mesh.walls[0]) == pytest.approx(20 * 12)
    assert (side_owners(mesh.triangles, mesh.walls[0]) >= 0).all()
    for x in range(1, 21):
        y = crossed(mesh, 0, x)[:, 1]
        assert not ((y < 0) & (y > -12)).any()


def test_rows_are_thin_beside_drained_faces(meshing, mesh):
    for line in (mesh.surface, mesh.base):
        rows = mesh.points[mesh.triangles[side_owners(mesh.triangles, line)[:, 0]], 1]
        assert np.ptp(rows, axis=1).max() < 0.2
    assert meshing.flatness(mesh) < 2


def test_size_and_refinement(meshing, model, mesh):
    assert len(mesh.triangles) < 2600
    smeared = meshing.build(model.with_values({"drains.0.method": "smeared"}))
    assert len(smeared.triangles) < 1400
    assert not smeared.walls
    finer = meshing.build(model.with_values({"mesh.refinement": 2}))
    assert 3 < len(finer.triangles) / len(mesh.triangles) < 5


@pytest.mark.parametrize("scale", [1 / 32, 8])
def test_sizes_scale_with_the_problem(meshing, scale):
    def triangles(s):
        fill = {"height": 2 * s, "crest_width": 8 * s, "slope": 2, "fills": FILLS[1:]}
        keys = {"ground": {"extent": [0, 30 * s]}, "stages": meshing.lifts(2 * s)}
        return len(
            meshing.build(meshing.model([("clay", 12 * s)], embankment=fill, **keys)).triangles
        )

    assert triangles(scale) == pytest.approx(triangles(1), rel=0.05)


def test_wide_fill_on_thin_clay_has_rows_but_few_columns(meshing):
    fill = TRAPEZIUM | {"crest_width": 180}
    keys = {"ground": {"extent": [0, 150]}, "stages": meshing.lifts(4)}
    mesh = meshing.build(meshing.model([("clay", 6)], embankment=fill, **keys))
    assert (mesh.points[mesh.base[:, 2], 0] < 80).sum() < 40  # square cells would need 170
    corners = mesh.points[mesh.triangles[mesh.lift == 0, :3]]
    assert np.ptp(corners[corners[:, 0, 0] < 90, :, 1], axis=1).max() < 2 * 6 / 13  # two rows


def test_whole_section_with_a_berm_and_a_lens(meshing):
    profile = [[-10, 0], [-4, 3], [4, 3], [8, 1], [14, 1], [16, 0]]
    layers = [
        ("clay", 2),
        ("rock", [[-30, 1], [0, -2], [30, -5]]),
        ("silt", [[-30, -12], [30, -9]]),
    ]
    keys = {"ground": {"extent": [-30, 30]}, "stages": meshing.lifts(1, 3)}
    embankment = {"profile": profile, "fills": FILLS[1:]}
    mesh = meshing.build(meshing.model(layers, embankment=embankment, **keys))
    ground = {("clay", 0): 120, ("rock", 0): 45, ("silt", 0): 630 - 165}
    assert meshing.areas(mesh) == pytest.approx(ground | {("sand", 1): 24, ("sand", 3): 24})


def test_vertical_face_of_fill_is_not_a_side(meshing):
    mesh = meshing.build(
        meshing.model(embankment=TRAPEZIUM | {"slope": 0}, stages=meshing.lifts(1))
    )
    assert meshing.areas(mesh) == pytest.approx({("clay", 0): 400, ("gravel", 1): 8})
    assert np.unique(mesh.points[mesh.sides, 0]).tolist() == [0, 40]


def test_loads_and_vacuum_end_at_nodes(meshing):
    stages = [{"name": "all", "duration": 1, "loads": {"strip": 10}, "vacuum": 40}]
    keys = {"loads": [{"name": "strip", "extent": [0, 2.3]}], "vacuum": {"extent": [1.1, 17.7]}}
    mesh = meshing.build(meshing.model(stages=stages, **keys))
    x = np.unique(mesh.points[mesh.surface[:, :2], 0])
    assert np.isin([1.1, 2.3, 17.7], x).all()
    assert np.sort(np.abs(x - 2.3))[2] < 2.3 / 40


@pytest.mark.parametrize("miss", [1e-8, 1e-3, -3e-3, 0.01])
def test_lines_that_nearly_coincide(meshing, model, mesh, miss):
    near = {"embankment.crest_width": 2 * (7.5 + miss), "drains.0.depth": 12 + miss}
    moved = meshing.build(model.with_values(near))  # the toe by a wall, the tips by a boundary
    assert len(moved.triangles) < 1.2 * len(mesh.triangles)
    assert meshing.flatness(moved) < 3
    assert meshing.length(moved, moved.walls[0]) / 20 == pytest.approx(12 + miss, abs=0.0022)
    assert np.isin(moved.walls[0][:, 2], triangle_sides(moved.triangles)[..., 2]).all()


def test_layer_that_would_vanish_is_refused(meshing, model):
    with pytest.raises(InputError, match='"clay" is too thin'):
        meshing.build(model.with_values({"ground.layers.0.thickness": 0.001}))


def test_huge_mesh_is_refused_without_gmsh(meshing, model, monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(InputError, match="limit is 2,000,000"):
        meshing.build(model.with_values({"mesh.refinement": 20}))
    with pytest.raises(InputError, match="apt-get install libglu1-mesa"):
        meshing.build(model)


def test_same_mesh_quietly_in_any_thread(meshing, model, mesh, capfd):
    handler = signal.getsignal(signal.SIGINT)
    with ThreadPoolExecutor(2) as pool:
        others = [*pool.map(meshing.build, [model] * 2), meshing.build(model)]
    for other in others:
        assert np.array_equal(other.points, mesh.points)
        assert np.array_equal(other.triangles, mesh.triangles)
    assert signal.getsignal(signal.SIGINT) is handler
    assert capfd.readouterr() == ("", "")


def test_a_broken_pipe_still_raises_after_meshing(meshing, model):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(meshing.build, model).result()
    reader, writer = os.pipe()
    os.close(reader)
    with pytest.raises(BrokenPipeError):
        os.write(writer, b"x")
    os.close(writer)


def test_callers_gmsh_session_is_left_as_it_was(meshing, model, mesh):
    import gmsh

    start_gmsh()
    try:
        gmsh.model.add("mine")
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        assert np.array_equal(meshing.build(model).triangles, mesh.triangles)
        assert gmsh.model.getCurrent() == "mine"
        assert gmsh.option.getNumber("Mesh.ElementOrder") == 2
    finally:
        gmsh.finalize()


def test_import_loads_neither_gmsh_nor_meshio():
    code = "import sys, fem.mesh; sys.exit('gmsh' in sys.modules or 'meshio' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
