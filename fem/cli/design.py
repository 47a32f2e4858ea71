"""`wickfem design`: the drains, surcharge or fill that meet a target."""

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
from fem.cli.options import ModelFile, NoReport, Overrides, load_model
from fem.cli.progress import counting_runs
from fem.errors import Fault, InputError

if TYPE_CHECKING:
    from fem.model import Model


def _flag(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


def design(
    file: ModelFile,
    folder: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="DIR", help="The result folder. Default: MODEL-design here."
        ),
    ] = None,
    find: Annotated[str | None, _flag("WHAT", "spacing, depth, surcharge or fill.")] = None,
    deadline: Annotated[str | None, _flag("DAY", "When the preloading must end.")] = None,
    degree: Annotated[str | None, _flag("U", "Target degree of consolidation, like 0.9.")] = None,
    residual: Annotated[str | None, _flag("M", "Target residual settlement.")] = None,
    crest_level: Annotated[str | None, _flag("M", "Target level of the finished crest.")] = None,
    service_life: Annotated[str | None, _flag("DAYS", 'After the deadline: "30 years".')] = None,
    span: Annotated[
        str | None, typer.Option("--range", metavar="LOW:HIGH", help="The values to try.")
    ] = None,
    resolution: Annotated[str | None, _flag("STEP", "Try only multiples of this.")] = None,
    overrides: Overrides = None,
    no_report: NoReport = False,
) -> None:
    """Find the drain spacing or depth, the surcharge or the fill that meets a target."""
    flags = {
        "find": find or (crest_level and "fill"),
        "deadline": deadline,
        "degree_of_consolidation": degree,
        "residual_settlement": residual,
        "crest_level": crest_level,
        "service_life": service_life,
        "range": span,
        "resolution": resolution,
    }
    model = _with_flags(load_model(file, overrides), flags)

    from fem.studies import design as designing
    from fem.studies.design import files
    from fem.studies.design import results as tables

    folder = folder or Path(f"{file.stem}-design")
    try:
        with counting_runs() as progress:
            results = designing.design(model, folder, report=not no_report, progress=progress)
    except KeyboardInterrupt:
        tell("Interrupted, with no design.")
        raise typer.Exit(INTERRUPTED) from None
    trials = tables.trials_table(results, (tables.MODEL,))
    print_tables(trials, tables.schedule_table(results), tables.drains_table(results))
    tell_warnings(results.warnings)
    print(results.summary["definition"], results.status, sep="\n")
    if results.met:
        print(f"Designed model: {folder / files.DESIGNED}")
    elif results.model:
        print(f"Nearest model: {folder / files.NEAREST}")
    if not no_report:
        print_report_path(folder)
    if not results.met:
        raise typer.Exit(STOPPED_EARLY)


def _with_flags(model: "Model", flags: dict[str, str | None]) -> "Model":
    """Flags go over the [design] table, and drop what it holds for another target or quantity."""
    from fem.model.design import TARGETS
    from fem.model.keys import plain

    given = {key: _parsed(key, text) for key, text in flags.items() if text is not None}
    if not given:
        return model
    table, stale = plain(model.design) or {}, list[str]()
    if given.keys() & set(TARGETS):
        stale += TARGETS
    find = str(given.get("find", table.get("find"))).lower()
    if find != table.get("find"):
        stale += ["range", "resolution", *["drains"] * (find not in ("spacing", "depth"))]
    kept = {key: value for key, value in table.items() if key not in stale}
    return model.with_values({"design": kept | given})


def _parsed(key: str, text: str) -> Any:
    from fem.model import parse_override

    if key != "range":
        return parse_override(f"{key}={text}")[1]
    if len(ends := text.split(":")) != 2:
        raise InputError(Fault("--range", "is not two values", "Write it like 0.8:2.5"))
    return [_parsed("end", end) for end in ends]
