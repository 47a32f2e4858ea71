"""Argument checks. Each returns its argument as a float array, or raises `InputError`."""

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Bools, Floats
from fem.errors import Fault, InputError


def require(holds: Bools | np.bool_ | bool, name: str, cause: str, remedy: str) -> None:
    """Refuse the argument `name` unless `holds` is true everywhere."""
    if not np.all(holds):
        raise InputError(Fault(name, cause, remedy))


def finite(name: str, value: ArrayLike) -> Floats:
    array = _numbers(name, value)
    return _accept(name, array, np.isfinite(array), "a finite number")


def positive(name: str, value: ArrayLike) -> Floats:
    array = _numbers(name, value)
    return _accept(name, array, np.isfinite(array) & (array > 0), "a finite number above 0")


def positive_or_unlimited(name: str, value: ArrayLike) -> Floats:
    array = _numbers(name, value)
    return _accept(name, array, array > 0, "a number above 0, or math.inf for no limit")


def non_negative(name: str, value: ArrayLike) -> Floats:
    array = _numbers(name, value)
    return _accept(name, array, np.isfinite(array) & (array >= 0), "a finite number, 0 or more")


def between(name: str, value: ArrayLike, low: float, high: float) -> Floats:
    array = _numbers(name, value)
    inside = (array >= low) & (array <= high)
    return _accept(name, array, inside, f"a number from {low:g} to {high:g}")


def degree(name: str, value: ArrayLike) -> Floats:
    """A degree of consolidation, which as a computed value may be out by rounding."""
    array = _numbers(name, value)
    inside = np.abs(array - 0.5) <= 0.5 + 1e-9
    return np.clip(_accept(name, array, inside, "a fraction from 0 to 1"), 0, 1)


def within(name: str, value: ArrayLike, limit: Floats | float, body: str) -> Floats:
    """A distance from 0 to `limit`. Rounding, as in a sum of thicknesses, does not put it out."""
    array = non_negative(name, value)
    inside = array <= limit * (1 + 1e-12)
    require(inside, name, f"lies outside {body}", f"Give at most {np.min(limit):g} m")
    return np.minimum(array, limit)


def single(name: str, array: Floats) -> float:
    """For the arguments that do not broadcast."""
    require(array.ndim == 0, name, "takes one number, not an array", "Call once for each value")
    return float(array)


def positive_fields(record: object, *names: str, optional: tuple[str, ...] = ()) -> None:
    """Each named attribute is one positive number; an optional one may be None."""
    for name in (*names, *optional):
        value = getattr(record, name)
        if name in names or value is not None:
            single(name, positive(name, value))


def water(unit_weight: float) -> float:
    return single("water_unit_weight", positive("water_unit_weight", unit_weight))


def one_of(name: str, value: str, choices: tuple[str, ...]) -> None:
    require(value in choices, name, f"{value!r} is unknown", f"Use one of: {', '.join(choices)}")


def is_drained(name: str, boundary: str) -> bool:
    one_of(name, boundary, ("closed", "drained"))
    return boundary == "drained"


def cell_ratios(n: ArrayLike, s: ArrayLike, ratio: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """n = de/dw, s = ds/dw and ratio = kh/ks of a cell whose smear zone fits inside it."""
    n, s, ratio = finite("n", n), finite("s", s), positive("ratio", ratio)
    require(n > 1, "n", "the cell is no wider than its drain", "Give n = de/dw above 1")
    require(s >= 1, "s", "the smear zone lies inside the drain", "Give s = ds/dw of 1 or more")
    require(s <= n, "s", "the smear zone is wider than the cell", "Give s = ds/dw up to n")
    return n, s, ratio


def _numbers(name: str, value: ArrayLike) -> Floats:
    try:
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        fault = Fault(name, f"{value!r} is not a number", "Give plain numbers in m, kPa and days")
        raise InputError(fault) from None


def _accept(name: str, array: Floats, valid: Bools, wanted: str) -> Floats:
    if not valid.all():
        raise InputError(Fault(name, f"{array[~valid][0]:g} is out of range", f"Give {wanted}"))
    return array
