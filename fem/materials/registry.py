"""From a validated [materials.NAME] table to its soil model."""

from typing import Any, assert_never

from fem.materials.base import Material
from fem.materials.linear_elastic import LinearElastic
from fem.model import CamClaySpec, LinearElasticSpec, MaterialSpec, MohrCoulombSpec, SoftSoilSpec

_HISTORY = ("k0", "ocr", "pop", "preconsolidation")
_CAP = ("k0_nc", "yield_mean_stress")
_STRENGTH = ("cohesion", "friction_angle", "dilation_angle", "tensile_strength")


def build_material(spec: MaterialSpec, large_strain: bool = False) -> Material:
    """The soil model of `spec`. Those that need Numba are imported only when they are used."""

    def given(*keys: str) -> dict[str, Any]:
        return {key: getattr(spec, key) for key in keys}

    match spec:
        case LinearElasticSpec():
            return LinearElastic(**given("young", "poisson", "k0"))
        case MohrCoulombSpec():
            from fem.materials.mohr_coulomb import MohrCoulomb

            return MohrCoulomb(**given("young", "poisson", *_STRENGTH, *_HISTORY))
        case CamClaySpec():
            from fem.materials.cam_clay import CamClay

            return CamClay(
                lambda_=spec.resolved_lambda,
                kappa=spec.resolved_kappa,
                large_strain=large_strain,
                **given("m", "e0", "poisson", *_HISTORY, *_CAP),
            )
        case SoftSoilSpec():
            from fem.materials.soft_soil import SoftSoil

            return SoftSoil(
                lambda_star=spec.resolved_lambda_star,
                kappa_star=spec.resolved_kappa_star,
                mu_star=spec.resolved_mu_star,
                **given("poisson", *_STRENGTH, *_HISTORY, *_CAP),
            )
    assert_never(spec)
