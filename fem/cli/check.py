"""`wickfem check`: all that can be known of a model without solving it."""

from pathlib import Path
from typing import Annotated

import typer

from fem.cli.console import print_accounts, print_tables, tell_warnings
from fem.cli.options import (
    ModelFile,
    Overrides,
    load_model,
    write_page,
)


def check(
    file: ModelFile,
    page: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="The page. Default: MODEL-check.html here."
        ),
    ] = None,
    overrides: Overrides = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Draw nothing.")] = False,
) -> None:
    """Validate a model, print derived values, and draw its section, mesh and initial stresses."""
    model = load_model(file, overrides)

    from fem.analysis.derived import derived_tables
    from fem.analysis.run import Analysis
    from fem.output.tables import read_records

    records = read_records(model)
    solution = Analysis(model).solution
    print_tables(*derived_tables(solution))
    print_accounts(records)
    tell_warnings(solution.warnings)
    print(f"{file} is valid. Its mesh has {len(solution.mesh.triangles):,} triangles.")
    if not no_report:
        from fem.output.report import render_report

        page = write_page(page, f"{file.stem}-check.html", render_report(solution))
        print(f"Drawings: {page}")
