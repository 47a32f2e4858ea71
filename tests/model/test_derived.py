"""Derived values and geometry, against hand calculations."""

import math
from itertools import pairwise

import pytest
from pytest import approx

from fem.model import CamClaySpec, Drains, Embankment, Ground, SoftSoilSpec, Targets

FILLS = [{"material": "sand"}]
TRAPEZIUM = Embankment(height=4, crest_width=10, slope=2, fills=FILLS)


def area(polygon):
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairwise((*polygon, polygon[0]))) / 2


def test_soft_soil_from_indices():
    soil = SoftSoilSpec(
        unit_weight=15, cc=0.9, cr=0.09, c_alpha=0.036, e0=2, cohesion=0, friction_angle=30
    )
    assert soil.resolved_lambda_star == approx(0.130288, rel=1e-5)
    assert soil.resolved_kappa_star == approx(0.0260577, rel=1e-5)
    assert soil.resolved_mu_star == approx(0.00521153, rel=1e-5)
    assert (soil.resolved_k0_nc, soil.resolved_ocr) == approx((0.5, 1))
    assert (soil.lambda_star, soil.k0_nc, soil.resolved_saturated_unit_weight) == (None, None, 15)


def test_cam_clay_from_indices():
    soil = CamClaySpec(unit_weight=15, cc=0.9, cr=0.09, e0=2, m=1.2, poisson=0.3, pop=0)
    assert (soil.resolved_lambda, soil.resolved_kappa) == approx((0.390865, 0.0390865), rel=1e-5)
    assert soil.resolved_k0_nc == approx(0.5)  # M = 1.2 is 30 degrees
    assert soil.resolved_ocr is None


@pytest.mark.parametrize(("pattern", "served"), [("square", 4), ("triangular", 2 * math.sqrt(3))])
def test_a_cell_has_the_area_that_one_drain_serves(pattern, served):
    zone = Drains(pattern=pattern, spacing=2, diameter=0.05, depth=1)
    assert math.pi * zone.de**2 / 4 == approx(served)
    assert zone.ds == zone.dw


@pytest.mark.parametrize(("rule", "dw"), [("rixner", 0.052), ("hansbo", 0.0662085)])
def test_band_drains(rule, dw):
    band = {"width": 0.1, "thickness": 0.004, "diameter_rule": rule, "mandrel_diameter": 0.1}
    zone = Drains(influence_diameter=1, depth=1, **band)
    assert (zone.dw, zone.ds) == approx((dw, 0.2), rel=1e-5)


def test_a_layer_pinches_out_and_the_next_follows_it():
    lens = {"material": "a", "bottom": [[0, -2], [20, 2]]}
    ground = Ground(extent=[0, 20], layers=[lens, {"material": "b", "thickness": 3}])
    assert ground.layer_bottoms() == [((0, -2), (10, 0), (20, 0)), ((0, -5), (10, -3), (20, -3))]
    assert (ground.base_level(5), ground.least_thickness(0, 5)) == (-4, 4)


@pytest.mark.parametrize(
    ("embankment", "extent", "surface", "height", "areas"),
    [
        (TRAPEZIUM, [0, 40], None, 4, [36]),
        (TRAPEZIUM, [-40, 40], None, 1, [24]),
        (TRAPEZIUM, [-40, 40], None, 0, []),
        (TRAPEZIUM, [0, 3], None, 2, [6]),
        # The slope meets the falling ground at x = 16.25, adding a triangle of 13 by 1.625.
        (TRAPEZIUM, [0, 40], [[0, 7], [40, 3]], 4, [36 + 13 * 1.625 / 2]),
        # A ditch beyond the toe stays empty, though the slope's line passes over its bed.
        (TRAPEZIUM, [0, 40], [[0, 0], [14, 0], [15, -9], [40, -9]], 4, [36]),
        # A ridge parts the first lift.
        (TRAPEZIUM, [0, 40], [[0, 0], [2, 0], [4, 2], [6, 0], [40, 0]], 1, [2.5, 6.5]),
        (Embankment(height=2, crest_width=10, slope=0, fills=FILLS), [-9, 9], None, 2, [20]),
        (Embankment(height=2, crest_width=0, slope=1, fills=FILLS), [-9, 9], None, 2, [4]),
        (
            Embankment(profile=[[0, 3], [4, 3], [8, 1], [12, 1], [14, 0]], fills=FILLS),
            [0, 40],
            None,
            2,
            [20],
        ),
    ],
)
def test_fill_outlines(embankment, extent, surface, height, areas):
    outlines = embankment.outlines(Ground(extent=extent, surface=surface), height)
    assert [area(polygon) for polygon in outlines] == approx(areas)
    assert all(len(set(polygon)) == len(polygon) for polygon in outlines)


def test_fill_levels_stop_at_the_highest_placed(ts3):
    assert ts3.fill_levels() == [1, 1.5, 2.5, 3, 4.2]
    low = ts3.with_values({"stages": [{"name": "a", "duration": 1, "fill_height": 1.2}]})
    assert low.fill_levels() == [1.2]


def test_targets_are_held_until_changed(ts3):
    loads = {"loads": [{"name": "crane", "extent": [0, 2]}], "stages.1.loads.crane": 30}
    targets = ts3.with_values(loads | {"stages.3.fill_height": 0}).stage_targets()
    assert [target.fill_height for target in targets] == [1, 1, 2.5, 0, 3, 3, 4.2, 4.2]
    assert (targets[0].loads, targets[-1]) == ({"crane": 0}, Targets(4.2, 0, {"crane": 30}, 0))


def test_zones(ts3, cell):
    zone = {"influence_diameter": 2, "diameter": 0.05, "depth": 5}
    zones = [zone | {"name": "berm", "extent": [9, 20]}, zone | {"extent": [0, 9]}]
    model = ts3.with_values({"drains": zones, "stages.1.install_drains": "berm"})
    assert [model.installing_stage(index) for index in (0, 1)] == [1, None]
    assert (model.cell_zone(), model.vacuum_extent()) == (1, (0, 20))
    assert (cell.cell_zone(), cell.vacuum_extent()) == (0, None)
