"""The report of a sweep."""

from collections.abc import Iterator
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator, PercentFormatter

from fem.analysis.derived.table import Table, cell_text
from fem.arrays import Floats
from fem.output.report import figures
from fem.output.report.figures import BLUE, GREY, RED, panels, picture, plot, value_axis
from fem.output.report.page import Block, Key, Notice, Picture, Section, render_page
from fem.output.report.timeline import QUANTITIES
from fem.studies.sweep.plan import Axis
from fem.studies.sweep.results import SweepResults, as_text
from fem.studies.sweep.runs import quantities
from fem.studies.sweep.tables import failures_table, runs_table, spread_table

_MOST_RESULTS, _MOST_PARAMETERS, _MOST_CURVES, _MOST_SERIES = 8, 6, 100, 12
_OUTER, _INNER = Key("5% to 95%", "#d3e9f6", "area"), Key("25% to 75%", "#9ccdea", "area")
_FAILED = Key("A run that did not finish", RED, "triangle")


def sweep_page(results: SweepResults) -> str:
    """One HTML page with the bands, the rankings and the runs."""
    plan, summary = results.plan, results.summary
    checks = [Notice("To check", results.warnings)] if results.warnings else []
    spread = [spread_table(results)] if summary["completed"] else []
    listed = failures_table(results, 50), runs_table(results, 200, 4)
    with figures.drawing():
        sections = [
            Section("Summary", 10, [*checks, _parameters(results), *spread]),
            Section("Against time", 20, list(_histories(results))),
            Section("What matters", 30, list(_effects(results))),
            Section("Runs", 40, [table for table in listed if table.rows]),
        ]
    kind = f"a Latin-hypercube sample with seed {plan.study.seed}"
    if plan.study.samples is None:
        kind = "a grid. Its percentiles describe the chosen values, not how likely they are"
    subtitle = f"{summary['runs']} runs, of which {summary['completed']} finished, over {kind}."
    return render_page(plan.model.title or "Parameter study", subtitle, sections)


def _parameters(results: SweepResults) -> Table:
    rows = (
        {
            "Parameter": axis.variable.label,
            "Keys": ", ".join(axis.variable.own) if axis.table.name else None,
            "Values": _described(axis, values),
        }
        for axis, values in zip(
            results.plan.axes, zip(*results.plan.rows, strict=True), strict=True
        )
    )
    return Table.of("What was varied", rows)


def _described(axis: Axis, values: tuple[Any, ...]) -> str:
    if axis.levels is not None:
        texts = [cell_text(v) if type(v) is float else as_text(v) for v in axis.levels]
        return ", ".join(texts if len(texts) <= 12 else [*texts[:6], "...", texts[-1]])
    law = "uniform" if axis.table.range else f"normal, spread {axis.table.spread:g}"
    drawn = f"{cell_text(min(values))} to {cell_text(max(values))}"
    return f"{drawn}; {'log-' * axis.is_logarithmic}{law}"


