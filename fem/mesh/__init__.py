"""Meshes of six-node triangles: grids, Gmsh sections and the user's own files."""

from fem.mesh.build import build_mesh
from fem.mesh.mesh import Mesh
from fem.mesh.search import locate
from fem.mesh.topology import connected_parts, outer_sides, side_owners, unique_sides

__all__ = [
    "Mesh",
    "build_mesh",
    "connected_parts",
    "locate",
    "outer_sides",
    "side_owners",
    "unique_sides",
]
