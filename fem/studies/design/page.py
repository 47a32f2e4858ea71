"""The page of a design."""

from collections.abc import Iterator

import numpy as np

from fem.analysis.derived.table import cell_text
from fem.analysis.solution import Solution
from fem.output.report import figures
from fem.output.report.figures import BLUE, BROWN, GREEN, GREY, INK, ORANGE, PURPLE, RED, plot
from fem.output.report.page import Block, Fact, Facts, Key, Notice, Picture, Section, render_page
from fem.output.report.timeline import STAGE_NOTE, Timeline
from fem.studies.design import measures
from fem.studies.design.results import (
    CLOSED_FORM,
    MODEL,
    UNIT_CELL,
    DesignResults,
    drains_table,
    schedule_table,
    trials_table,
)

_KEYS = {
    CLOSED_FORM: Key("Closed form", GREY, "diamond"),
    UNIT_CELL: Key("Unit cell", ORANGE, "square"),
    MODEL: Key("The model itself", BLUE, "dot"),
}
_FAILED = Key("A run of the model that failed", RED, "triangle")
_SETTLEMENTS = {
    "at_deadline": "Settlement at the deadline",
    "final": "Final settlement",
    "at_handover": "Settlement at the start of service",
    "at_end": "Settlement at the end",
}
_METHOD = (
    "Closed forms and a unit cell, where the model has one, only say where to look. The answer "
    "comes from finite-element runs of the model itself, on its own mesh, and has no margin for "
    "the uncertainty of the soil or for numerical error."
)


def design_page(results: DesignResults) -> str:
    """One HTML page with the answer, the schedule and the trials."""
    with figures.drawing():
        trials = trials_table(results, (UNIT_CELL, MODEL))
        sections = [
            Section("Design", 10, list(_answer(results))),
            Section("Schedule", 20, list(_schedule(results))),
            Section("Search", 30, [_METHOD, _trials(results), trials]),
        ]
    banner = Notice("The target is not met", [results.status], "stop")
    if results.met:
        banner = Notice("The target is met", [results.status], "good")
    choice, model = results.choice, results.given
    shape = "unit cell" if model.is_unit_cell else "section"
    subtitle = (
        f"Design of the {choice.name} on the {model.analysis.mode} {shape}, from {choice.low:.6g} "
        f"to {choice.text(choice.high)} in steps of {choice.text(choice.resolution)}."
    )
    return render_page(model.title or "Design", subtitle, sections, banner)


def _answer(results: DesignResults) -> Iterator[Block]:
    choice, study = results.choice, results.study
    if results.value is not None:
        detail = "meets the target" if results.met else "the best found; not a design"
        facts = [
            Fact(choice.name.capitalize(), choice.text(results.value), detail),
            Fact(
                measures.LABELS[study.target_key],
                cell_text(results.achieved),
                f"target {study.target:g}",
            ),
        ]
        without = "without creep" if "final" in results.settlements else ""
        facts += [
            Fact(
                _SETTLEMENTS[key], f"{value:.3f} m", without * bool(measures.creeps(results.given))
            )
            for key, value in results.settlements.items()
        ]
        yield Facts(facts)
    yield measures.definition(results.given)
    if results.warnings:
        yield Notice("To check", results.warnings)
    if results.drain_lengths:
        yield drains_table(results)


def _schedule(results: DesignResults) -> Iterator[Block]:
    if results.solution is not None:
        yield schedule_table(results)
        yield _history(results.solution, results.study.deadline)


def _history(solution: Solution, deadline: float | None) -> Picture:
    timeline = Timeline(solution, Timeline.needs_logarithm(solution))
    figure, (above, below) = figures.panels([1.1, 2.2], top=0.25)
    series = solution.overview
    legend = [plot(above, timeline.x, series["centre_load"], Key("Load", BROWN))]
    if series["vacuum"].any():
        legend.append(plot(above, timeline.x, series["vacuum"], Key("Vacuum", PURPLE)))
    legend.append(plot(below, timeline.x, measures.settlement(solution), Key("Settlement", BLUE)))
    if deadline is not None:
        legend.append(Key("Deadline", GREEN))
        for axes in above, below:
            axes.axvline(deadline, color=GREEN, lw=1.2)
    figures.value_axis(above, "Load (kPa)")
    figures.value_axis(below, "Settlement (m)", downward=True)
    legend += timeline.finish([above, below])
    return figures.picture(figure, "Load and settlement", STAGE_NOTE, legend)


def _trials(results: DesignResults) -> Picture:
    choice, (figure, (axes,)) = results.choice, figures.panels([2.6])
    target = Key("Target", INK, dashes=(4, 1.5))
    axes.axhline(results.study.target, color=INK, lw=0.8, ls=(0, target.dashes))
    legend = [target]
    for method, key in _KEYS.items():
        trials = [t for t in results.trials if t.method == method and t.achieved is not None]
        if points := sorted((t.value, t.achieved) for t in trials):
            x, y = np.array(points, float).T
            legend.append(plot(axes, x, y, key, linestyle="-", lw=0.6, ms=5))
    if failed := [t.value for t in results.trials if t.method == MODEL and t.achieved is None]:
        edge = axes.get_xaxis_transform()
        legend.append(plot(axes, failed, np.full(len(failed), 0.97), _FAILED, transform=edge))
    if results.met and results.value is not None:
        axes.axvline(results.value, color=GREEN, lw=1.2, zorder=1)
        legend.append(Key("The design", GREEN))
    axes.set_xlabel(f"{choice.name.capitalize()} ({choice.unit})")
    axes.set_ylabel(measures.LABELS[results.study.target_key])
    return figures.picture(figure, "Each trial against the target", "", legend)
