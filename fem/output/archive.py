"""Dataclasses with arrays as .npz files: a JSON tree that points to plain arrays. No pickle.

Reading goes by the type annotations, so a field that is added with a default needs no change here
and older files still open.
"""

import json
from dataclasses import fields, is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, TypeVar, Union, cast, get_args, get_origin, get_type_hints

import numpy as np

from fem.output.atomic import replacing

T = TypeVar("T")


def write_archive(path: Path, value: object) -> None:
    """Store dataclasses, dicts, sequences, arrays and plain values, nested in any way."""
    arrays: dict[str, Any] = {}
    tree = json.dumps(_encode(value, arrays)).encode()
    with replacing(path) as draft, draft.open("wb") as file:
        np.savez(file, tree=np.frombuffer(tree, np.uint8), **arrays)


def read_archive(path: Path, kind: type[T], **given: Any) -> T:
    """Restore a dataclass. `given` holds the fields that were stored elsewhere."""
    with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
        tree = json.loads(arrays["tree"].tobytes())
        return kind(**_decode_fields(tree, kind, arrays), **given)


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, np.ndarray):
        if value.dtype.hasobject:
            raise TypeError("An array of Python objects cannot be stored")
        name = f"array{len(arrays)}"
        arrays[name] = value
        return name
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, dict):
        return {str(key): _encode(item, arrays) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_encode(item, arrays) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _decode(tree: Any, hint: Any, arrays: Any) -> Any:
    kind, inner = get_origin(hint) or hint, get_args(hint)
    kind = get_origin(getattr(kind, "__value__", None)) or kind  # an alias made by `type`
    if tree is None:
        return None
    if kind in (Union, UnionType):
        return _decode(tree, next(one for one in inner if one is not type(None)), arrays)
    if kind is np.ndarray:
        return arrays[tree]
    if is_dataclass(kind):
        return cast(Any, kind)(**_decode_fields(tree, kind, arrays))
    if kind is dict:
        return {inner[0](key): _decode(item, inner[1], arrays) for key, item in tree.items()}
    if kind in (list, tuple):
        hints = [inner[0]] * len(tree) if kind is list or inner[-1] is ... else inner
        return kind(_decode(item, one, arrays) for item, one in zip(tree, hints, strict=True))
    return tree


def _decode_fields(tree: dict[str, Any], kind: Any, arrays: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {name: _decode(tree[name], hints[name], arrays) for name in hints if name in tree}
