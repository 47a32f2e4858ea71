"""The example models: every TOML file in this folder, with the files that it names."""

import tomllib
from pathlib import Path

from fem.errors import Fault, InputError

FOLDER = Path(__file__).parent


def names() -> list[str]:
    """The examples, in alphabetical order."""
    return sorted(file.stem for file in FOLDER.glob("*.toml"))


def path(name: str) -> Path:
    """An example's model file."""
    stem = name.lower().removesuffix(".toml")
    if stem not in names():
        raise InputError(Fault(name, "is not an example", f"Choose from {', '.join(names())}"))
    return FOLDER / f"{stem}.toml"


def title(name: str) -> str:
    """What an example is."""
    return str(tomllib.loads(path(name).read_text("utf-8")).get("title", ""))


def companions(name: str) -> list[str]:
    """The readings and mesh files that an example needs, relative to it."""
    from fem.model import load

    return sorted(set(load(path(name)).files().values()))
