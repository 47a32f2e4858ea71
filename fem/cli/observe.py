"""`wickfem observe`: forecasts from readings alone."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fem.errors import Fault, InputError

if TYPE_CHECKING:
    from fem.field.forecast import Forecast
    from fem.field.readings import Record

_FILE, _DRAINS = "Reading the file", "Drain data, for the field ch"
_COLUMN = "header, or number from 1."

Text = str | None


def _option(metavar: str, text: str, panel: str | None = None, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


def observe(
    readings: Annotated[Path, typer.Argument(help="Settlements in a CSV, text or XLSX file.")],
    from_day: Annotated[
        Text,
        _option(
            "DAY", "Start of constant load, as a day or date. Default: detected.", None, "--from"
        ),
    ] = None,
    until: Annotated[Text, _option("DAY", "Leave out later readings.")] = None,
    interval: Annotated[Text, _option("DAYS", "Asaoka's time interval.")] = None,
    model: Annotated[
        Text, _option("FILE", "Take the stages, start date and drains from a model.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print JSON, and plot only with --plot.")
    ] = False,
    plot: Annotated[
        Path | None,
        _option("FILE", "PNG, SVG or PDF. Default: NAME-forecast.png here.", None, "--plot", "-o"),
    ] = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Draw nothing.")] = False,
    sheet: Annotated[Text, _option("NAME", "Worksheet: name, or number from 1.", _FILE)] = None,
    time_column: Annotated[Text, _option("NAME", f"Days or dates: {_COLUMN}", _FILE)] = None,
    value_column: Annotated[Text, _option("NAME", f"Settlements: {_COLUMN}", _FILE)] = None,
    fill_column: Annotated[Text, _option("NAME", f"Fill heights: {_COLUMN}", _FILE)] = None,
    plate: Annotated[Text, _option("NAME", "Which plate, in a file of several.", _FILE)] = None,
    plate_column: Annotated[Text, _option("NAME", f"Plate names: {_COLUMN}", _FILE)] = None,
    unit: Annotated[Text, _option("NAME", "m, cm, mm, ft or in.", _FILE)] = None,
    time_unit: Annotated[Text, _option("NAME", "seconds up to years.", _FILE)] = None,
    date_order: Annotated[Text, _option("ORDER", "dmy, mdy or ymd.", _FILE)] = None,
    start_date: Annotated[
        Text, _option("DATE", "Day 0, like 2024-03-31. Default: the first date.", _FILE)
    ] = None,
    decimal: Annotated[Text, _option("MARK", 'Decimal mark: "." or ",".', _FILE)] = None,
    downward: Annotated[Text, _option("SIGN", "positive or negative.", _FILE)] = None,
    levels: Annotated[
        bool | None,
        _option("", "The values are levels, not settlements.", _FILE, "--levels/--no-levels"),
    ] = None,
    zero_day: Annotated[
        Text, _option("DAY", "The day on which the plate read zero.", _FILE)
    ] = None,
    encoding: Annotated[Text, _option("NAME", "Of a text file, such as cp1252.", _FILE)] = None,
    pattern: Annotated[Text, _option("NAME", "square or triangular.", _DRAINS)] = None,
    spacing: Annotated[Text, _option("M", "Between drains.", _DRAINS)] = None,
    influence_diameter: Annotated[
        Text, _option("M", "de, in place of pattern and spacing.", _DRAINS)
    ] = None,
    diameter: Annotated[Text, _option("M", 'dw, such as 0.05 or "50 mm".', _DRAINS)] = None,
    smear_diameter: Annotated[Text, _option("M", "ds.", _DRAINS)] = None,
    smear_ratio: Annotated[Text, _option("RATIO", "kh/ks.", _DRAINS)] = None,
    cv: Annotated[Text, _option("M2/DAY", "Takes vertical drainage out of ch.", _DRAINS)] = None,
    drainage_path: Annotated[
        Text, _option("M", "Longest vertical path, with --cv.", _DRAINS)
    ] = None,
) -> None:
    """Forecast the final settlement from readings, by Asaoka's and the hyperbolic method."""
    options = locals() | {"from": from_day}
    flags = {name: value for name, value in options.items() if value is not None}

    from fem.field.observation import observe_file

    observation = observe_file(readings, flags, _keep_quiet if as_json else _print_account)
    if not as_json:
        typer.echo("\n".join(observation.lines()))
    if not no_plot and (plot or not as_json):
        plot = plot or Path(f"{readings.stem}-forecast.png")
        _write_plot(observation.forecast, plot)
        typer.echo(f"Plot: {plot}", err=as_json)
    if as_json:
        typer.echo(json.dumps(observation.summary(), indent=2, allow_nan=False))


def _write_plot(forecast: "Forecast", path: Path) -> None:
    from fem.field.forecast_plot import forecast_picture
    from fem.output.atomic import write_bytes

    picture = forecast_picture(forecast, path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(path, picture)
    except OSError as error:
        cause = f"{path} cannot be written ({error.strerror})"
        raise InputError(Fault("--plot", cause, "Name another file, or pass --no-plot")) from None


def _print_account(record: "Record") -> None:
    typer.echo(f"{record.file}{' (synthetic readings)' if record.synthetic else ''}")
    typer.echo("".join(f"  {line}\n" for line in record.account))


def _keep_quiet(_: "Record") -> None:
    """The JSON carries the account."""
