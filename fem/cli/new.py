"""`wickfem new`: start a model from an example."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from fem.cli.console import print_table
from fem.errors import Fault, InputError


def new(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The example. Leave out to list them.")
    ] = None,
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Where to write. Default: NAME.toml.")
    ] = None,
) -> None:
    """Write a commented example model, or list the examples."""
    from fem import examples

    if name is None:
        print_table(("Example", "Title"), ((n, examples.title(n)) for n in examples.names()))
        print("Write one with: wickfem new NAME")
        return
    source = examples.path(name)
    file = file or Path()
    file = file / source.name if file.is_dir() else file
    copies = {file: source.read_bytes()}
    for companion in examples.companions(name):
        target, data = file.parent / companion, (source.parent / companion).read_bytes()
        if not (target.is_file() and target.read_bytes() == data):
            copies[target] = data
    _write_new_files(copies)
    print(f"Solve it with: wickfem run {shlex.quote(file.as_posix())}")


def _write_new_files(files: dict[Path, bytes]) -> None:
    from fem.output.atomic import write_bytes

    for path in files:
        if path.exists() or path.is_symlink():
            remedy = "Give another place, as in `wickfem new NAME folder/model.toml`"
            raise InputError(Fault("", "exists already", remedy), file=path)
    for path, data in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(path, data)
        print(f"Wrote {path}")
