"""Isotropic elasticity in NumPy, for all models."""

from functools import lru_cache

import numpy as np

from fem.arrays import Floats

STRESS_FLOOR = 1.0  # kPa; below it, stress-dependent stiffness and caps stop shrinking

IDENTITY = np.array([1.0, 1.0, 1.0, 0.0])
_MEAN = IDENTITY / 3
_VOLUMETRIC = np.outer(IDENTITY, IDENTITY)
_DEVIATORIC = np.diag([2.0, 2.0, 2.0, 1.0]) - 2 / 3 * _VOLUMETRIC


def bulk_modulus(young: float, poisson: float) -> float:
    """K = E / (3 (1 - 2 nu))."""
    return young / (3 * (1 - 2 * poisson))


def shear_ratio(poisson: float) -> float:
    """G / K = 3 (1 - 2 nu) / (2 (1 + nu))."""
    return 1.5 * (1 - 2 * poisson) / (1 + poisson)


def oedometer_modulus(young: float, poisson: float) -> float:
    """K + 4 G / 3."""
    return bulk_modulus(young, poisson) * (1 + 4 / 3 * shear_ratio(poisson))


def elastic_k0(poisson: float) -> float:
    """The change of horizontal stress over that of vertical stress, with no lateral strain."""
    return poisson / (1 - poisson)


def stiffness(bulk: Floats, poisson: float) -> Floats:
    """Hooke's matrices (n, 4, 4) for bulk moduli (n,)."""
    return np.multiply.outer(bulk, _unit_stiffness(poisson))


@lru_cache(maxsize=64)
def _unit_stiffness(poisson: float) -> Floats:
    return np.asarray(_VOLUMETRIC + shear_ratio(poisson) * _DEVIATORIC)


def mean_stress(stress: Floats) -> Floats:
    """p (n,) of stresses (n, 4)."""
    return np.asarray(stress @ _MEAN)
