"""The record with both forecasts, above the two constructions that give them."""

import io
import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fem.errors import Fault, InputError
from fem.field.cells import clean
from fem.field.forecast import Forecast

_USED, _UNUSED, _ASAOKA, _HYPERBOLIC = "#222222", "#9a9a9a", "#0072b2", "#d55e00"
_FORMATS = (".png", ".svg", ".pdf")


def forecast_figure(forecast: Forecast) -> Figure:
    figure = Figure(figsize=(10, 8), layout="constrained")
    axes = figure.subplot_mosaic([["record", "record"], ["asaoka", "hyperbolic"]])
    mark = " (synthetic readings)" if forecast.record.synthetic else ""
    figure.suptitle(clean(forecast.record.file.name) + mark, parse_math=False)
    _draw_record(axes["record"], forecast)
    _draw_asaoka(axes["asaoka"], forecast)
    _draw_hyperbolic(axes["hyperbolic"], forecast)
    for one in axes.values():
        one.grid(alpha=0.3)
        one.legend(fontsize="small", title="synthetic" if mark else None)
    return figure


def forecast_picture(forecast: Forecast, path: Path) -> bytes:
    """The figure as PNG, SVG or PDF, by the extension of the file that it is for."""
    if path.suffix.lower() not in _FORMATS:
        remedy = f"End its name with one of {', '.join(_FORMATS)}"
        raise InputError(Fault("--plot", f"{path} is not named as a picture", remedy))
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a file name in another script
        forecast_figure(forecast).savefig(picture, format=path.suffix[1:].lower(), dpi=130)
    return picture.getvalue()


def _draw_record(axes: Axes, forecast: Forecast) -> None:
    record, days = forecast.record, forecast.days
    earlier = record.days < days[0] - 1e-6
    if earlier.any():
        points = record.days[earlier], record.values[earlier]
        axes.plot(*points, "o", ms=4, mfc="none", color=_UNUSED, label="Earlier readings")
    axes.plot(
        days, forecast.settlements, "o", ms=4, color=_USED, label="Taken as under constant load"
    )
    end = max(days[-1] + np.ptp(days) / 2, forecast.day_of(0.95) or days[-1])
    methods = (forecast.asaoka, "Asaoka", _ASAOKA), (forecast.hyperbolic, "Hyperbolic", _HYPERBOLIC)
    for method, name, colour in methods:
        later = np.linspace(method.start, end, 200)
        label = f"{name}: final {method.final_settlement:.3f} m"
        axes.plot(later, method.settlement_at(later), color=colour, label=label)
        axes.axhline(method.final_settlement, color=colour, ls="--", lw=0.8)
    axes.axvline(days[0], color=_UNUSED, ls=":")
    since = f" since {record.start_date}" if record.start_date else ""
    axes.set(xlabel=f"Time (days{since})", ylabel="Settlement (m)")
    axes.invert_yaxis()


def _draw_asaoka(axes: Axes, forecast: Forecast) -> None:
    line = forecast.asaoka
    means, final = line.settlements, line.final_settlement
    ends = np.array([means.min(), final + 0.1 * (final - means.min())])
    axes.plot(ends, ends, color=_UNUSED, lw=0.8, label="No further settlement")
    axes.plot(
        ends, line.intercept + line.slope * ends, color=_ASAOKA, label=f"Slope {line.slope:.3f}"
    )
    label = f"Means over {line.interval:.3g} days"
    axes.plot(means[:-1], means[1:], "o", ms=4, color=_USED, label=label)
    axes.plot(final, final, "D", color=_ASAOKA, label=f"Final {final:.3f} m")
    axes.set(title="Asaoka", xlabel="Settlement one interval earlier (m)", ylabel="Settlement (m)")


def _draw_hyperbolic(axes: Axes, forecast: Forecast) -> None:
    line = forecast.hyperbolic
    elapsed = forecast.days - line.origin_day
    gained = forecast.settlements - line.origin_settlement
    ratio = elapsed / np.where(gained > 0, gained, np.nan)
    used = forecast.days >= line.start
    ends = np.array([0.0, elapsed[-1]])
    axes.plot(
        elapsed[~used], ratio[~used], "o", ms=4, mfc="none", color=_UNUSED, label="Not fitted"
    )
    axes.plot(elapsed[used], ratio[used], "o", ms=4, color=_USED, label="Fitted")
    label = f"Slope {line.slope:.3f} per m"
    axes.plot(ends, line.intercept + line.slope * ends, color=_HYPERBOLIC, label=label)
    axes.set(
        title="Hyperbolic",
        xlabel=f"Time since day {line.origin_day:g} (days)",
        ylabel="Time / settlement since then (days/m)",
        ylim=(0, 1.25 * ratio[used].max()),
    )
