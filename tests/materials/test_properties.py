"""What every stress update owes the solver, at seeded random states and strains."""

from copy import deepcopy
from dataclasses import astuple, replace

import numpy as np
import pytest

from fem.materials import State, Yielding
from fem.materials.cam_clay import CamClay
from fem.materials.linear_elastic import LinearElastic
from fem.materials.mohr_coulomb import MohrCoulomb
from fem.materials.soft_soil import SoftSoil

SAND = MohrCoulomb(young=7000, poisson=0.3, cohesion=10, friction_angle=30)
SOFT = SoftSoil(lambda_star=0.2, kappa_star=0.02, cohesion=10, friction_angle=25, ocr=1.3)
CLAY = CamClay(lambda_=0.2, kappa=0.02, m=1.2, e0=1.5, poisson=0.3, ocr=1.3)
PLASTIC = {
    "mohr-coulomb": SAND,
    "dilating": replace(SAND, dilation_angle=12, tensile_strength=4),
    "associated-to-apex": replace(SAND, dilation_angle=30, tensile_strength=1000),
    "cohesionless": replace(SAND, cohesion=0, dilation_angle=5),
    "tresca": replace(SAND, friction_angle=0),
    "soft-soil": SOFT,
    "soft-cohesionless": replace(SOFT, cohesion=0, ocr=1),
    "soft-dilating": replace(SOFT, dilation_angle=10, tensile_strength=3),
    "soft-tensile": replace(SOFT, kappa_star=0.006, cohesion=30, tensile_strength=10),
    "soft-low-cap": replace(SOFT, k0_nc=0.75, friction_angle=32),
    "creep": replace(SOFT, mu_star=0.008),
    "creep-cohesionless": replace(SOFT, mu_star=0.004, cohesion=0, dilation_angle=8),
    "creep-low-cap": replace(SOFT, mu_star=0.008, k0_nc=0.75, friction_angle=32),
    "cam-clay": CLAY,
    "cam-clay-dry": replace(CLAY, kappa=0.0125, m=1.75, ocr=8),
    "cam-clay-large-strain": replace(CLAY, large_strain=True),
}
ALL = PLASTIC | {"elastic": LinearElastic(young=5000, poisson=0.3)}
N = 3000


def each(materials):
    return pytest.mark.parametrize("material", materials.values(), ids=materials)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def strains(rng, n=N, largest=0.15, symmetric=False):
    strain = rng.normal(size=(n, 4)) * 10 ** rng.uniform(-5, np.log10(largest), (n, 1))
    if symmetric:  # plane, then triaxial, then isotropic increments, and equal in the plane
        strain[::3, 2] = strain[::2, 3] = 0
        strain[::4, 0] = strain[::4, 2]
        strain[::20, 1] = strain[::20, 0]
        strain[2::20, 1] = strain[2::20, 0]
    return strain


def states(material, rng, n=N):
    vertical = np.where(rng.random(n) < 0.1, 0.0, 10 ** rng.uniform(-2, 3, n))
    return material.update(material.initial_state(vertical), strains(rng, n, 0.03), 0.0)[0]


def principal(stress):
    """(s1, s2, s3), largest first."""
    tensors = np.zeros((len(stress), 3, 3))
    tensors[:, range(3), range(3)] = stress[:, :3]
    tensors[:, 0, 1] = tensors[:, 1, 0] = stress[:, 3]
    return np.linalg.eigvalsh(tensors).T[::-1]


