"""Meshes of six-node triangles: grids, Gmsh sections and the user's own files."""

from fem.mesh.build import build_mesh
from fem.mesh.mesh import Mesh
from fem.mesh.rectangle import rectangle_mesh
from fem.mesh.search import locate
from fem.mesh.topology import outer_sides, side_owners, triangle_sides

__all__ = [
    "Mesh",
    "build_mesh",
    "locate",
    "outer_sides",
    "rectangle_mesh",
    "side_owners",
    "triangle_sides",
]
