"""Small models, drain layouts worked out by hand, and what must hold for every mesh."""

import numpy as np
import pytest

from fem.drains.layout import DrainLayout
from fem.mesh import build_mesh, outer_sides
from fem.mesh.topology import cross, signed_areas, triangle_sides
from fem.model import Model

ELASTIC = {"model": "linear-elastic", "young": 2000, "poisson": 0.3, "unit_weight": 16}
MATERIALS = {
    **{name: ELASTIC | {"kh": 1e-3, "kv": 1e-3} for name in ("clay", "silt", "peat")},
    **{name: ELASTIC | {"drained": True} for name in ("sand", "gravel", "rock")},
}


class Meshing:
    @staticmethod
    def model(layers=(("clay", 10),), *, mode="plane-strain", cell=False, ground=None, **tables):
        """Layers are (material, thickness or bottom polyline)."""
        layers = [
            {"material": name, "thickness" if np.isscalar(size) else "bottom": size}
            for name, size in layers
        ]
        defaults = {
            "analysis": {"mode": mode, "geometry": "unit-cell" if cell else "section"},
            "ground": ({"extent": [0, 40], "layers": layers} if layers else {}) | (ground or {}),
            "materials": MATERIALS,
            "stages": [{"name": "load", "duration": 1, "surcharge": 10}],
        }
        return Model(**defaults | tables)

    @staticmethod
    def lifts(*heights):
        return [{"name": f"s{i}", "duration": 1, "fill_height": h} for i, h in enumerate(heights)]

    @staticmethod
    def drains(**keys):
        return {"pattern": "square", "spacing": 1.0, "diameter": 0.05, "depth": 6} | keys

    @staticmethod
    def layout(model, zone):
        left, right = extent = model.drain_extent(zone) or (0, zone.spacing)
        count = max(1, round((right - left) / zone.spacing))
        half = (right - left) / count / 2
        walls = tuple(left + half * (2 * i + 1) for i in range(count * zone.has_walls))
        return DrainLayout(extent, zone.depth, walls, half, 4 if zone.method == "lin" else 1)

    def build(self, model):
        mesh = build_mesh(model, [self.layout(model, zone) for zone in model.drains])
        self.assert_sound(mesh)
        return mesh

    @staticmethod
    def assert_sound(mesh):
        """Anticlockwise, conforming, in one piece without holes, and with every node in use."""
        assert (signed_areas(mesh.points, mesh.triangles) > 0).all()
        assert len(np.unique(mesh.triangles)) == len(np.unique(mesh.points, axis=0))
        sides = triangle_sides(mesh.triangles).reshape(-1, 3)
        assert len(np.unique(sides[:, :2], axis=0)) == len(sides)
        corners, middles = len(np.unique(sides[:, :2])), len(np.unique(sides[:, 2]))
        assert corners + middles == len(mesh.points)
        assert corners - middles + len(mesh.triangles) == 1  # Euler
        named = np.vstack([mesh.surface, mesh.base, mesh.sides])
        assert np.isin(outer_sides(mesh.triangles[mesh.lift == 0])[:, 2], named[:, 2]).all()

    @staticmethod
    def areas(mesh):
        """By material and lift."""
        areas = {}
        sizes = signed_areas(mesh.points, mesh.triangles)
        for material, lift, size in zip(mesh.material, mesh.lift, sizes, strict=True):
            key = mesh.material_names[material], float(lift)
            areas[key] = areas.get(key, 0) + size
        return areas

    @staticmethod
    def length(mesh, line):
        return np.linalg.norm(mesh.points[line[:, 1]] - mesh.points[line[:, 0]], axis=1).sum()

    @staticmethod
    def lines(mesh, axis):
        """The distinct x or y of the corner nodes."""
        return np.unique(mesh.points[mesh.triangles[:, :3], axis])

    @staticmethod
    def flatness(mesh):
        """The worst 1/sin of a triangle's largest angle, by which gradients lose accuracy."""
        corners = mesh.points[mesh.triangles[:, :3]]
        ahead, back = np.roll(corners, -1, axis=1) - corners, np.roll(corners, 1, axis=1) - corners
        return 1 / np.sin(np.arctan2(cross(ahead, back), (ahead * back).sum(axis=2)).max())


@pytest.fixture(scope="session")
def meshing():
    return Meshing()
