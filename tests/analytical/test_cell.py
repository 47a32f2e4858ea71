import csv
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse.linalg import splu

from fem import analytical as an

REFERENCE = Path(__file__).parents[2] / "benchmarks" / "reference" / "unit-cells.csv"
MV = 1.3 * 0.4 / (0.7 * 10_000)
IDEAL = an.Drain(influence_diameter=1.0, diameter=0.05)
TIMES = np.array([0, 0.01, 0.3, 3, 10, 100])


def reference_curves():
    lines = [line for line in REFERENCE.read_text().splitlines() if not line.startswith("#")]
    for key, rows in groupby(csv.reader(lines[1:]), key=lambda row: row[:3]):
        yield pytest.param(*key, np.array([row[3:] for row in rows], float), id="-".join(key))


@pytest.mark.parametrize(("case", "capacity", "ratio", "curve"), list(reference_curves()))
def test_reference_cells(case, capacity, ratio, curve):
    diameter, strata = {
        "table1": (1.5, [(20, 8.64e-4)]),
        "table4": (1.354, [(10, 8.64e-4)]),
        "table5-1.0": (0.25, [(1.0, 8.64e-4), (1.0, 2.16e-2)]),
        "table5-1.5": (0.25, [(1.5, 8.64e-4), (0.5, 2.16e-2)]),
    }[case]
    layers = [an.Layer(thickness=h, mv=MV, kh=kh, kv=8.64e-10) for h, kh in strata]
    drain = an.Drain(
        influence_diameter=diameter,
        diameter=0.05,
        smear_diameter=0.12,
        smear_ratio=float(ratio),
        discharge_capacity=float(capacity) / 365,
    )
    assert_allclose(an.cell_degree(curve[:, 0], layers, drain), curve[:, 1], rtol=0, atol=2e-4)


@pytest.mark.parametrize("base", ["closed", "drained"])
def test_an_ideal_drain_gives_the_product_of_barron_and_terzaghi(base):
    layers = [an.Layer(thickness=2, mv=1e-3, kv=5e-4, kh=1e-3)]
    radial = an.barron_free_strain_degree(TIMES, ch=0.1, influence_diameter=1, diameter=0.05)
    vertical = an.terzaghi_degree(TIMES, cv=0.05, thickness=2, base=base)
    computed = an.cell_degree(TIMES, layers, IDEAL, base=base, water_unit_weight=10)
    assert_allclose(computed, an.carrillo_degree(vertical, radial), atol=1e-5)


def test_a_closed_top_leaves_radial_flow():
    layers = [an.Layer(thickness=2, mv=1e-3, kv=5e-4, kh=1e-3)]
    radial = an.barron_free_strain_degree(TIMES, ch=1 / 9.81, influence_diameter=1, diameter=0.05)
    assert_allclose(an.cell_degree(TIMES, layers, IDEAL, top="closed"), radial, atol=1e-5)


def test_without_radial_flow_a_ramp_on_layers_gives_the_column():
    layers = [
        an.Layer(thickness=1, mv=1e-3, kv=1e-3, kh=1e-15),
        an.Layer(thickness=2, mv=3e-4, kv=1e-4, kh=1e-15),
    ]
    same = {"base": "drained", "ramp_time": 2}
    expected = an.layered_degree(TIMES, layers, **same)
    assert_allclose(an.cell_degree(TIMES, layers, IDEAL, **same), expected, atol=1e-4)


def test_a_drain_open_at_both_ends_acts_as_two_of_half_its_length():
    drain = an.Drain(influence_diameter=1, diameter=0.05, discharge_capacity=0.005)
    whole, half = ([an.Layer(thickness=h, mv=1e-3, kv=1e-4, kh=1e-3)] for h in (20, 10))
    computed = an.cell_degree(TIMES, whole, drain, base="drained")
    assert_allclose(computed, an.cell_degree(TIMES, half, drain), atol=1e-5)


