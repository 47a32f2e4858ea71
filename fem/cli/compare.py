"""`wickfem compare`: stored results against readings, without solving again."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fem.cli.console import print_accounts, tell
from fem.cli.headlines import print_fit, print_report_path
from fem.cli.options import Overrides, load_model
from fem.errors import Fault, InputError

if TYPE_CHECKING:
    from fem.model import Model


def compare(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")],
    readings: Annotated[
        list[str] | None,
        typer.Option(metavar="MONITOR=FILE", help="Give a monitor readings. Repeatable."),
    ] = None,
    file: Annotated[
        Path | None,
        typer.Option(
            "--model",
            metavar="FILE",
            help="The model that names the readings. Default: DIR/model.toml.",
        ),
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Set results against readings, and renew the summary and the report."""
    from fem.analysis.resume import changed_keys
    from fem.api import Results
    from fem.output.state import read_state
    from fem.output.tables import read_records

    solution = read_state(folder)
    model = _with_readings(load_model(file or folder / "model.toml", overrides), readings or [])
    if changed := changed_keys(solution.model, model):
        remedy = "Undo the change, or run the model again"
        faults = (Fault(key, "differs from the model that was solved", remedy) for key in changed)
        raise InputError(*faults, file=model.source)
    model = _with_latest_readings(model)
    if solved_mesh := solution.model.mesh.file:
        model = model.with_values({"mesh.file": str(solution.model.path(solved_mesh))})
    records = read_records(model)
    if not records:
        remedy = "Give some with --readings MONITOR=FILE"
        raise InputError(Fault("monitors", "none has readings", remedy), file=model.source)
    print_accounts(records)

    results = Results(replace(solution, model=model))
    print_fit(results)
    if not results.completed:
        tell(f"Warning: these results are partial: {results.status}.")
    results.save(folder)
    print_report_path(folder)


def _with_readings(model: "Model", pairs: list[str]) -> "Model":
    from fem.model.faults import shown, suggestion

    names, files = [monitor.name for monitor in model.monitors], {}
    for pair in pairs:
        name = max((name for name in names if pair.startswith(f"{name}=")), key=len, default=None)
        if name is None:
            cause = f"{shown(pair)} is not a monitor's name, an equals sign and a file"
            raise InputError(Fault("--readings", cause, suggestion(pair.split("=")[0], names)))
        path = Path(pair.removeprefix(f"{name}=")).absolute()
        files[f"monitors.{names.index(name)}.readings.file"] = str(path)
    return model.with_values(files)


def _with_latest_readings(model: "Model") -> "Model":
    """Go back from the folder's copies to the site's own files, which may have grown."""
    from fem.output.inputs import origin_of

    files = {}
    for key, name in model.files().items():
        copy = model.path(name)
        if key == "mesh.file" or (origin := origin_of(copy)) == copy:
            continue
        if origin.is_file():
            files[key] = str(origin)
        else:
            tell(f"Warning: {origin} is gone, so the result folder's copy of it is read.")
    return model.with_values(files)
