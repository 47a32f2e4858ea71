"""The few results that a command prints."""

from pathlib import Path
from typing import TYPE_CHECKING

from fem.cli.console import print_table, tell, tell_warnings

if TYPE_CHECKING:
    from fem.api import Results


def print_results(results: "Results", folder: Path, report: bool) -> None:
    """The stages, the monitors, the warnings, how the run ended, and where its files are."""
    _print_stages(results)
    _print_safety(results)
    _print_monitors(results)
    print_fit(results)
    tell_warnings(results.warnings)
    summary = results.summary
    if results.completed:
        print(
            f"Completed: {summary['unknowns']:,} unknowns, {summary['steps']:,} steps, "
            f"water balance error {results.solution.water_balance_error:.1e}."
        )
    else:
        tell(f"The analysis {results.status}. The results up to there are kept.")
    print(f"Results: {folder}")
    if report:
        print_report_path(folder)


def print_report_path(folder: Path) -> None:
    """Say where the report is."""
    from fem.output.folder import REPORT

    print(f"Report: {folder / REPORT}")


def print_fit(results: "Results") -> None:
    """Each monitor against its readings."""
    fits = results.summary["monitors"]
    if not fits:
        return
    keys = ("count", "rmse", "bias", "r_squared", "unit")
    rows = (
        (name, fit["file"] + " (synthetic)" * fit["synthetic"], *(fit[key] for key in keys))
        for name, fit in fits.items()
    )
    print_table(("Monitor", "Readings", "Compared", "RMSE", "Bias", "R^2", "Unit"), rows)
    for name, fit in fits.items():
        for note in fit["notes"]:
            print(f"{name}: {note}.")


def _print_stages(results: "Results") -> None:
    overview, rows = results.solution.overview, []
    series = ("fill_height", "centre_settlement", "max_excess_pressure")
    for stage, last in zip(results.stages, results.solution.end_rows, strict=True):
        name = stage.name if stage.finished else f"{stage.name} (stopped)"
        rows.append((name, stage.end_time, *(overview[key][last] for key in series)))
    header = ("Stage", "End day", "Fill, m", "Centre settlement, m", "Max excess pressure, kPa")
    if rows:
        print_table(header, rows)


def _print_safety(results: "Results") -> None:
    rows = [
        (stage.name, case, failure.factor_text, failure.place)
        for stage in results.stages
        for case, failure in stage.failures.items()
    ]
    if rows:
        print_table(("Stage", "Case", "Safety factor", "Slip"), rows)


def _print_monitors(results: "Results") -> None:
    rows = []
    for monitor in results.model.monitors:
        values = results.history[monitor.name]
        rows.append((monitor.name, values[-1], values[abs(values).argmax()], monitor.unit))
    if rows:
        print_table(("Monitor", "Last", "Peak", "Unit"), rows)
