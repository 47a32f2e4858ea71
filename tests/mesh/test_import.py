"""The user's own mesh, written by Gmsh itself."""

import shutil
from pathlib import Path

import gmsh
import numpy as np
import pytest

from fem.errors import InputError
from fem.mesh import build_mesh, locate
from fem.mesh.triangulate import start_gmsh
from fem.model import load

MESHES = Path(__file__).parents[2] / "meshes"
FORMATS = [(2.2, 0), (2.2, 1), (4.1, 0), (4.1, 1)]
# Two squares, one on the other. The upper one runs clockwise.
BLOCKS = """
Point(1) = {0, -2, 0, 0.4}; Point(2) = {1, -2, 0, 0.4}; Point(3) = {1, -1, 0, 0.4};
Point(4) = {0, -1, 0, 0.4}; Point(5) = {1, 0, 0, 0.4}; Point(6) = {0, 0, 0, 0.4};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {4, 6}; Line(6) = {6, 5}; Line(7) = {5, 3};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Curve Loop(2) = {5, 6, 7, 3}; Plane Surface(2) = {2};
"""
GROUPS = 'Physical Surface("clay") = {1}; Physical Surface("silt") = {2};\n'
DRAIN = """Point(7) = {0.5, -0.1, 0, 0.4}; Point(8) = {0.5, -0.8, 0, 0.4}; Line(8) = {7, 8};
Physical Curve("wick") = {8};\n"""
OCC = 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.4; Rectangle(1) = {0, -2, 0, 1, 1};\n'


@pytest.fixture
def write(tmp_path):
    def write(script, version=4.1, binary=0, order=1, dimension=2):
        source, target = tmp_path / "section.geo", tmp_path / "embankment.msh"
        source.write_text(script + "\n", encoding="utf-8")
        start_gmsh()
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.open(str(source))
            gmsh.model.mesh.generate(dimension)
            gmsh.model.mesh.setOrder(order)
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.option.setNumber("Mesh.Binary", binary)
            gmsh.write(str(target))
        finally:
            gmsh.finalize()
        return target

    return write


@pytest.fixture
def read(meshing):
    def read(path, tables=None, **keys):
        model = meshing.model((), mesh={"file": str(path), **keys}, **tables or {})
        return build_mesh(model, [None] * len(model.drains))

    return read


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("version", "binary"), FORMATS)
def test_every_format_with_every_harmless_trap(meshing, write, read, version, binary, order):
    extras = """Physical Surface("all") = {1, 2}; Physical Curve("clay") = {1};
    Physical Curve("lid") = {6}; Physical Curve("outside") = {-6, 7}; Physical Curve(40) = {2};
    Point(9) = {5, 5, 0}; Physical Point("stray") = {9};"""
    mesh = read(write(BLOCKS + GROUPS + extras, version, binary, order))
    meshing.assert_sound(mesh)
    assert meshing.areas(mesh) == pytest.approx({("clay", 0): 1, ("silt", 0): 1})
    lengths = {name: meshing.length(mesh, line) for name, line in mesh.groups.items()}
    assert lengths == pytest.approx({"clay": 1, "lid": 1, "outside": 2, "40": 1})
    assert set(mesh.groups["lid"][:, 2]) == set(mesh.surface[:, 2])
    assert set(mesh.groups["clay"][:, 2]) == set(mesh.base[:, 2])
    assert meshing.length(mesh, mesh.sides) == pytest.approx(4)


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_text_saved_again_on_windows(meshing, write, read, version, encoding):
    path = write(BLOCKS + 'Physical Surface("argile très molle") = {1, 2};', version)
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    mesh = read(path, materials={"argile très molle": "clay"})
    assert meshing.areas(mesh) == pytest.approx({("clay", 0): 2})


def test_embankment_equals_the_built_in_section(meshing, write, tmp_path):
    write((MESHES / "embankment.geo").read_text(), order=2)
    own = build_mesh(load(shutil.copy(MESHES / "embankment.toml", tmp_path)), [None])
    for mesh in (own, meshing.build(load(MESHES / "embankment-built-in.toml"))):
        meshing.assert_sound(mesh)
        areas = {("crust", 0): 60, ("clay", 0): 240, ("sand", 1): 8, ("sand", 2): 6}
        assert meshing.areas(mesh) == pytest.approx(areas)
        lines = mesh.surface, mesh.base, mesh.sides, mesh.walls[0]
        assert [meshing.length(mesh, line) for line in lines] == pytest.approx([30, 30, 22, 48])


def test_sphere_keeps_its_curved_sides(write, read):
    mesh = read(write((MESHES / "cryer.geo").read_text(), order=2), materials={"soil": "clay"})
    assert np.hypot(*mesh.points[mesh.groups["surface"]].T) == pytest.approx(1)
    assert set(mesh.surface[:, 2]) == set(mesh.groups["surface"][:, 2])
    assert locate(mesh, [[0.6, 0.8], [0.6, 0.801]])[0].clip(max=0).tolist() == [0, -1]


def test_slab_has_its_four_sides(meshing, write, read):
    mesh = read(write((MESHES / "mandel.geo").read_text()), materials={"soil": "clay"})
    lengths = {name: meshing.length(mesh, line) for name, line in mesh.groups.items()}
    assert lengths == pytest.approx({"bottom": 1, "plate": 1, "axis": 6, "drained": 6})


