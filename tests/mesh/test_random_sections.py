"""Seeded random sections, with lines placed on purpose almost on each other."""

import numpy as np
import pytest

from fem.mesh.topology import cross

NEAR_MISSES = [0, 0, 1e-7, -1e-4, 1e-3, -2e-3, 5e-3, -0.01, 0.03, -0.1]


def random_model(meshing, seed):
    random = np.random.default_rng(seed)
    scale = float(random.choice([0.05, 1, 1, 1, 4]))

    def length(least, most):
        """In half metres, so that features often coincide, and then moved a little."""
        value = round(2 * random.uniform(least, most)) / 2 + random.choice(NEAR_MISSES)
        return float(value * scale)

    left, right = float(random.choice([0, -35])) * scale, 40 * scale

    def uneven(level, swing):
        x = sorted({left, right, *(length(left / scale + 1, 39) for _ in range(3))})
        return [[at, length(level - swing, level + swing)] for at in x]

    ground = {"extent": [left, right], "water_table": length(0, 3)}
    ground["base"] = str(random.choice(["drained", "closed"]))
    if random.random() < 0.4:
        ground["surface"] = uneven(0, 0.7)
    layers = [
        ("clay", length(1, 3)),
        ("sand", [*uneven(-5, 2.5)[:-1], [right, -6 * scale]] if seed % 2 else length(1, 2)),
        ("silt", length(1, 4)),
        ("peat", uneven(-17, 2) if seed % 3 == 0 else length(7, 12)),
    ]
    height = length(3, 5)
    slope = float(random.choice([0, 0.3, 1, 2, 3]))
    shape = {"height": height, "crest_width": length(6, 20), "slope": slope}
    if random.random() < 0.3:
        berm = length(1, 2)
        x = [length(at, at + 2) for at in (-15, -8, 3, 8, 13, 18)]
        shape = {"profile": list(zip(x, [0, height, height, berm, berm, 0], strict=True))}
    fills = [{"material": "gravel", "top": length(1, 2)}, {"material": "rock"}]
    edge = length(8, 14)
    zones = [
        meshing.drains(extent=extent, depth=length(2, 8), spacing=length(1.5, 3), method=method)
        | {"diameter": 0.05 * scale}
        for extent, method in [
            ([max(left, length(-8, 3)), edge], str(random.choice(["interface"] * 3 + ["lin"]))),
            (
                [max(edge, length(8, 16)), length(20, 25)],
                str(random.choice(["interface", "smeared"])),
            ),
        ][: random.integers(3)]
    ]
    stages = meshing.lifts(length(0.5, 2), length(1.5, 2.5), height)
    loads = [{"name": "road", "extent": [length(1, 3), length(5, 25)]}][: random.integers(2)]
    return meshing.model(
        layers, ground=ground, embankment=shape | {"fills": fills}, drains=zones, loads=loads,
        stages=stages, mesh={"refinement": float(random.choice([0.5, 1, 1]))},
    )  # fmt: skip


def area_under(line):
    x, y = np.array(line).T
    return np.trapezoid(y, x)


def polygon_area(polygon):
    return cross(np.array(polygon), np.roll(polygon, -1, axis=0)).sum() / 2


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 6, 9, 21, 29])
def test_random_section(meshing, seed):
    model = random_model(meshing, seed)
    mesh = meshing.build(model)
    areas, ground = meshing.areas(mesh), model.ground
    width = np.ptp(ground.extent)
    merging = 2e-4 * (ground.level(0) - ground.base_level(0))

    lines = [ground.surface_line(), *ground.layer_bottoms()]
    for layer, top, bottom in zip(ground.layers, lines, lines[1:], strict=False):
        expected = area_under(top) - area_under(bottom)
        assert areas[layer.material, 0] == pytest.approx(expected, abs=merging * width)
    for height in model.fill_levels():
        placed = sum(area for (_, lift), area in areas.items() if 0 < lift <= height)
        expected = sum(polygon_area(polygon) for polygon in model.fill_outlines(height))
        assert placed == pytest.approx(expected, abs=merging * width)
    for index, zone in enumerate(model.drains):
        if walls := meshing.layout(model, zone).walls:
            line = mesh.walls[index]
            assert np.unique(mesh.points[line, 0]) == pytest.approx(walls)
            assert meshing.length(mesh, line) / len(walls) == pytest.approx(zone.depth, abs=merging)
            assert np.isin(mesh.surface, line).any(axis=1).sum() >= len(walls)
    assert meshing.flatness(mesh) < 12
