"""`wickfem soiltest`: laboratory tests on one material of a model."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fem.cli.console import print_table
from fem.cli.options import ModelFile, Overrides, load_model, write_page
from fem.errors import Fault, InputError

if TYPE_CHECKING:
    from fem.materials.soiltest import Curve

_COLUMNS = (
    *("time", "axial_strain", "volume_strain"),
    *("axial_stress", "radial_stress", "p", "q", "excess_pressure"),
)


def soiltest(
    file: ModelFile,
    material: Annotated[str, typer.Argument(metavar="MATERIAL", help="Its name in the model.")],
    stress: Annotated[
        float, typer.Option(metavar="KPA", help="Effective vertical stress at the start.")
    ] = 100.0,
    page: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="The page. Default: MATERIAL-soiltest.html here."
        ),
    ] = None,
    table: Annotated[
        Path | None, typer.Option("--csv", metavar="FILE", help="Write the curves' numbers too.")
    ] = None,
    overrides: Overrides = None,
) -> None:
    """Draw the oedometer and triaxial curves of one material."""
    model = load_model(file, overrides)

    from fem.output.report import soiltest_page

    text, curves = soiltest_page(model, material, stress)
    rows = (
        (name, 100 * curve.axial_strain[-1], curve.p[-1], curve.q[-1], curve.excess_pressure[-1])
        for name, curve in curves.items()
    )
    header = ("Test", "Axial strain, %", "p', kPa", "q, kPa", "Excess pressure, kPa")
    print_table(header, rows, f"{material}: at the end of each test, from {stress:g} kPa")
    if table:
        _write_curves(table, curves)
        print(f"Numbers: {table}")
    stem = re.sub(r"[^\w-]+", "_", material)[:50]
    print(f"Curves: {write_page(page, f'{stem}-soiltest.html', text)}")


def _write_curves(path: Path, curves: "dict[str, Curve]") -> None:
    import numpy as np

    from fem.output.atomic import write_text
    from fem.output.tables import csv_text

    columns = {"test": np.repeat(list(curves), [len(curve.time) for curve in curves.values()])}
    for name in _COLUMNS:
        columns[name] = np.concatenate([getattr(curve, name) for curve in curves.values()])
    if path.exists() and not path.read_bytes().startswith(",".join(columns).encode()):
        cause = "exists, and does not hold soil test curves"
        raise InputError(Fault("--csv", cause, "Name another file"), file=path)
    write_text(path, csv_text(columns))