def test_hole_is_neither_base_nor_surface(meshing, write, read):
    hole = """Disk(2) = {0.5, -1.5, 0, 0.2}; Physical Surface("clay") =
    BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; };"""
    mesh = read(write(OCC + hole))
    assert [meshing.length(mesh, line) for line in (mesh.surface, mesh.base)] == pytest.approx(
        [1, 1]
    )


BAD_MESHES = {
    "quadrangles": (BLOCKS + GROUPS + "Recombine Surface{1};", "quad.*Remove Recombine"),
    "no groups": (BLOCKS, "in no group.*physical group"),
    "only lines": (BLOCKS + 'Physical Curve("top") = {6};', "no triangles.*Physical Surface"),
    "SaveAll": (BLOCKS + GROUPS + "Mesh.SaveAll = 1;", "SaveAll = 0"),
    "unmapped": (BLOCKS + GROUPS.replace("silt", "Silt"), 'no material .* "Silt"'),
    "two materials": (BLOCKS + GROUPS + 'Physical Surface("peat") = {2};', '"silt" and "peat"'),
    "loose line": (BLOCKS + GROUPS + DRAIN, '"wick" does not follow.*In Surface'),
    "upright": (BLOCKS + GROUPS + "Rotate {{1, 0, 0}, {0, 0, 0}, Pi/2} {Surface{1, 2};}", "x-y"),
    "doubled nodes": (OCC + "Rectangle(2) = {0, -1, 0, 1, 1};" + GROUPS, "crack.*Coherence"),
    "hanging": (OCC + "Rectangle(2) = {0.13, -1, 0, 0.5, 1};" + GROUPS, "without sharing nodes"),
    "overlap": (OCC + "Rectangle(2) = {0.1, -1.7, 0, 0.5, 0.5};" + GROUPS, '"clay" and "silt"'),
    "apart": (OCC + "Rectangle(2) = {0, 0, 0, 0.5, 0.5};" + GROUPS, 'not joined.*"silt"'),
}


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("case", BAD_MESHES)
def test_bad_mesh_is_refused(write, read, case, version):
    script, message = BAD_MESHES[case]
    with pytest.raises(InputError, match=message):
        read(write(script, version))


def test_solid_and_negative_radius_are_refused(write, read):
    with pytest.raises(InputError, match="3-D"):
        read(write('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};', dimension=3))
    path = write(BLOCKS + GROUPS + "Translate {-0.5, 0, 0} {Surface{1, 2};}")
    with pytest.raises(InputError, match="x is the radius"):
        read(path, {"mode": "axisymmetric"})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"materials": {"slit": "peat"}}, 'mesh.materials.*"slit".*"silt"'),
        ({"lifts": {"wick": 1}}, '"wick" is not a group of surfaces'),
        ({"boundaries": [{"group": "clay", "ux": 0}]}, "boundaries.0.group.*Physical Curve"),
        ({"lifts": {"clay": 1, "silt": 2}}, "no ground"),
    ],
)
def test_bad_mapping_is_refused(write, read, keys, message):
    with pytest.raises(InputError, match=message):
        read(write(BLOCKS + GROUPS + DRAIN + "Curve{8} In Surface{2};"), **keys)


def test_drains_and_their_lines_must_agree(meshing, write, read):
    path = write(BLOCKS + GROUPS + DRAIN + "Curve{8} In Surface{2};")
    zone, lines = meshing.drains(name="pvd", depth=0.8), {"wick": "pvd"}
    mesh = read(path, {"drains": [zone]}, drains=lines)
    assert meshing.length(mesh, mesh.walls[0]) == pytest.approx(0.7)
    with pytest.raises(InputError, match="no lines in the mesh"):
        read(path, {"drains": [zone]})
    with pytest.raises(InputError, match="no use for lines"):
        read(path, {"drains": [zone | {"method": "smeared"}]}, drains=lines)
    with pytest.raises(InputError, match="through the fill"):
        read(path, {"drains": [zone]}, drains=lines, lifts={"silt": 1})


def test_lifts_in_the_wrong_order_are_refused(write, tmp_path):
    write((MESHES / "embankment.geo").read_text())
    model = load(shutil.copy(MESHES / "embankment.toml", tmp_path))
    with pytest.raises(InputError, match='"lift 2" is joined to nothing'):
        build_mesh(model.with_values({"mesh.lifts": {"lift 1": 2, "lift 2": 1}}), [None])


def test_script_missing_file_and_other_formats_are_refused(read, tmp_path):
    with pytest.raises(InputError, match=r'gmsh -2 -order 2 "cryer\.geo"'):
        read(MESHES / "cryer.geo")
    with pytest.raises(InputError, match="cannot be read"):
        read(tmp_path / "absent.msh")
    with pytest.raises(InputError, match="not a Gmsh"):
        read(MESHES / "embankment.toml")


@pytest.mark.parametrize(("version", "binary"), FORMATS)
def test_damaged_file_is_refused(write, read, version, binary):
    path = write(BLOCKS + GROUPS, version, binary)
    whole = path.read_bytes()
    nodes, elements = whole.index(b"$EndNodes"), whole.index(b"$EndElements")
    for content in (
        b"",
        whole[: elements - 20],
        whole[: nodes - 90] + whole[nodes - 1 :],
        whole[: elements - 90] + whole[elements - 1 :],
    ):
        path.write_bytes(content)
        with pytest.raises(InputError, match="again from Gmsh"):
            read(path)