def worst_excess(material, state, capped):
    """The largest yield function of each point, relative to its stress."""
    s1, s2, s3 = principal(state.stress)
    p, scale = (s1 + s2 + s3) / 3, np.abs(s1) + np.abs(s3) + 1
    if isinstance(material, CamClay):
        q2 = ((s1 - s2) ** 2 + (s2 - s3) ** 2 + (s1 - s3) ** 2) / 2
        return (q2 / material.m**2 + p * (p - state.cap)) / state.cap**2
    phi, c = np.radians(material.friction_angle), material.cohesion
    excess = [s1 - s3 - (s1 + s3) * np.sin(phi) - 2 * c * np.cos(phi)]
    excess.append(-s3 - material.tensile_strength)
    if isinstance(material, SoftSoil) and capped:
        a = (3 + np.sin(phi)) / (3 - np.sin(phi))
        qt, shifted = s1 + (a - 1) * s2 - a * s3, np.maximum(p + c / np.tan(phi), 1e-12)
        on_ellipse = qt < 0.98 * material.m * shifted
        excess.append(on_ellipse * (p + qt**2 / (material.m**2 * shifted) - state.cap))
    return np.max(excess, axis=0) / scale


@each(PLASTIC)
@pytest.mark.parametrize("dt", [0.0, 2.0])
def test_any_increment_gives_an_admissible_state(material, dt, rng):
    state = material.initial_state(np.append(10 ** rng.uniform(-3, 3, N - 300), np.zeros(300)))
    for _ in range(6):
        old = state
        state, tangent = material.update(old, strains(rng, symmetric=True), dt)
        assert all(np.isfinite(values).all() for values in (*astuple(state), tangent))
        capped = dt == 0 or not getattr(material, "mu_star", 0)
        assert worst_excess(material, state, capped).max() < 1e-10
        assert (state.plastic_shear >= old.plastic_shear).all()


@each(ALL)
@pytest.mark.parametrize("dt", [0.0, 2.0])
def test_tangent_matches_finite_differences(material, dt, rng):
    state, strain, h = states(material, rng), strains(rng, largest=0.05), 1e-9
    new, tangent = material.update(state, strain, dt)
    scale = np.maximum(*(material.elastic_tangent(s)[:, 0, 0] for s in (state, new)))
    for j, nudge in enumerate(h * np.eye(4)):
        more, less = (material.update(state, strain + d, dt)[0].stress for d in (nudge, -nudge))
        error = np.abs((more - less) / (2 * h) - tangent[:, :, j]).max(axis=1) / scale
        at_kink = np.abs(more + less - 2 * new.stress).max(axis=1) / (h * scale) > 1e-4
        assert at_kink.mean() < 0.002
        assert error[~at_kink].max() < 1e-5


@pytest.mark.parametrize("name", ["dilating", "soft-dilating", "creep"])
def test_random_states_reach_every_face_edge_and_vertex(name, rng):
    """The tangent test above is worth only as much as this coverage."""
    material = PLASTIC[name]
    new, _ = material.update(states(material, rng), strains(rng, largest=0.05), 2.0)
    s1, s2, s3 = principal(new.stress)
    seen = set(zip(new.yielding, s1 - s2 < 1e-9, s2 - s3 < 1e-9, strict=True))
    shear, tension, cap = Yielding.SHEAR, Yielding.TENSION, Yielding.CAP
    surfaces = [shear, shear | tension] + ([] if name == "dilating" else [cap, cap | shear])
    places = [(False, False), (True, False), (False, True)]
    assert {(flags, *place) for flags in surfaces for place in places} <= seen
    assert {(tension, False, False), (tension, False, True), (tension, True, True)} <= seen


@each(ALL)
@pytest.mark.parametrize("strain", [[-10, -10, 30, 0], [10, 10, -20, 0], [-2, -2, -4, 0]])
def test_tangent_with_equal_stresses_in_the_plane(material, strain):
    material = replace(material, k0=1.0)
    state, strain = material.initial_state(np.full(4, 50.0)), np.array([strain] * 4) / 1000
    more, less = (material.update(state, strain + h * np.eye(4), 0.0)[0] for h in (1e-8, -1e-8))
    tangent = material.update(state, strain, 0.0)[1][0]
    tolerance = 1e-5 * material.elastic_tangent(state).max()
    assert tangent == pytest.approx((more.stress - less.stress).T / 2e-8, abs=tolerance)


