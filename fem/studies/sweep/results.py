"""The runs of a sweep, gathered into one table, percentile bands and rankings."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem import __version__
from fem.arrays import Floats
from fem.studies.folder import FORMAT
from fem.studies.sweep.plan import Plan
from fem.studies.sweep.ranking import are_numbers, rank, varies
from fem.studies.sweep.runs import MOST_DAYS, Run, distinct

PERCENTILES = (5, 25, 50, 75, 95)
_NOT_RUN = Run("not solved yet")
_BAND_DAYS = 150
_FEWEST_FOR_TAILS = 20


@dataclass(frozen=True, eq=False)
class SweepResults:
    """A sweep's runs, in m, kPa and days."""

    table: dict[str, NDArray[Any]] = field(repr=False)  # the columns of sweep.csv; NaN for blank
    bands: dict[str, Floats] = field(repr=False)  # the columns of bands.csv
    summary: dict[str, Any] = field(repr=False)  # what sweep.json holds
    plan: Plan = field(repr=False)
    runs: list[Run] = field(repr=False)

    @property
    def warnings(self) -> list[str]:
        """What to check before trusting the numbers."""
        return list(self.summary["warnings"])


def gather(plan: Plan, solved: dict[int, Run]) -> SweepResults:
    """The results of the runs that there are, by their index."""
    runs = [solved.get(index, _NOT_RUN) for index in range(len(plan.rows))]
    table: dict[str, NDArray[Any]] = {"run": np.arange(1, len(runs) + 1)}
    parameters, results = {}, {}
    for axis, values in zip(plan.axes, zip(*plan.rows, strict=True), strict=True):
        name = distinct(axis.variable.name, [*table, "status", "warnings"])
        parameters[name] = values
        table[name] = np.array(values if are_numbers(values) else list(map(as_text, values)))
    table["status"] = np.array([run.status for run in runs])
    for name in dict.fromkeys(name for run in runs for name in run.results):
        column = distinct(name, [*table, "warnings"])
        table[column] = np.array([run.results.get(name, np.nan) for run in runs])
        results[column] = _statistics(parameters, table[column], plan.study.samples is not None)
    table["warnings"] = np.array([" ".join(run.warnings) for run in runs])
    summary = {
        "format": FORMAT,
        "wickfem": __version__,
        "title": plan.model.title,
        "runs": len(runs),
        "completed": sum(run.completed for run in runs),
        "warnings": list(_warnings(plan, runs, results)),
        "parameters": list(parameters),
        "results": results,
    }
    return SweepResults(table, _bands(plan, runs), summary, plan, runs)


def as_text(value: object) -> str:
    """A value that is no number, much as it is written in a model file."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _statistics(parameters: dict[str, Any], column: Floats, sampled: bool) -> dict[str, Any]:
    (rows,) = np.nonzero(np.isfinite(column))
    result, given = column[rows], {name: [v[i] for i in rows] for name, v in parameters.items()}
    levels = np.percentile(result, PERCENTILES).tolist()
    effects = rank(dict(given), result, sampled) if varies(result) else []
    return {
        "count": rows.size,
        "least": float(result.min()),
        "percentiles": dict(zip(map(str, PERCENTILES), levels, strict=True)),
        "most": float(result.max()),
        "varies": varies(result),
        "ranking": [asdict(effect) for effect in effects],
    }


def _bands(plan: Plan, runs: list[Run]) -> dict[str, Floats]:
    """Percentiles until the shortest run ends: beyond, only the slow runs would be left."""
    histories = [run.history for run in runs if run.completed]
    if not histories:
        return {"time": np.empty(0)}
    end = min(history["time"][-1] for history in histories)
    steps = np.concatenate([history["time"] for history in histories])
    dense = np.quantile(steps[steps <= end], np.linspace(0, 1, _BAND_DAYS), method="nearest")
    shared = histories[0]["time"]
    for history in histories[1:]:
        shared = shared[np.isin(shared, history["time"])]  # stage ends and output times
    jumps = shared[1:][(np.diff(shared) == 0) & (shared[1:] > 1e-6)]
    bands = {"time": (days := np.unique([*dense, *shared, *(jumps - 1e-6), end]))}
    for name in histories[0]:
        if name != "time" and all(name in history for history in histories):
            curves = [np.interp(days, history["time"], history[name]) for history in histories]
            levels = np.percentile(curves, PERCENTILES, axis=0)
            bands |= {f"{name} {p}%": level for p, level in zip(PERCENTILES, levels, strict=True)}
    return bands


def _warnings(plan: Plan, runs: list[Run], results: dict[str, Any]) -> Iterator[str]:
    done = [run for run in runs if run.completed]
    if len(done) < len(runs):
        yield (
            f"{len(runs) - len(done)} of the {len(runs)} runs did not finish. The percentiles and "
            "rankings leave them out, and so may miss the worst cases."
        )
    for name, entry in results.items():
        if entry["count"] < len(done):
            yield f"Only {entry['count']} of the {len(done)} finished runs have a value of {name}."
    if plan.study.samples and 0 < len(done) < _FEWEST_FOR_TAILS:
        yield f"{len(done)} runs say little of the 5% and 95% values. Take 50 samples or more."
    if any(entry["varies"] and not entry["ranking"] for entry in results.values()):
        yield "Some results have no ranking: too few runs finished to tell the parameters apart."
    shares = {name: sum(e["share"] for e in one["ranking"]) for name, one in results.items()}
    if vague := [
        name for name, share in shares.items() if results[name]["ranking"] and share < 0.5
    ]:
        yield (
            f"Do not rely on the ranking of {'; '.join(vague)}: the parameters one by one explain "
            "under half of the variance."
        )
    if len(set(plan.model.output.times)) > MOST_DAYS:
        yield f"Only the first {MOST_DAYS} of output.times have columns; bands.csv has them all."
    counts = Counter(text for run in runs for text in run.warnings)
    for text, count in counts.most_common(5):
        yield f"In {count} of the runs: {text}"
    if len(counts) > 5:
        yield "The table's last column has further warnings of single runs."