def test_a_tip_on_a_layer_boundary_survives_rounding():
    layers = [an.Layer(thickness=h, mv=1e-3, kv=0, kh=1e-3) for h in (0.1, 0.2, 0.7)]
    assert an.cell_degree(1e3, layers, IDEAL, drain_depth=0.3) == pytest.approx(0.3, abs=1e-4)


def test_sand_enclosed_by_clay_does_not_leak():
    clay = an.Layer(thickness=3, mv=2e-3, kv=1e-5, kh=1e-5)
    layers = [clay, an.Layer(thickness=1, mv=2e-5, kv=50, kh=50), clay]
    choked = an.Drain(influence_diameter=1, diameter=0.05, discharge_capacity=1e-14)
    times = [1e3, 3e4, 1e5]
    computed = an.cell_degree(times, layers, choked, drain_depth=2)
    assert_allclose(computed, an.layered_degree(times, layers), atol=1e-5)


def differences(count):
    return sparse.eye_array(count - 1, count, k=1) - sparse.eye_array(count - 1, count)


def floating_cell_by_finite_volumes(time):
    """2 m over 2 m, drained base; a drain to 3 m in cells of its own; extrapolated Euler steps."""
    r = np.concatenate([np.geomspace(0.025, 0.1, 17), np.geomspace(0.1, 0.5, 17)[1:]])
    bunched = (1 - np.cos(np.linspace(0, np.pi, 41)[1:])) / 2
    z = np.concatenate([[0], 2 * bunched, 2 + bunched, 3 + bunched])
    dz, upper, along = np.diff(z)[:, None], z[1:, None] <= 2, z[1:, None] <= 3
    area = np.append(0, np.pi * np.diff(r**2))  # ring 0 is the drain
    kh = np.where(upper, 1e-3, 4e-3) / np.where(along & (r[1:] <= 0.1), 3, 1)
    half_r = np.hstack([np.where(along, 0, 1e12), np.diff(np.log(r)) / (4 * np.pi * kh * dz)])
    soil = np.where(upper, 5e-4, 1e-3) * area[1:]
    half_z = dz / (2 * np.hstack([np.where(along, 0.01, 1e-12), soil]))
    across = sparse.kron(sparse.eye_array(len(dz)), differences(len(area)))
    down = sparse.kron(differences(len(dz)), sparse.eye_array(len(area)))
    ends = np.zeros_like(half_z)
    ends[[0, -1]] = 1 / half_z[[0, -1]]
    flow = sparse.diags_array(ends.ravel())
    for step, series in (across, half_r[:, 1:] + half_r[:, :-1]), (down, half_z[1:] + half_z[:-1]):
        flow = flow + step.T @ sparse.diags_array(1 / series.ravel()) @ step
    storage = (9.81 * np.where(upper, 1e-3, 2e-3) * dz * area).ravel()

    def degree(steps):
        solver = splu((sparse.diags_array(storage) + time / steps * flow).tocsc())
        pressure = np.ones_like(storage)
        for _ in range(steps):
            pressure = solver.solve(storage * pressure)
        return 1 - storage @ pressure / storage.sum()

    return 2 * degree(40) - degree(20)


def test_a_floating_drain_with_smear_and_well_resistance_matches_finite_volumes():
    layers = [
        an.Layer(thickness=2, mv=1e-3, kv=5e-4, kh=1e-3),
        an.Layer(thickness=2, mv=2e-3, kv=1e-3, kh=4e-3),
    ]
    drain = an.Drain(
        influence_diameter=1,
        diameter=0.05,
        smear_diameter=0.2,
        smear_ratio=3,
        discharge_capacity=0.01,
    )
    times = [1, 5, 20]
    computed = an.cell_degree(times, layers, drain, drain_depth=3, base="drained")
    assert_allclose(computed, [floating_cell_by_finite_volumes(time) for time in times], atol=5e-4)