def _histories(results: SweepResults) -> Iterator[Block]:
    bands, days = results.bands, results.bands["time"]
    followed = {n: q for n, q in quantities(results.plan.model).items() if f"{n} 50%" in bands}
    done = [run.history for run in results.runs if run.completed]
    shown = done[:: 1 + (len(done) - 1) // _MOST_CURVES] if done else []
    for name in list(followed)[: _MOST_SERIES if days.size > 1 else 0]:
        quantity, (figure, (axes,)) = QUANTITIES[followed[name]], panels([2.7])
        for key, low, high in (_OUTER, 5, 95), (_INNER, 25, 75):
            edges = bands[f"{name} {low}%"], bands[f"{name} {high}%"]
            axes.fill_between(days, *edges, color=key.colour, lw=0)
        lines = [np.column_stack([history["time"], history[name]]) for history in shown]
        axes.add_collection(LineCollection(lines, colors=GREY, lw=0.35, rasterized=True))
        median = plot(axes, days, bands[f"{name} 50%"], Key("Median", BLUE), lw=2)
        value_axis(axes, quantity.label, downward=quantity.downward)
        end = max(history["time"][-1] for history in done)
        axes.set(xlabel="Time (days)", xlim=(-0.01 * end, 1.01 * end))
        single = Key("Each run" if len(shown) == len(done) else f"{len(shown)} of the runs", GREY)
        caption = "The bands end where the shortest run does." * bool(days[-1] < 0.999 * end)
        yield picture(figure, name, caption, [median, _INNER, _OUTER, single])
    if len(followed) > _MOST_SERIES:
        yield f"The first {_MOST_SERIES} monitors are drawn; bands.csv has them all."


def _effects(results: SweepResults) -> Iterator[Block]:
    varying = {name: one for name, one in results.summary["results"].items() if one["varies"]}
    if varying:
        yield (
            "Each result is drawn against each parameter, the one that matters most first. A bar "
            "is the share of the result's variance that the parameter explains by itself. What the "
            "bars leave of 100% comes of parameters acting together."
        )
    for name in list(varying)[:_MOST_RESULTS]:
        yield _against_parameters(results, name, varying[name]["ranking"])
    if len(varying) > _MOST_RESULTS:
        yield f"The first {_MOST_RESULTS} results are drawn; sweep.json ranks them all."


def _against_parameters(results: SweepResults, name: str, ranking: list[Any]) -> Picture:
    axes_of = dict(zip(results.summary["parameters"], results.plan.axes, strict=True))
    order = ([effect["parameter"] for effect in ranking] or list(axes_of))[:_MOST_PARAMETERS]
    bars = len(order) > 1 and bool(ranking)
    count = len(order) + bars
    columns = min(count, 4 if count in (4, 7) else 3)
    heights = [1.9] * -(-count // columns)
    figure, boxes = panels(heights, columns, gaps=(0.55, 0.85), top=0.2, bottom=0.7, count=count)
    result = results.table[name]
    failed = np.array([not run.completed for run in results.runs])
    for number, (parameter, axes) in enumerate(zip(order, boxes, strict=False), 1):
        _scatter(axes, axes_of[parameter], results.table[parameter], result, failed)
        label = f"{number}: " * bars + axes_of[parameter].variable.label
        axes.set_xlabel(fill(label, 100 // columns, max_lines=2, placeholder="..."))
    boxes[0].set_ylabel(fill(name, 30, max_lines=2, placeholder="..."))
    if bars:
        shares = [effect["share"] for effect in ranking[: len(order)]]
        boxes[-1].bar_label(boxes[-1].bar(range(1, count), shares, color=BLUE), fmt="{:.0%}")
        boxes[-1].set(xticks=range(1, count), ylim=(0, 1.12), xlabel="Share, by parameter")
        boxes[-1].yaxis.set_major_formatter(PercentFormatter(1))
        boxes[-1].grid(False, axis="x")
    return picture(figure, name, "", [_FAILED] * bool(failed.any()))


def _scatter(axes: Axes, axis: Axis, values: Any, result: Floats, failed: Any) -> None:
    if values.dtype.kind == "U":
        levels = list(dict.fromkeys(values.tolist()))
        values = np.array([levels.index(value) for value in values])
        labels = [level[:14] for level in levels]
        axes.set_xticks(range(len(levels)), labels, rotation=20 * (len(levels) > 2))
        axes.set_xlim(-0.5, len(levels) - 0.5)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    plot(axes, values, result, Key("", BLUE, "dot"), ms=3, rasterized=result.size > 500)
    edge = axes.get_xaxis_transform()
    plot(axes, values[failed], np.full(failed.sum(), 1.03), _FAILED, transform=edge, clip_on=False)
    if axis.is_logarithmic and values.max() > 5 * values.min():
        figures.log_x(axes)
        axes.tick_params("x", labelrotation=30)
