"""`wickfem sweep`: a model over a grid or a sample of its keys."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fem.cli.console import (
    INTERRUPTED,
    STOPPED_EARLY,
    print_tables,
    tell,
    tell_warnings,
)
from fem.cli.headlines import print_report_path
from fem.cli.options import ModelFile, NoReport, Overrides, Scheduler, WorkerCount, load_model
from fem.cli.progress import counting_runs
from fem.errors import Fault, InputError

if TYPE_CHECKING:
    from fem.model import Model


def sweep(
    file: ModelFile,
    folder: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="DIR", help="The result folder. Default: MODEL-sweep here."
        ),
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help="A list like 1.0,1.2,1.5, or LOW:HIGH with :COUNT and :log if wanted. "
            "Repeatable; replaces the model's own sweep table.",
        ),
    ] = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="A Latin-hypercube sample, not a grid.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Of the sample.")] = None,
    overrides: Overrides = None,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    resume: Annotated[
        bool, typer.Option("--resume/--restart", help="Keep or discard the folder's runs.")
    ] = True,
    no_report: NoReport = False,
) -> None:
    """Solve a model over a grid or a sample of its keys, and rank them."""
    model = _with_study(load_model(file, overrides), vary or [], samples, seed)

    from fem.studies import sweep as sweeping
    from fem.studies.sweep import store, tables

    folder = folder or Path(f"{file.stem}-sweep")
    try:
        with counting_runs() as progress:
            results = sweeping.sweep(
                model,
                folder,
                report=not no_report,
                resume=resume,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
    except KeyboardInterrupt:
        again = "the same command" if resume else "the command without --restart"
        tell(f"Interrupted. Finished runs are kept in {folder}; give {again} to go on.")
        raise typer.Exit(INTERRUPTED) from None
    print_tables(
        tables.runs_table(results, 30, 4),
        tables.failures_table(results, 5),
        tables.spread_table(results),
    )
    tell_warnings(results.warnings)
    print(f"{results.summary['completed']} of {results.summary['runs']} runs finished.")
    print(f"Table: {folder / store.TABLE}")
    if not no_report:
        print_report_path(folder)
    if not results.summary["completed"]:
        raise typer.Exit(STOPPED_EARLY)


def _with_study(model: "Model", vary: list[str], samples: int | None, seed: int | None) -> "Model":
    if vary:
        model = model.with_values({"sweep": {"parameters": [_parameter(text) for text in vary]}})
    if model.sweep is None:
        return model
    flags = {"sweep.samples": samples, "sweep.seed": seed}
    model = model.with_values({key: value for key, value in flags.items() if value is not None})
    if seed is not None and model.value("sweep.samples") is None:
        raise InputError(Fault("--seed", "is not used by a grid", "Add --samples, or leave it out"))
    return model


def _parameter(text: str) -> dict[str, Any]:
    """The table that KEY=A,B,C or KEY=LOW:HIGH[:COUNT][:log] stands for."""
    from fem.model import parse_override
    from fem.model.faults import shown

    def parsed(value: str) -> Any:
        return parse_override(f"key={value}")[1]

    key, _, given = (part.strip() for part in text.partition("="))
    parts = [part.strip() for part in given.split(":")]
    scale = {"scale": parts.pop()} if parts[-1].lower() in ("log", "linear") else {}
    if key and len(parts) in (2, 3) and all(parts) and "," not in given:
        low, high, *count = map(parsed, parts)
        return {"key": key, "range": [low, high], "count": count[0] if count else None, **scale}
    if key and len(parts) == 1 and not scale and all(map(str.strip, given.split(","))):
        listed = parsed(given)
        return {
            "key": key,
            "values": listed if isinstance(listed, list) else [*map(parsed, given.split(","))],
        }
    remedy = "Write it like drains.0.spacing=1.0,1.2,1.5 or materials.clay.kh=1e-4:1e-3:5:log"
    raise InputError(Fault("--vary", f"{shown(text)} is not a key with a list or a range", remedy))
