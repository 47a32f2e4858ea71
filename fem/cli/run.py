"""`wickfem run`: solve a model into a result folder."""

import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fem.cli.console import (
    INTERRUPTED,
    STOPPED_EARLY,
    print_tables,
    tell,
    tell_warnings,
)
from fem.cli.headlines import print_results
from fem.cli.options import ModelFile, Overrides, load_model
from fem.cli.progress import counting_stages

if TYPE_CHECKING:
    from fem.api import Results


def run(
    file: ModelFile,
    folder: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="DIR", help="The result folder. Default: MODEL-results here."
        ),
    ] = None,
    overrides: Overrides = None,
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Skip the report and the field files.")
    ] = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Go on from the finished stages in the folder.")
    ] = False,
    verify: Annotated[
        bool,
        typer.Option("--verify", help="Repeat more finely, and give each monitor's error."),
    ] = False,
) -> None:
    """Solve a model, and write its results and report."""
    model = load_model(file, overrides)

    from fem import api

    if verify:
        from fem.studies.verify import finer_model

        finer_model(model)  # so that a refusal comes before any solving
    folder = folder or Path(f"{file.stem}-results")
    try:
        with warnings.catch_warnings(), counting_stages(len(model.stages)) as progress:
            warnings.simplefilter("ignore", api.StoppedEarlyWarning)  # the exit status tells it
            results = api.run(model, folder, report=not no_report, resume=resume, progress=progress)
    except KeyboardInterrupt:
        tell(f"Interrupted. Finished stages are kept in {folder}; add --resume to go on.")
        raise typer.Exit(INTERRUPTED) from None
    print_results(results, folder, report=not no_report)
    stopped_when_finer = verify and not _verify(results, folder, report=not no_report)
    if stopped_when_finer or not results.completed:
        raise typer.Exit(STOPPED_EARLY)


def _verify(results: "Results", folder: Path, report: bool) -> bool:
    """Add the numerical error to saved results. Gives whether both runs reached the end."""
    from fem.analysis.solution import COMPLETED
    from fem.output.verification import describe_repeat, error_tables
    from fem.studies.verify import verify

    sys.stdout.flush()
    tell("The results are saved. Repeating the run more finely, which takes several times as long.")
    try:
        with counting_stages(len(results.model.stages)) as progress:
            verification = verify(results, folder, report=report, progress=progress)
    except KeyboardInterrupt:
        tell(f"Interrupted. The results are kept in {folder}; add --resume to verify them.")
        raise typer.Exit(INTERRUPTED) from None
    print(describe_repeat(verification), end="\n\n")
    print_tables(*error_tables(verification))
    tell_warnings(verification["warnings"])
    return bool(verification["status"] == COMPLETED)
