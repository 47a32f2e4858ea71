"""The report of a run, or of a model that has only been checked."""

import importlib
import pkgutil
from collections.abc import Iterable, Iterator

from fem.analysis.solution import UNFINISHED, Solution
from fem.model import Model
from fem.output.report import sections
from fem.output.report.figures import drawing
from fem.output.report.page import Notice, Section, render_page


def render_report(solution: Solution, extra: Iterable[Section] = ()) -> str:
    """One self-contained HTML page. `extra` sections hold what the solution itself does not."""
    model = solution.model
    with drawing():
        found = [*_sections(solution), *extra]
    title = model.title or (model.source.stem if model.source else "Consolidation analysis")
    return render_page(title, _describe(model), found, _status(solution))


def _sections(solution: Solution) -> Iterator[Section]:
    for module in pkgutil.iter_modules(sections.__path__, f"{sections.__name__}."):
        yield importlib.import_module(module.name).section(solution)


def _describe(model: Model) -> str:
    shape = "unit cell" if model.is_unit_cell else "section"
    if model.is_unit_cell and model.cell_zone() is None:
        shape = "column without drains"
    strain = "large" if model.analysis.large_strain else "small"
    start = f" Day 0 is {model.start_date.isoformat()}." if model.start_date else ""
    return f"Coupled consolidation analysis: {model.analysis.mode} {shape}, {strain} strain.{start}"


def _status(solution: Solution) -> Notice:
    count, planned = len(solution.warnings), len(solution.model.stages)
    warnings = f" Read the {count} warnings below." if count > 1 else " Read the warning below."
    warnings *= count > 0
    day = solution.history["time"][-1]
    if solution.completed:
        lines = [f"Every stage was solved, to day {day:.6g}.{warnings}"]
        return Notice("Completed", lines, "warning" if count else "good")
    if solution.status == UNFINISHED and not solution.stages:
        text = f"This page shows the model and its initial state. It holds no results.{warnings}"
        return Notice("Not solved", [text], "plain")
    reason = f"The analysis {solution.status.rstrip('.')}."
    if not solution.status.startswith("stopped"):
        reason = f"Status: {solution.status.rstrip('.')}."
    finished = sum(stage.finished for stage in solution.stages)
    text = f"{finished} of {planned} stages were finished, and the results end on day {day:.6g}."
    return Notice("The analysis stopped early", [f"{reason} {text}{warnings}"], "stop")
