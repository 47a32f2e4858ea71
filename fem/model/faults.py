"""Wording what is wrong with a model."""

import datetime
import difflib
import json
from collections.abc import Collection, Iterable
from typing import Any

from pydantic_core import ErrorDetails

from fem.errors import Fault, InputError

_EXPECTED = {
    "bool_type": ("true or false", "Write true or false, without quotes"),
    "string_type": ("text", "Put the text in double quotes"),
    "list_type": ("a list", "Write it in [square brackets]; a list of tables has [[two]]"),
    "tuple_type": ("a list", "Write it in [square brackets]"),
    "dict_type": ("a table", "Write it as {key = value}, or under a [heading] in single brackets"),
}
_EXPECTED["model_type"] = _EXPECTED["dict_type"]

# What engineers write for a key that is spelt quite differently.
_SYMBOLS = {
    "e": "young",
    "nu": "poisson",
    "c": "cohesion",
    "phi": "friction_angle",
    "psi": "dilation_angle",
    "gamma": "unit_weight",
    "gamma_sat": "saturated_unit_weight",
    "density": "unit_weight",
    "void_ratio": "e0",
    "permeability": "kh",
    "kx": "kh",
    "ky": "kv",
    "cs": "cr",
    "qw": "discharge_capacity",
    "de": "influence_diameter",
    "dw": "diameter",
    "ds": "smear_diameter",
    "length": "depth",
    "days": "duration",
    "time": "duration",
}


def refusal(cause: str, remedy: str) -> InputError:
    """The error that a validator raises about the value it was given."""
    return InputError(Fault("", cause, remedy))


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def shown(value: object) -> str:
    """A value as the user would have typed it, kept short."""
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of over 30 digits"
    if isinstance(value, bool | str):
        text = _printable(json.dumps(value, ensure_ascii=False))
    elif isinstance(value, int | float | datetime.date | datetime.time):
        text = str(value)
    else:
        kinds = {dict: "a table", list: "a list", tuple: "a list", type(None): "nothing"}
        text = kinds.get(type(value), f"a {type(value).__name__}")
    return text if len(text) <= 60 else f"{text[:57]}..."


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that was most likely meant, if any is close."""
    by_folded = {name.casefold(): name for name in known}
    word = word.casefold()[:100]
    matches = (
        [name for name in by_folded if name in (word, _SYMBOLS.get(word))]
        or difflib.get_close_matches(word, by_folded, n=1, cutoff=0.7)
        or [name for name in by_folded if len(word) > 2 and word in name]
        or difflib.get_close_matches(word, by_folded, n=1)
    )
    return by_folded[matches[0]] if matches else None


def suggestion(word: str, known: Collection[str], otherwise: str = "Use one of") -> str:
    """A remedy naming the nearest known word, or else all of them."""
    if match := nearest(word, known):
        return f"Use {shown(match)} if that was meant"
    return f"{otherwise}: {', '.join(known)}" if known else "Define it first"


def dotted(*parts: object) -> str:
    """Join the parts of a key."""
    return _printable(".".join(str(part) for part in parts if part != ""))


def translate(error: ErrorDetails) -> list[Fault]:
    """The faults behind one of pydantic's errors."""
    key = dotted(*(part for part in error["loc"] if part != "[key]"))
    context: dict[str, Any] = error.get("ctx", {})
    inner = context.get("error")
    if isinstance(inner, InputError):
        return [Fault(dotted(key, f.key), f.cause, f.remedy) for f in inner.faults]
    if error["type"] in _EXPECTED:
        expected, remedy = _EXPECTED[error["type"]]
        return [Fault(key, f"must be {expected}, not {shown(error['input'])}", remedy)]
    if error["type"] == "missing":
        return [Fault(key, "is missing", "Add it")]
    if error["type"] == "too_long":
        cause = f"has too many entries; the limit is {context['max_length']:,}"
        return [Fault(key, cause, "Use fewer")]
    if error["type"] == "too_short":
        return [Fault(key, "has too few entries", f"Give at least {context['min_length']}")]
    return [Fault(key, f"{shown(error['input'])} is not accepted", error["msg"])]
