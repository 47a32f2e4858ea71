"""Compiling point functions with Numba, and running them over a State."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from fem.arrays import Floats
from fem.materials.base import State
from fem.materials.elasticity import IDENTITY

Function = TypeVar("Function", bound=Callable[..., Any])
Vector = tuple[float, float, float, float]  # (xx, yy, zz, xy)

# Calling the machine code directly spares working out the constants' types, which on a unit cell
# takes as long as the update itself. They are those of the first call.
_COMPILED: dict[Callable[..., None], Callable[..., None]] = {}


def scalar(function: Function) -> Function:
    """Compile a function of scalars and tuples into its callers."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", forceinline=True, **options)(function))


def batch(function: Function) -> Function:
    """Compile a loop over points, and keep the machine code on disk if any place is writable."""
    # Numba notices edits to a function's own file only; the name makes it notice its callees'.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    function.__qualname__ += "_" + hashlib.sha256(sources).hexdigest()[:8]
    try:
        return cast(Function, numba.njit(error_model="numpy", cache=True)(function))
    except RuntimeError:  # neither the install folder nor the user's cache folder is writable
        return cast(Function, numba.njit(error_model="numpy")(function))


def integrate(
    loop: Callable[..., None], constants: tuple[Any, ...], state: State, strain_increment: Floats
) -> tuple[State, Floats]:
    """Run a `batch` loop, which overwrites copies of the state's arrays and fills the tangent."""
    n = len(state.stress)
    if strain_increment.shape != (n, 4):
        raise ValueError(f"{n} points need strains ({n}, 4), not {strain_increment.shape}")
    strain, stress, cap, plastic_shear = [
        values.astype(np.float64, "C")
        for values in (strain_increment, state.stress, state.cap, state.plastic_shear)
    ]
    yielding, tangent = np.zeros(n, dtype=np.int64), np.empty((n, 4, 4))
    arguments = constants, strain, stress, cap, plastic_shear, yielding, tangent
    if loop not in _COMPILED:
        if not all(isinstance(value, float) for value in _leaves(constants)):
            raise TypeError(f"Every constant of a soil model must be a float: {constants}")
        _COMPILED[loop] = cast(Any, loop).compile(tuple(map(numba.typeof, arguments)))
    _COMPILED[loop](*arguments)
    volume_strain = state.volume_strain + strain @ IDENTITY
    return State(stress, cap, volume_strain, plastic_shear, yielding), tangent


def _leaves(values: Any) -> list[Any]:
    return [x for part in values for x in _leaves(part)] if isinstance(values, tuple) else [values]


@scalar
def read(rows: Floats, i: int) -> Vector:
    """Row i of an (n, 4) array."""
    return rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3]


@scalar
def write(rows: Floats, i: int, vector: Vector) -> None:
    """Set row i of an (n, 4) array."""
    rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3] = vector


@scalar
def write_column(matrices: Floats, i: int, j: int, vector: Vector) -> None:
    """Set column j of matrix i in an (n, 4, 4) array."""
    matrices[i, 0, j], matrices[i, 1, j], matrices[i, 2, j], matrices[i, 3, j] = vector
