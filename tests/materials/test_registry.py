import subprocess
import sys

import numpy as np
import pytest

from fem.materials import build_material
from fem.materials.cam_clay import CamClay
from fem.materials.kernels.compiled import batch
from fem.materials.mohr_coulomb import MohrCoulomb
from fem.materials.soft_soil import SoftSoil
from fem.materials.soiltest import oedometer, undrained_strength
from fem.model import CamClaySpec, LinearElasticSpec, MohrCoulombSpec, SoftSoilSpec

STRENGTH = {"cohesion": 5, "friction_angle": 30, "dilation_angle": 2, "tensile_strength": 1}


def test_linear_elastic():
    soil = build_material(LinearElasticSpec(unit_weight=18, young=1000, poisson=0.25, k0=0.7))
    state = soil.initial_state(np.array([10.0]))
    assert soil.linear
    assert soil.virgin_modulus(state) == pytest.approx([1200])
    assert undrained_strength(soil, state)[0] == np.inf
    test = oedometer(soil, 10, [130])
    assert (test.axial_strain[-1], test.radial_stress[-1]) == pytest.approx((0.1, 7 + 40))


def test_mohr_coulomb():
    keys = {"young": 1000, "poisson": 0.25, "pop": 10, **STRENGTH}
    assert build_material(MohrCoulombSpec(unit_weight=18, **keys)) == MohrCoulomb(**keys)


def test_cam_clay():
    keys = {"kappa": 0.02, "m": 1.1, "e0": 2, "poisson": 0.3, "k0_nc": 0.6, "yield_mean_stress": 9}
    soil = build_material(CamClaySpec(unit_weight=15, cc=np.log(10), **keys), large_strain=True)
    assert soil == CamClay(lambda_=1.0, large_strain=True, **keys)


def test_soft_soil_from_indices():
    keys = {"k0": 0.7, "ocr": 2, **STRENGTH}
    soil = build_material(SoftSoilSpec(unit_weight=15, cc=1, cr=0.1, c_alpha=0.04, e0=2, **keys))
    slopes = {key: getattr(soil, key) for key in ("lambda_star", "kappa_star", "mu_star")}
    assert list(slopes.values()) == pytest.approx(np.array([1, 0.2, 0.04]) / (3 * np.log(10)))
    assert soil == SoftSoil(**slopes, **keys)


def test_an_elastic_model_does_not_import_numba():
    script = """
import sys
from fem.materials import build_material
from fem.model import LinearElasticSpec
build_material(LinearElasticSpec(unit_weight=18, young=1000, poisson=0.25))
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_kernels_compile_where_nothing_can_be_cached():
    in_no_file = eval("lambda x: 2 * x")
    assert batch(in_no_file)(2.0) == 4.0
