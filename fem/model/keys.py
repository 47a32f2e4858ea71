"""Dotted keys such as "drains.0.spacing", which reach into a model's data."""

import copy
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from fem.errors import Fault, InputError
from fem.model.faults import dotted, shown, suggestion

_LISTS = ("layers", "fills", "drains", "loads", "stages", "monitors", "boundaries", "parameters")
_UNDECODED = re.compile("[\ud800-\udfff]")  # bytes of a command line in another encoding
_SHORT_FORMS = {"readings": "file"}  # tables that may be written as the text of one key


def plain(value: Any, keep_unset: bool = False) -> Any:
    """Tables as dicts and tuples as lists, as they would be read from a file."""
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        value = {field.alias or name: getattr(value, name) for name, field in fields.items()}
    if isinstance(value, Mapping):
        kept = {key: item for key, item in value.items() if keep_unset or item is not None}
        return {key: plain(item, keep_unset) for key, item in kept.items()}
    if isinstance(value, list | tuple):
        return [plain(item, keep_unset) for item in value]
    return value


def parse_override(text: str) -> tuple[str, Any]:
    """Split "key=value". The value is TOML, or else text; an empty one removes the key."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not key or not equals:
        cause = f"{shown(text)} is not of the form key=value"
        raise InputError(Fault("--set", cause, "Write it like drains.0.spacing=1.2"))
    try:
        (parsed,) = tomllib.loads(f"value = {value}").values()
    except (ValueError, RecursionError):
        parsed = {"": None, "true": True, "false": False}.get(value.lower(), value)
    return key, parsed


def path_of(data: dict[str, Any], key: str) -> list[str | int]:
    """The dict keys and list indices that a dotted key stands for. New keys are let through."""
    path: list[str | int] = []
    node: Any = data
    parts = key.split(".")
    if not all(parts) or len(parts) > 20 or _UNDECODED.search(key):
        raise InputError(Fault(dotted(key), "is not a key", "Write it like drains.0.spacing"))
    while parts:
        if node is None and path[-1] in _LISTS and parts[0].isdecimal():
            node = []
        step, used = _step(node, parts, key, dotted(*path))
        path.append(step)
        node = node[step] if isinstance(step, int) else _as_table(node).get(step)
        if isinstance(node, str) and step in _SHORT_FORMS:
            node = {}
        parts = parts[used:]
    return path


def _as_table(node: Any) -> dict[Any, Any]:
    return node if isinstance(node, dict) else {}


def _step(node: Any, parts: list[str], key: str, parent: str) -> tuple[str | int, int]:
    """The child that the leading parts name, and how many they are: a name may hold dots."""
    if isinstance(node, list):
        if parts[0].isdecimal() and len(parts[0]) < 10 and int(parts[0]) < len(node):
            return int(parts[0]), 1
        given = (_as_table(item).get("name") for item in node)
        names: dict[str, Any] = {n: i for i, n in enumerate(given) if isinstance(n, str)}
    elif node is None or isinstance(node, dict):
        names = {name: name for name in node or ()}
    else:
        raise InputError(Fault(key, f"{parent} is a single value", f"Use {parent} itself"))
    for used in range(len(parts), 0, -1):
        if (name := ".".join(parts[:used]).strip('"')) in names:
            return names[name], used
    if isinstance(node, list):
        remedy = f"Count from 0 to {len(node) - 1}" if node else f"Add {parent} to the model first"
    elif parent == "materials" and len(parts) > 1:
        remedy = suggestion(parts[0], names)
    else:
        return parts[0], 1
    if names and not parts[0].isdecimal():
        remedy = suggestion(parts[0], names)
    raise InputError(Fault(key, f"{parent} has no entry {shown(parts[0])}", remedy))


def overridden(data: dict[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of the data with new values at dotted keys. None removes a key or list entry."""
    data, faults = copy.deepcopy(data), list[Fault]()
    for key, value in values.items():
        try:
            _assign(data, key, plain(value))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return data


def _assign(data: dict[str, Any], key: str, value: Any) -> None:
    *parents, last = path_of(data, key)
    if isinstance(value, str) and _UNDECODED.search(value):
        raise InputError(Fault(key, f"{shown(value)} is not valid text", "Type it in UTF-8"))
    node: Any = data
    for step in parents:
        if isinstance(node, dict) and isinstance(node.setdefault(step, {}), str):
            node[step] = {_SHORT_FORMS[str(step)]: node[step]}
        node = node[step]
    if value is not None:
        node[last] = value
    elif isinstance(last, int) or last in node:
        del node[last]
    else:
        node[last] = None  # so that validation still refuses a misspelt key
