"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fem.errors import Fault, InputError

if TYPE_CHECKING:
    from fem.model import Model

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A model file.")]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Override a key, like drains.0.spacing=1.2. Repeatable."
    ),
]
WorkerCount = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", help="Processes; 1 is serial. Default: one a core."),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster there."),
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip the report.")]


def load_model(path: Path, overrides: list[str] | None) -> "Model":
    """Read a model file, with the values of `--set`."""
    from fem.model import load, parse_override

    return load(path, dict(map(parse_override, overrides or ())))


def write_page(path: Path | None, default_name: str, page: str) -> Path:
    """Write an HTML page to a file or into a folder, over nothing but an earlier page of ours."""
    from fem.output.atomic import write_text

    path = path or Path()
    if path.is_dir() or not path.suffix:
        path /= default_name
    if path.exists() and not (path.is_file() and _is_our_page(path)):
        cause = "exists, and is not a page that wickfem wrote"
        raise InputError(Fault("", cause, "Name another file with -o"), file=path)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_text(path, page)
    return path


def _is_our_page(path: Path) -> bool:
    with path.open("rb") as file:
        return b'<meta name="generator" content="wickfem' in file.read(2000)
