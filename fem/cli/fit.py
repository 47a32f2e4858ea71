"""`wickfem fit`: back-analysis and forecast."""

from pathlib import Path
from typing import Annotated

import typer

from fem.cli.console import (
    INTERRUPTED,
    STOPPED_EARLY,
    print_accounts,
    print_tables,
    tell,
    tell_warnings,
)
from fem.cli.headlines import print_report_path
from fem.cli.options import ModelFile, NoReport, Overrides, Scheduler, WorkerCount, load_model
from fem.cli.progress import counting_runs


def fit(
    file: ModelFile,
    folder: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="DIR", help="The result folder. Default: MODEL-fit here."
        ),
    ] = None,
    overrides: Overrides = None,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    no_report: NoReport = False,
) -> None:
    """Fit a model's keys to its readings, and forecast with a 90% band."""
    model = load_model(file, overrides)

    from fem.field import fit as fitting
    from fem.field.fit import files, tables

    folder = folder or Path(f"{file.stem}-fit")
    try:
        with counting_runs() as progress:
            results = fitting.fit(
                model,
                folder,
                report=not no_report,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
    except fitting.FitError as error:
        tell(str(error))
        raise typer.Exit(STOPPED_EARLY) from None
    except KeyboardInterrupt:
        tell("Interrupted.")
        raise typer.Exit(INTERRUPTED) from None
    summary = results.summary
    print_accounts(results.records)
    print_tables(
        tables.parameters_table(summary),
        tables.readings_table(summary),
        *tables.forecast_tables(summary),
    )
    tell_warnings(results.warnings)
    print(f"{summary['runs']} runs, of which {len(summary['failed_runs'])} failed.")
    print(f"Fitted model: {folder / files.MODEL}", f"Forecast: {folder / files.FORECAST}", sep="\n")
    if not no_report:
        print_report_path(folder)
    if not results.completed:
        tell(f"{results.status}.")
        raise typer.Exit(STOPPED_EARLY)
