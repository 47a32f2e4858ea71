"""From a problem to its results: the search, the forecast, and the figures of fit.json."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fem import __version__
from fem.analysis.solution import COMPLETED
from fem.arrays import Floats
from fem.field.compare import compare
from fem.field.fit.cautions import cautions, confounded, unseen
from fem.field.fit.problem import Problem
from fem.field.fit.results import FitResults, band_columns
from fem.field.fit.search import Runs, Solver, search
from fem.field.fit.uncertainty import NORMAL_REACH, Output, Uncertainty, reach
from fem.model import Monitor
from fem.studies.folder import FORMAT

_UNSETTLED = "The search did not settle. Fit fewer parameters, give priors, or start nearer"
_FEWEST_INSIDE = 0.6  # share of later readings; they go in and out of a band together


def back_analyse(
    problem: Problem, solver: Solver, progress: Callable[[int], None] | None = None
) -> FitResults:
    """Fit and forecast, with `solver` to run the model."""
    runs, model = Runs(problem, solver, progress), problem.model
    found, settled = search(runs)
    uncertainty = Uncertainty(runs, found)
    lead = min(problem.instruments, key=lambda one: one.record.unit != "m")
    uncertainty.solve_ends(_series(lead.name, uncertainty.days))
    forecast = _forecast(uncertainty)
    readings = _readings(uncertainty, runs, forecast)
    names, best = [unknown.name for unknown in problem.unknowns], uncertainty.best
    status = COMPLETED if best.completed else f"The fitted model {best.status}"
    summary = {
        "format": FORMAT,
        "wickfem": __version__,
        "title": model.title,
        "status": status if settled else _UNSETTLED,
        "warnings": [*cautions(uncertainty), *_misses(readings), *problem.warnings, *best.warnings],
        "last_reading": problem.last_day,
        **_parameters(uncertainty),
        "confounded": [[names[i] for i in group] for group in confounded(uncertainty.fit)],
        "undetermined": [names[index] for index in unseen(uncertainty.fit)],
        "monitors": readings,
        "forecast": {m.name: _outlook(uncertainty, m, forecast) for m in model.monitors},
        "stage_ends": _stage_ends(uncertainty),
        "runs": runs.count,
        "failed_runs": runs.failures,
    }
    fitted = model.with_values({**problem.values(found.point), "fit": None})
    return FitResults(fitted, summary, forecast, problem.records)


def _series(name: str, days: Floats) -> Output:
    return lambda trial: (
        trial.at(trial.monitors[name], days) if trial.monitors else np.full(len(days), np.nan)
    )


def _forecast(uncertainty: Uncertainty) -> dict[str, Floats]:
    columns = {"time": uncertainty.days}
    for name in uncertainty.best.monitors:
        errors = uncertainty.drift.get(name, 0.0) + uncertainty.scatter.get(name, 0.0)
        band = uncertainty.band(_series(name, uncertainty.days), errors)
        columns |= zip(band_columns(name), band, strict=True)
    return columns


def _figure(value: float, low: float, high: float) -> dict[str, Any]:
    known = np.isfinite([low, high]).all()
    return {"value": float(value), "interval": [float(low), float(high)] if known else None}


def _parameters(uncertainty: Uncertainty) -> dict[str, Any]:
    """Each key, with the name of the unknown that moves it, and the unknowns' correlation."""
    fit, keys, factors = uncertainty.fit, {}, {}
    halves = reach(uncertainty.errors)
    for unknown, x, half in zip(fit.problem.unknowns, fit.point, halves, strict=True):
        variable, wide = unknown.variable, NORMAL_REACH * unknown.spread
        numbers = np.array([unknown.value(at) for at in (x, x - half, x + half, -wide, wide)])
        for key, (value, *ends) in variable.values(numbers).items():
            keys[key] = _figure(value, *sorted(ends[:2])) | {
                "start": variable.own[key],
                "prior": sorted(map(float, ends[2:])) if unknown.has_prior else None,
                "unit": variable.units[key],
                "factor": unknown.name if variable.tied else None,
            }
        if variable.tied:
            factors[unknown.name] = _figure(*numbers[:3])
    names = [unknown.name for unknown in fit.problem.unknowns]
    matrix = np.atleast_2d(np.corrcoef(uncertainty.errors.T)).round(3).tolist()
    correlation = {"names": names, "matrix": matrix}
    return {"parameters": keys, "factors": factors, "correlation": correlation}


def _readings(uncertainty: Uncertainty, runs: Runs, forecast: dict[str, Floats]) -> dict[str, Any]:
    """Each instrument's fit, its noise, and how its later readings bear out the forecast."""
    fit, best, entries = uncertainty.fit, uncertainty.best, {}
    (start,) = runs.to_last_reading([np.zeros_like(fit.point)])
    for one, noise in zip(fit.problem.instruments, fit.noises, strict=True):
        comparison = one.compared(best)
        drift = noise.typical(noise.drift)
        entries[one.name] = replace(comparison, record=one.record).summary() | {
            "offset": comparison.offset,
            "rmse_before": one.compared(start).rmse if start.reaches(one.used.days[-1]) else None,
            "scatter": noise.typical(noise.scatter),
            "drift": drift,
            "drift_days": noise.typical(noise.memory) if drift else None,
            "later": None,
        }
        every = compare(one.record, best.time, best.monitors[one.name])
        if (later := every.days > one.used.days[-1]).any():
            read = every.measured[later] + every.offset
            low, high = (
                np.interp(every.days[later], forecast["time"], forecast[column])
                for column in band_columns(one.name)[1:]
            )
            entries[one.name]["later"] = {
                "count": int(later.sum()),
                "inside": int(np.sum((low <= read) & (read <= high))),
                "rmse": float(np.sqrt(np.mean(every.residuals[later] ** 2))),
            }
    return entries


def _misses(readings: dict[str, Any]) -> list[str]:
    return [
        f"Only {later['inside']} of the {later['count']} later readings of {name} lie in the 90% "
        "band, so the model lacks something that the fitted readings did not show."
        for name, entry in readings.items()
        if (later := entry["later"]) and later["inside"] < _FEWEST_INSIDE * later["count"]
    ]


def _outlook(
    uncertainty: Uncertainty, monitor: Monitor, forecast: dict[str, Floats]
) -> dict[str, Any]:
    """A monitor on the last day, and its change from the day of the last reading to then."""
    name, days = monitor.name, uncertainty.days
    now = int(np.argmin(np.abs(days - uncertainty.fit.problem.last_day)))
    ends, drift = _series(name, days[[now, -1]]), uncertainty.drift.get(name)
    errors = 0.0 if drift is None else drift[:, -1:] - drift[:, [now]]
    change = uncertainty.band(lambda trial: np.diff(ends(trial)), errors)
    return {
        "day": float(days[-1]),
        "unit": monitor.unit,
        **_figure(*(forecast[column][-1] for column in band_columns(name))),
        "remaining": _figure(*change[:, 0]),
    }


def _stage_ends(uncertainty: Uncertainty) -> dict[str, Any]:
    """The day on which each stage with an `until` ends."""
    stages = uncertainty.fit.problem.model.stages
    names = [s.name for s in stages if s.until and s.name in uncertainty.best.stage_ends]
    if not names:
        return {}
    band = uncertainty.band(lambda t: np.array([t.stage_ends.get(name, np.nan) for name in names]))
    return {name: _figure(*column) for name, column in zip(names, band.T, strict=True)}
