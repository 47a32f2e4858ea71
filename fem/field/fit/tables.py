"""The tables of a fit, for the terminal and the report alike."""

from collections.abc import Iterator
from typing import Any

from fem.analysis.derived.table import Cell, Table, cell_text

Summary = dict[str, Any]


def span(ends: list[float] | None) -> str | None:
    """An interval as text."""
    return " to ".join(map(cell_text, ends)) if ends else None


def parameters_table(summary: Summary) -> Table:
    rows = (
        {
            "Key": key,
            "Unit": entry["unit"] or None,
            "Start": entry["start"],
            "Prior, 90%": span(entry["prior"]),
            "Fitted": entry["value"],
            "90% interval": span(entry["interval"]),
            "Factor": summary["factors"][entry["factor"]]["value"] if entry["factor"] else None,
        }
        for key, entry in summary["parameters"].items()
    )
    return Table.of("Fitted values", rows)


def readings_table(summary: Summary) -> Table:
    def row(name: str, entry: dict[str, Any]) -> dict[str, Cell]:
        later = entry["later"]
        return {
            "Monitor": name + " (synthetic)" * entry["synthetic"],
            "Unit": entry["unit"],
            "Used": f"{entry['count']} of {entry['readings']}",
            "RMSE before": entry["rmse_before"],
            "RMSE": entry["rmse"],
            "R\u00b2": entry["r_squared"],
            "Scatter": entry["scatter"],
            "Drift": entry["drift"],
            "Later, in the band": later and f"{later['inside']} of {later['count']}",
        }

    note = "Scatter is new at each reading. Drift is the part of the misfit that persists."
    return Table.of(
        "Fit to the readings", (row(*item) for item in summary["monitors"].items()), note
    )


def forecast_tables(summary: Summary) -> Iterator[Table]:
    ahead = f"Change from day {summary['last_reading']:g}"
    rows = (
        {
            "Monitor": name,
            "Unit": entry["unit"],
            "Day": entry["day"],
            "Value": entry["value"],
            "90% band": span(entry["interval"]),
            ahead: entry["remaining"]["value"],
            "90% interval": span(entry["remaining"]["interval"]),
        }
        for name, entry in summary["forecast"].items()
    )
    yield Table.of("On the last day", rows)
    if summary["stage_ends"]:
        ends = (
            {"Stage": name, "Ends on day": end["value"], "90% interval": span(end["interval"])}
            for name, end in summary["stage_ends"].items()
        )
        yield Table.of("Waits that end on a condition", ends)
