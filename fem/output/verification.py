"""A run's check against a finer repeat: how it is stored in the result folder, and its table.

It is stored with a digest of the results that it was made for, and counts for no others.
"""

import hashlib
import json
import math
from pathlib import Path
from typing import Any

import numpy as np

from fem.analysis.derived.table import Cell, Table, cell_text
from fem.analysis.solution import COMPLETED, Solution
from fem.output.atomic import write_text

Verification = dict[str, Any]  # the entry of summary.json

_FILE = Path("state", "verification.json")


def finite(value: float | None) -> float | None:
    """As strict JSON can hold it. A safety factor may be infinite, or not found."""
    return value if value is not None and math.isfinite(value) else None


def store_verification(folder: Path, solution: Solution, verification: Verification) -> None:
    """Keep it for as long as the folder holds these results."""
    content = {"digest": _digest(solution), "verification": verification}
    write_text(folder / _FILE, json.dumps(content, indent=2, allow_nan=False) + "\n")


def stored_verification(folder: Path, solution: Solution) -> Verification | None:
    """The folder's verification, if it is of this solution."""
    try:
        content = json.loads((folder / _FILE).read_bytes())
        return dict(content["verification"]) if content["digest"] == _digest(solution) else None
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        return None


def _digest(solution: Solution) -> str:
    columns = {**solution.overview, **solution.history}
    numbers = np.array([column for name, column in columns.items() if name != "stage"], float)
    return hashlib.sha256(json.dumps(list(columns)).encode() + numbers.tobytes()).hexdigest()


def describe_repeat(verification: Verification) -> str:
    """What was repeated, in a sentence or two."""
    unknowns, steps = verification["unknowns"], verification["steps"]
    time = f"shorter time steps ({steps[1]:,} for {steps[0]:,})"
    text = f"The run was repeated with {time} and a finer mesh"
    text += f" ({unknowns[1]:,} unknowns for {unknowns[0]:,})."
    if not verification["mesh_refined"]:
        text = f"The run was repeated with {time}. Only time was checked, not the mesh."
    if verification["status"] != COMPLETED:
        text += " Only the stages that both runs finished are compared."
    return text


def error_tables(verification: Verification) -> list[Table]:
    """The differences of the monitors, and of the stages that have any of their own."""
    series = {"(centre settlement)": verification["centre_settlement"], **verification["monitors"]}
    monitors = Table.of(
        "Numerical error: this run less the finer one",
        (_monitor_row(name, one) for name, one in series.items() if one),
        "The share is of the monitor's largest value. If the solution is converging, this run's "
        "own error is about 1.3 to 2 times the difference, and more just after a sudden load.",
    )
    stages = Table.of(
        "Stages in the two runs",
        filter(None, map(_stage_row, verification["stages"])),
        "Monitors are compared at equal shares of each stage. From a wait that ends on another "
        "day onward, those fall on different days.",
    )
    return [table for table in (monitors, stages) if table.rows]


def _monitor_row(name: str, one: dict[str, Any]) -> dict[str, Cell]:
    return {
        "Monitor": name,
        "Unit": one["unit"],
        "Last value": one["value_at_end"],
        "Difference there": cell_text(one["difference_at_end"], 2),
        "Largest difference": cell_text(one["largest_difference"], 2),
        "Share": None if one["share"] is None else f"{one['share']:.2%}",
        "On day": one["time"],
    }


def _stage_row(stage: dict[str, Any]) -> dict[str, Cell]:
    row: dict[str, Cell] = {}
    if stage["ends_by_until"]:
        row |= dict(zip(("End day", "End day, finer"), stage["end_time"], strict=True))
    if "safety_factor" in stage:
        headings = "Safety factor", "Safety factor, finer"
        row |= dict(zip(headings, stage["safety_factor"], strict=True))
    return {"Stage": stage["name"], **row} if row else {}
