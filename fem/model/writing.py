"""Writing a model back as TOML."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomli_w

from fem.model.drains import Drains, Vacuum
from fem.model.embankment import Fill
from fem.model.keys import plain
from fem.model.materials import Soil
from fem.model.model import Model
from fem.model.monitors import Monitor
from fem.model.table import Table

_PREAMBLE = (
    "# Values are in m, kN, kPa, days and degrees.",
    "# Those in comments follow from other keys, and change with them.",
)


def to_toml(model: Model, folder: Path | str | None = None) -> str:
    """The model with every default written out. It loads back to an equal model.

    If the text is to be saved in `folder`, the names of mesh and readings files are rewritten
    so that they are still found from there.
    """
    if folder is not None:
        model = model.with_values(_moved_files(model, Path(folder)))
    return "\n".join([*_PREAMBLE, *_lines(model, model, ())]) + "\n"


def _moved_files(model: Model, folder: Path) -> dict[str, str]:
    return {key: relative_path(model.path(name), folder) for key, name in model.files().items()}


def relative_path(path: Path, folder: Path) -> str:
    """A file as it is named from a folder, with forward slashes."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _lines(model: Model, table: Table, path: tuple[str, ...]) -> Iterator[str]:
    """A table's own values, then the derived ones, then the tables within it."""
    sections: list[tuple[str, tuple[str, ...], Table]] = []
    for key, name in table.attributes().items():
        value = getattr(table, name)
        if found := _sections(value, (*path, key)):
            sections += found
        elif value not in (None, [], {}):
            yield f"{_key(key)} = {_inline(plain(value))}"
    for key, value in derived_values(model, table).items():
        if value is not None and getattr(table, table.attributes()[key]) is None:
            yield f"# {key} = {f'{value:.6g}' if isinstance(value, float) else _inline(value)}"
    for brackets, inner_path, inner in sections:
        yield ""
        yield brackets.format(".".join(_key(part) for part in inner_path))
        yield from _lines(model, inner, inner_path)


def _sections(value: object, path: tuple[str, ...]) -> list[tuple[str, tuple[str, ...], Table]]:
    if isinstance(value, Table):
        return [("[{}]", path, value)]
    if isinstance(value, list):
        return [("[[{}]]", path, item) for item in value if isinstance(item, Table)]
    if isinstance(value, dict):
        return [("[{}]", (*path, k), item) for k, item in value.items() if isinstance(item, Table)]
    return []


def derived_values(model: Model, table: Table) -> dict[str, Any]:
    match table:
        case Soil():
            return table.derived()
        case Drains():
            return table.derived() | {"extent": model.drain_extent(table)}
        case Vacuum():
            return {"extent": model.vacuum_extent()}
        case Fill() if model.embankment:
            return {"top": model.embankment.resolved_height}
        case Monitor() if not (table.is_mean or model.is_unit_cell or model.mesh.file):
            return {"x": model.monitor_x(table)}
    return {}


def _key(name: str) -> str:
    return tomli_w.dumps({name: 0}).removesuffix(" = 0\n")


def _inline(value: Any) -> str:
    """A value on one line; tomli_w would give each number of a polyline a line of its own."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(_inline(item) for item in value)}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {_inline(item)}' for key, item in value.items())} }}"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").removesuffix("\n")
