"""A real plate on peat: prediction, fit and forecast.

43 readings of a plate under 12 m of fill on 5.7 m of clay and peat, with drains and suction. They
are `Tutorial-3.txt` in `tests/test_data/dsettlement/tutorials` of
[Deltares/GEOLib](https://github.com/Deltares/GEOLib) (MIT licence); pass its path with
`--given peat=PATH`. `benchmarks/field/peat.toml` is the unit cell, with each value marked as
published, derived or assumed, and with the five fitted factors and their priors, which were set
before any fit. The forecast knows the later loads, but no reading after day 300.

All runs are at the default settings: with looser steps, their roughness decides where the search
ends. The target of 0.04 m is the misfit of D-Settlement's own fit.
"""

from pathlib import Path

import numpy as np

import fem
from benchmarks.harness import Outcome, Row, given, solve

LONG = True
MODEL = Path(__file__).with_name("peat.toml")
WHERE = "It is tests/test_data/dsettlement/tutorials/Tutorial-3.txt in github.com/Deltares/GEOLib."
LAST_DAY, CUT = 877, 300


def run() -> Outcome:
    readings = {"file": str(Path(given("peat", WHERE)).absolute()), "unit": "m"}
    changes = {"monitors.plate.readings": readings, "stages.to day 10000.duration": 900 - 539}
    model = fem.load(MODEL, changes)
    predicted = solve(model)
    early = fem.fit(model.with_values({"fit.until": CUT}), workers=None)
    whole = fem.fit(model, workers=None)
    fitted = solve(whole.model)

    record, band = whole.records["plate"], early.forecast
    last = float(np.interp(LAST_DAY, record.days, record.values))
    before = float(np.interp(LAST_DAY, predicted.history["time"], predicted.history["plate"]))
    forecast, low, high = (
        float(np.interp(LAST_DAY, band["time"], band[f"plate{end}"])) for end in ("", " 5%", " 95%")
    )
    misfits = [results.summary["monitors"]["plate"] for results in (predicted, fitted)]
    rows = [
        Row("No fitting: settlement on day 877, m", last, "measured", before, relative=True),
        Row("No fitting: RMSE, m", None, None, misfits[0]["rmse"]),
        Row("Fit to all readings: RMSE, m", 0.04, "target", misfits[1]["rmse"], bound="at most"),
        Row("Fit to all readings: R\u00b2", None, None, misfits[1]["r_squared"]),
        Row("From day 300: settlement on day 877, m", last, "measured", forecast, 0.05, True),
        Row("From day 300: low edge of the band, m", last, "measured", low, bound="at most"),
        Row("From day 300: high edge of the band, m", last, "measured", high, bound="at least"),
    ]
    later = early.summary["monitors"]["plate"]["later"]
    notes = [
        _factors({"All readings": whole, "Readings to day 300": early}),
        f"{later['inside']} of the {later['count']} readings after day 300 lie in the band.",
    ]

    def draw(figure):
        axes = figure.subplots()
        edges = band["plate 5%"], band["plate 95%"]
        axes.fill_between(band["time"], *edges, color="C1", alpha=0.25, lw=0, label="Its 90% band")
        axes.plot(band["time"], band["plate"], "C1", label="Forecast from day 300")
        axes.plot(fitted.history["time"], fitted.history["plate"], "C0", label="Fit to all")
        axes.plot(predicted.history["time"], predicted.history["plate"], "C2--", label="No fitting")
        axes.plot(record.days, record.values, "k.", label="Measured")
        axes.axvline(CUT, color="0.5", lw=0.8)
        axes.set(xlabel="Time (days)", ylabel="Settlement (m)", xlim=(0, 900), ylim=(4, 0))
        axes.legend()

    return Outcome(rows, draw, notes)


def _factors(fits: dict[str, fem.FitResults]) -> str:
    lines = [f"| Factor, with its 90% interval | {' | '.join(fits)} |", "|---|---|---|"]
    for name in next(iter(fits.values())).summary["factors"]:
        figures = (results.summary["factors"][name] for results in fits.values())
        cells = ("{:.2f} ({:.2f} to {:.2f})".format(f["value"], *f["interval"]) for f in figures)
        lines.append(f"| {name} | {' | '.join(cells)} |")
    return "\n".join(lines)