@each(PLASTIC)
@pytest.mark.parametrize("dt", [0.0, 2.0])
def test_stress_is_continuous_in_strain(material, dt, rng):
    """Halving a line of strains towards its larger change of stress would close in on a jump."""
    state = states(material, rng, 600)
    start, end = strains(rng, 600, symmetric=True), strains(rng, 600, symmetric=True)
    first, last = (material.update(state, strain, dt)[0].stress for strain in (start, end))
    for _ in range(36):
        middle = (start + end) / 2
        stress = material.update(state, middle, dt)[0].stress
        early = (np.abs(stress - first).max(axis=1) > np.abs(last - stress).max(axis=1))[:, None]
        start, first = np.where(early, start, middle), np.where(early, first, stress)
        end, last = np.where(early, middle, end), np.where(early, stress, last)
    assert (np.abs(last - first).max(axis=1) < 1e-6 * (1 + np.abs(last).max(axis=1))).all()


@each(ALL)
def test_no_strain_in_no_time_changes_nothing(material, rng):
    initial = material.initial_state(np.linspace(0, 200, N))
    converged, _ = material.update(states(material, rng), strains(rng, symmetric=True), 1e-3)
    for state in (initial, converged):
        new, tangent = material.update(state, np.zeros((N, 4)), 0.0)
        assert np.array_equal(new.stress, state.stress)
        assert np.array_equal(new.cap, state.cap)
        np.testing.assert_allclose(tangent, material.elastic_tangent(state), rtol=1e-10, atol=1e-9)


@each(ALL)
def test_update_is_pure(material, rng):
    state, strain = states(material, rng), strains(rng)
    before = deepcopy((*astuple(state), strain))
    first, second = (material.update(state, strain, 1.0) for _ in range(2))
    np.testing.assert_equal((*astuple(state), strain), before)
    np.testing.assert_equal((astuple(first[0]), first[1]), (astuple(second[0]), second[1]))
    np.testing.assert_allclose(
        first[0].volume_strain, state.volume_strain + strain[:, :3].sum(axis=1), atol=1e-15
    )


def rotated(vectors, angle, engineering=False):
    factor = 2 if engineering else 1
    xx, yy, zz, xy = vectors.T
    circle = ((xx - yy) / 2 + 1j * xy / factor) * np.exp(2j * angle)
    centre = (xx + yy) / 2
    return np.column_stack([centre + circle.real, centre - circle.real, zz, factor * circle.imag])


@each(ALL)
def test_turning_the_axes_turns_the_result(material, rng):
    state, strain, angle = states(material, rng), strains(rng), rng.uniform(0, np.pi, N)
    new, _ = material.update(state, strain, 1.0)
    turned = replace(state, stress=rotated(state.stress, angle))
    other, _ = material.update(turned, rotated(strain, angle, engineering=True), 1.0)
    error = np.abs(other.stress - rotated(new.stress, angle)).max(axis=1)
    assert (error < 1e-9 * (1 + np.abs(new.stress).max(axis=1))).all()
    np.testing.assert_allclose(other.cap, new.cap, rtol=1e-9)
    np.testing.assert_allclose(other.plastic_shear, new.plastic_shear, atol=1e-9)


@each(PLASTIC)
def test_nan_strain_marks_only_its_own_point(material):
    strain = np.array([[np.nan, 0, 0, 0], [0, 0, 0, np.nan], [0, 0.01, 0, 0]])
    new, _ = material.update(material.initial_state(np.full(3, 50.0)), strain, 1.0)
    assert np.isnan(new.stress).any(axis=1).tolist() == [True, True, False]


@each(ALL)
def test_no_points(material):
    new, tangent = material.update(material.initial_state(np.zeros(0)), np.zeros((0, 4)), 1.0)
    assert isinstance(new, State)
    assert (new.stress.shape, tangent.shape) == ((0, 4), (0, 4, 4))
    assert material.initial_notes(np.zeros(0)) == []
