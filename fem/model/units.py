"""Values written with their unit, such as "20 m3/year"."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

DAYS_PER_YEAR = 365.0

# The usual spellings, which spare most models the half second that pint takes to start.
COMMON_FACTORS = {
    ("m", "m"): 1.0,
    ("cm", "m"): 1e-2,
    ("mm", "m"): 1e-3,
    ("kPa", "kPa"): 1.0,
    ("MPa", "kPa"): 1e3,
    ("m/s", "m/day"): 86400.0,
    ("m3/year", "m3/day"): 1 / DAYS_PER_YEAR,
    ("days", "day"): 1.0,
    ("months", "day"): DAYS_PER_YEAR / 12,
    ("years", "day"): DAYS_PER_YEAR,
}

# Spellings in any letter case. The year and month of pint are those of 365.25 days.
_SPELLINGS = {
    **dict.fromkeys(("a", "y", "yr", "yrs", "year", "years", "annum"), "common_year"),
    **dict.fromkeys(("mo", "mth", "mths", "month", "months"), "common_month"),
    **dict.fromkeys(("d", "day", "days"), "day"),
    **dict.fromkeys(("wk", "wks", "week", "weeks"), "week"),
    **dict.fromkeys(("°", "o", "deg", "degree", "degrees"), "degree"),
    "%": "percent",
    "kpa": "kPa",
    "mpa": "MPa",
    "kn": "kN",
}
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
# A power is one digit, and pint is given names only: it never evaluates the user's text.
_FACTOR = re.compile(r"\s*([/*·⋅.]?)\s*([^\W\d]+|[°%])(?:(?:\^|\*\*)?(-?[1-9]))?(?!\d)")
_POWER_OF_TEN = re.compile(r"^[\s\d.x*·\u00d7+-]*\d(\^|\*\*|[²³¹⁰-⁻])")
_MAX_CHARACTERS = 80


class UnitError(ValueError):
    """A text that is not a number with a suitable unit."""


def convert(text: str, unit: str) -> float:
    """The value of a text such as "100 mm" in `unit`, which is "" for a pure number."""
    if _POWER_OF_TEN.search(text):  # normalising would turn 10² into 102
        raise UnitError("a power of ten is written like 2.5e-9")
    plain = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-").strip()
    match = _NUMBER.fullmatch(plain) if len(plain) <= _MAX_CHARACTERS else None
    if match is None:
        raise UnitError("it does not start with a number")
    number, given = float(match[1]), match[2]
    if given.startswith(","):
        raise UnitError("a number takes a decimal point and no commas")
    if not given:
        return number
    return number * (COMMON_FACTORS.get((given, unit)) or factor(given, unit))


@lru_cache(maxsize=256)
def factor(given: str, unit: str) -> float:
    """How many of `unit` make one of `given`."""
    size, base = _in_base_units(given)
    wanted_size, wanted_base = _in_base_units(unit)
    if base != wanted_base:
        raise UnitError(f"{given} cannot be converted to {unit or 'a pure number'}")
    return size / wanted_size


def _in_base_units(text: str) -> tuple[float, Any]:
    import pint

    registry = _registry()
    quantity = registry.Quantity(1.0)
    for name, power in _factors(text):
        try:
            quantity = quantity * registry.Quantity(1.0, registry.get_name(name)) ** power
            quantity = quantity.to_root_units()
        except (pint.PintError, ArithmeticError) as error:
            raise UnitError(f"the unit {name} is not known") from error
    return float(quantity.magnitude), quantity.units


def _factors(text: str) -> list[tuple[str, int]]:
    """Split "kN/m3" into [("kN", 1), ("m", -3)]."""
    text = text.replace(" per ", "/")
    factors, position = [], 0
    while position < len(text):
        match = _FACTOR.match(text, position)
        if match is None:
            raise UnitError(f"{text} is not understood as a unit")
        operator, name, power = match.groups()
        sign = -1 if operator == "/" else 1
        factors.append((_SPELLINGS.get(name.lower(), name), sign * int(power or 1)))
        position = match.end()
    return factors


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("common_month = common_year / 12")
    return registry
