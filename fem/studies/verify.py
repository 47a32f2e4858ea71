"""The numerical error of a run, estimated by a repeat with half the element size and time step."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fem.analysis.run import Analysis, Progress
from fem.analysis.solution import Solution, StageRecord
from fem.api import Results
from fem.arrays import Floats
from fem.errors import Fault, InputError
from fem.model import Model
from fem.output.folder import check_destination
from fem.output.state import holds_state
from fem.output.verification import Verification, finite, store_verification

__all__ = ["verify"]

_TIGHTER = 8  # the local error of a second-order step falls eightfold as the step halves
_TIGHTEST = 1e-8
_LARGE = 0.05  # of a monitor's largest value
_NOTHING = {"m": 1e-6, "kPa": 1e-3}  # a monitor that stays below this has no share


def verify(
    results: Results,
    folder: Path | str | None = None,
    *,
    report: bool = True,
    progress: Callable[[Progress], None] | None = None,
) -> Verification:
    """Repeat a run more finely, and give each monitor's difference, as `summary` then has it.

    With a `folder`, the results are saved there with it. `progress` is as for `run`.
    """
    if folder is not None:
        check_destination(Path(folder))
    main = results.solution
    finer = Analysis(finer_model(main.model)).run(progress)
    verification = _compare(main, finer)
    results.summary["verification"] = verification
    if folder is not None:
        if not holds_state(Path(folder)):
            results.save(folder, report=False)
        store_verification(Path(folder), main, verification)
        results.save(folder, report)
    return verification


def finer_model(model: Model) -> Model:
    """With half the element size, unless the mesh is a file, and about half the time step."""
    tolerance = max(model.analysis.time_tolerance / _TIGHTER, _TIGHTEST)
    values: dict[str, float] = {"analysis.time_tolerance": tolerance}
    values |= {f"stages.{i}.steps": 2 * s.steps for i, s in enumerate(model.stages) if s.steps}
    if not model.mesh.file:
        values["mesh.refinement"] = 2 * model.mesh.refinement
    try:
        return model.with_values(values)
    except InputError as error:
        fault = error.faults[0]
        cause = f"the finer run would pass a limit ({fault.key}: {fault.cause})"
        remedy = "Verify a coarser model, whose error is the larger"
        raise InputError(Fault("--verify", cause, remedy), file=model.source) from None


def _compare(main: Solution, finer: Solution) -> Verification:
    runs = main, finer
    count = min(sum(stage.finished for stage in run.stages) for run in runs)
    monitors = {
        monitor.name: _difference(
            runs,
            [run.history[monitor.name] for run in runs],
            count,
            monitor.unit,
        )
        for monitor in (main.model.monitors if count else ())
    }
    centres = [run.overview["centre_settlement"] for run in runs]
    verification: Verification = {
        "status": finer.status if main.completed else main.status,
        "mesh_refined": not main.model.mesh.file,
        "time_tolerance": [run.model.analysis.time_tolerance for run in runs],
        "unknowns": [max((stage.unknowns for stage in run.stages), default=0) for run in runs],
        "steps": [sum(stage.steps for stage in run.stages) for run in runs],
        "centre_settlement": _difference(runs, centres, count, "m") if count else None,
        "monitors": monitors,
        "stages": [
            _stage([run.stages[index] for run in runs], bool(main.model.stages[index].until))
            for index in range(count)
        ],
    }
    return verification | {"warnings": list(_warnings(main, finer, verification))}


def _stage(records: list[StageRecord], ends_by_until: bool) -> dict[str, Any]:
    factors = [finite(record.safety_factor) for record in records]
    return {
        "name": records[0].name,
        "ends_by_until": ends_by_until,
        "end_time": [record.end_time for record in records],
        **({"safety_factor": factors} if records[0].safety else {}),
    }


def _difference(
    runs: tuple[Solution, Solution], series: list[Floats], count: int, unit: str
) -> dict[str, Any]:
    """The main run less the finer one, at the main run's steps in its first stages."""
    rows, finer = zip(*(_aligned(runs, series[1], index) for index in range(count)), strict=True)
    row = np.concatenate(rows)
    values = series[0][row]
    difference = values - np.concatenate(finer)
    worst, size = np.argmax(np.abs(difference)), np.abs(values).max()
    return {
        "unit": unit,
        "value_at_end": float(values[-1]),
        "difference_at_end": float(difference[-1]),
        "largest_difference": float(difference[worst]),
        "share": float(abs(difference[worst]) / size) if size > _NOTHING[unit] else None,
        "time": float(runs[0].history["time"][row[worst]]),
        "stage": str(runs[0].history["stage"][row[worst]]),
    }


def _aligned(runs: tuple[Solution, Solution], finer: Floats, index: int) -> tuple[Any, Floats]:
    """The main run's rows in a stage, and the finer series at the same shares of that stage.

    A stage of no duration has its end alone.
    """
    from scipy.interpolate import PchipInterpolator

    ends = [[0, *run.end_rows] for run in runs]
    rows = [np.arange(end[index], end[index + 1] + 1) for end in ends]
    days = [run.history["time"][row] for run, row in zip(runs, rows, strict=True)]
    if not all(day[-1] > day[0] for day in days):
        return rows[0][-1:], finer[rows[1][-1:]]
    own, other = ((day - day[0]) / (day[-1] - day[0]) for day in days)
    distinct = np.append(np.diff(other) > 0, True)
    return rows[0][1:], PchipInterpolator(other[distinct], finer[rows[1]][distinct])(own[1:])


def _warnings(main: Solution, finer: Solution, verification: Verification) -> Iterator[str]:
    if not finer.completed:
        yield f"The finer run {finer.status}."
        if main.completed:
            yield "A coarse mesh overstates strength, so do not rely on this run past that point."
    elif not main.completed:
        yield "The finer run reached the end, so the stop of this run may be numerical."
    if main.model.mesh.file:
        yield "A mesh file is not refined. To check it, make a finer one and compare the two runs."
    series = {"The centre settlement": verification["centre_settlement"]}
    series |= {f'Monitor "{name}"': one for name, one in verification["monitors"].items()}
    for name, one in series.items():
        if one and (one["share"] or 0) > _LARGE:
            yield (
                f"{name} differs by {one['share']:.0%} of its largest value on day "
                f"{one['time']:.4g}. If that matters, solve more finely."
            )
