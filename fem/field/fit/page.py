"""The report of a fit."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from fem.analysis.derived.table import Table
from fem.field.fit.results import FitResults, band_columns
from fem.field.fit.tables import forecast_tables, parameters_table, readings_table
from fem.model import Monitor
from fem.output.report import figures
from fem.output.report.figures import BLUE, GREY, INK, RED, panels, picture, plot, value_axis
from fem.output.report.page import Block, Key, Notice, Picture, Section, render_page
from fem.output.report.timeline import QUANTITIES

_BAND = Key("90% band", "#b9dcf0", "area")
_MOST_MARKERS = 2000  # beyond this they are drawn as a bitmap
_METHOD = (
    "The values minimise the weighted squares of the residuals and of the departures from the "
    "priors, within the bounds. Every trial is a run of the finite-element model. A parameter "
    "without a prior is taken to be known to a factor of ten.",
    "Each instrument's errors are modelled as scatter plus a drift with a memory, all three "
    "estimated from its residuals. They set its weight, so that readings that err together do not "
    "count as independent. The intervals carry these errors through the linearised fit, and the "
    "band is widened where runs at its two edges show that the response bends outward.",
    "The band is for what the instrument will read. A monitor without readings has only the "
    "uncertainty of the fitted parameters. Neither covers keys that were not fitted, loads that "
    "differ from the stages, or behaviour that the readings have not yet shown, such as creep.",
)


def fit_page(results: FitResults) -> str:
    """One HTML page with the forecast, the parameters and the method."""
    summary = results.summary
    checks = [Notice("To check", results.warnings)] if results.warnings else []
    with figures.drawing():
        plots = [_forecast(results, monitor) for monitor in results.model.monitors]
    sections = [
        Section("Forecast", 10, [*checks, *forecast_tables(summary), *plots]),
        Section("Parameters", 20, [parameters_table(summary), *_correlation(results)]),
        Section("Readings", 30, [readings_table(summary), *_accounts(results)]),
        Section("Method", 40, [*_METHOD, *_trials(results)]),
    ]
    subtitle = f"Back-analysis of the readings up to day {summary['last_reading']:g}."
    if any(record.synthetic for record in results.records.values()):
        subtitle += " It uses synthetic readings, which are not measurements."
    banner = None if results.completed else Notice("Incomplete", [f"{results.status}."], "stop")
    return render_page(results.model.title or "Back-analysis", subtitle, sections, banner)


def _forecast(results: FitResults, monitor: Monitor) -> Picture:
    quantity, days = QUANTITIES[monitor.quantity], results.forecast["time"]
    value, low, high = (results.forecast[column] for column in band_columns(monitor.name))
    fitted, last = monitor.name in results.summary["monitors"], results.summary["last_reading"]
    figure, stacked = panels([2.5, 1.2][: 1 + fitted])
    stacked[0].fill_between(days, low, high, color=_BAND.colour, lw=0)
    legend = [plot(stacked[0], days, value, Key("Fitted model", BLUE)), _BAND]
    caption = "Without fitted readings, the band shows only the uncertainty of the parameters."
    if fitted:
        stacked[1].fill_between(days, low - value, high - value, color=_BAND.colour, lw=0)
        stacked[1].axhline(0, color=BLUE, lw=1)
        legend += _readings(results, monitor.name, stacked)
        value_axis(stacked[1], f"Less the model ({quantity.unit})", downward=quantity.downward)
        caption = "Below, the same with the fitted model taken off."
        if offset := results.summary["monitors"][monitor.name]["offset"]:
            caption += (
                f" The readings are shifted by {offset:.4g} {quantity.unit}, the model's value on "
                "the day of the instrument's zero."
            )
    value_axis(stacked[0], quantity.label, downward=quantity.downward)
    logarithmic = bool(days[-1] > 8 * last > 0)
    for axes in stacked:
        axes.axvline(last, color=GREY, lw=1, dashes=(4, 1.5))
        axes.set_xlim(last / 30 if logarithmic else -0.01 * days[-1], 1.01 * days[-1] or 1)
        if logarithmic:
            figures.log_x(axes)
        axes.tick_params(labelbottom=axes is stacked[-1])
    stacked[-1].set_xlabel("Time (days)" + ", logarithmic" * logarithmic)
    legend.append(Key("Last reading used", GREY, dashes=(4, 1.5)))
    return picture(figure, monitor.name, caption, legend)


def _readings(results: FitResults, name: str, stacked: list[Axes]) -> Iterator[Key]:
    record, days = results.records[name], results.forecast["time"]
    read = record.values + results.summary["monitors"][name]["offset"]
    model = np.interp(record.days, days, results.forecast[name], np.nan, np.nan)
    kind = "Synthetic readings" if record.synthetic else "Readings"
    later = record.days > results.summary["last_reading"]
    style = {"ms": 3.2, "rasterized": record.days.size > _MOST_MARKERS}
    for chosen, key in (
        (~later, Key(f"{kind} that were fitted", INK, "dot")),
        (later, Key(f"{kind} that came later, not fitted", RED, "diamond")),
    ):
        if chosen.any():
            plot(stacked[1], record.days[chosen], (read - model)[chosen], key, **style)
            yield plot(stacked[0], record.days[chosen], read[chosen], key, **style)
    if record.synthetic:
        place = stacked[0].transAxes
        stacked[0].text(0.985, 0.93, "synthetic readings", transform=place, ha="right", color=RED)


def _correlation(results: FitResults) -> Iterator[Block]:
    names, matrix = results.summary["correlation"].values()
    if len(names) > 1:
        numbers = [str(number) for number in range(1, len(names) + 1)]
        rows = tuple(
            (f"{number} {name}", *(f"{value:.2f}" for value in row))
            for number, name, row in zip(numbers, names, matrix, strict=True)
        )
        note = "Near 1 or -1, an error in one is made good by an error in the other."
        yield Table("Correlation of the errors", ("Parameter", *numbers), rows, note)


def _accounts(results: FitResults) -> Iterator[Block]:
    for name, record in results.records.items():
        notes = results.summary["monitors"].get(name, {}).get("notes", [])
        title = f"How {record.file.name} was read for {name}"
        yield Notice(title, [*notes, *record.account], "plain")


def _trials(results: FitResults) -> Iterator[Block]:
    failures = Counter(results.summary["failed_runs"])
    yield f"The model was run {results.summary['runs']} times."
    if failures:
        lines = [f"{count} \u00d7 {reason}" for reason, count in failures.most_common(10)]
        yield Notice(f"{failures.total()} trials failed, and were stepped around", lines, "plain")
