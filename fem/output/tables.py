"""history.csv and summary.json."""

import csv
import io
import math
import re
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fem import __version__
from fem.analysis.solution import Snapshot, Solution
from fem.model import Model
from fem.output.state import FORMAT

if TYPE_CHECKING:
    from fem.field.readings import Record

# Spreadsheets that separate cells by semicolons start a new one inside our field.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s'"]*[=+\-@])""")


def as_text_cell(name: str) -> str:
    """A name, with an apostrophe in front if a spreadsheet would take it for a formula."""
    return _FORMULA_START.sub(r"\1'", name)


def csv_text(columns: Mapping[str, NDArray[Any]]) -> str:
    """Columns under one header row. Numbers read back exactly."""
    cells = [
        map(as_text_cell, column.tolist()) if column.dtype.kind == "U" else column.tolist()
        for column in columns.values()
    ]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(as_text_cell, columns))
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()


def read_records(model: Model) -> "dict[str, Record]":
    """The readings of the monitors that have any. The reader is imported only then."""
    if not any(monitor.readings for monitor in model.monitors):
        return {}
    from fem.field.compare import read_monitors

    return read_monitors(model)


def summarise(solution: Solution, records: "Mapping[str, Record]") -> dict[str, Any]:
    """The content of summary.json. A figure that is not finite is None."""
    stages = solution.stages
    summary: dict[str, Any] = _plain(
        {
            "format": FORMAT,
            "wickfem": __version__,
            "title": solution.model.title,
            "status": solution.status,
            "warnings": solution.warnings,
            "unknowns": max((stage.unknowns for stage in stages), default=0),
            "steps": sum(stage.steps for stage in stages),
            "iterations": sum(stage.iterations for stage in stages),
            "factorizations": sum(stage.factorizations for stage in stages),
            "water_balance_error": solution.water_balance_error,
            "stages": stages,
            "monitors": _fit_to_readings(solution, records),
        }
    )
    return summary


def _fit_to_readings(solution: Solution, records: "Mapping[str, Record]") -> dict[str, Any]:
    if not records:
        return {}
    from fem.field.compare import compare_monitors

    comparisons = compare_monitors(solution.model, solution.history, records)
    return {name: comparison.summary() for name, comparison in comparisons.items()}


def _plain(value: Any) -> Any:
    """As strict JSON has it. A dataclass loses its fields over the mesh, and those not set."""
    if is_dataclass(value):
        items = ((field.name, getattr(value, field.name)) for field in fields(value))
        value = {k: v for k, v in items if not isinstance(v, Snapshot | np.ndarray | None)}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
