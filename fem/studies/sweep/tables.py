"""The tables of a sweep, for the terminal and the report alike."""

from typing import Any

from fem.analysis.derived.table import Cell, Table
from fem.studies.sweep.results import SweepResults

_MOST_RANKED = 3


def spread_table(results: SweepResults) -> Table:
    rows = (
        {
            "Result": name,
            "Least": entry["least"],
            **{f"{p}%": entry["percentiles"][p] for p in ("5", "50", "95")},
            "Most": entry["most"],
            "Depends most on": _leaders(entry),
        }
        for name, entry in results.summary["results"].items()
    )
    note = (
        "In m, kPa and days; a monitor's name alone is its last value. After each parameter is the "
        "share of the variance that it explains by itself."
    )
    return Table.of("Results over the finished runs", rows, note)


def _leaders(entry: dict[str, Any]) -> str | None:
    effects = [effect for effect in entry["ranking"][:_MOST_RANKED] if effect["share"] >= 0.01]
    return "; ".join(f"{effect['parameter']} {effect['share']:.0%}" for effect in effects) or None


def runs_table(results: SweepResults, most_rows: int, most_results: int) -> Table:
    """The first runs, with the first results that vary."""
    summary, table = results.summary, results.table
    shown = [name for name, entry in summary["results"].items() if entry["varies"]]
    names = ["run", *summary["parameters"], *(shown or list(summary["results"]))[:most_results]]

    def row(index: int) -> dict[str, Cell]:
        return {name: table[name][index].item() for name in names}

    count = min(most_rows, summary["runs"])
    title = "Runs" if count == summary["runs"] else f"The first {count} of {summary['runs']} runs"
    return Table.of(title, map(row, range(count)), "sweep.csv has every run and result.")


def failures_table(results: SweepResults, most_rows: int) -> Table:
    failed = [(str(n), run.status) for n, run in enumerate(results.runs, 1) if not run.completed]
    note = f"sweep.csv has {len(failed) - most_rows} more." if len(failed) > most_rows else ""
    return Table("Runs that did not finish", ("run", "Reason"), tuple(failed[:most_rows]), note)
