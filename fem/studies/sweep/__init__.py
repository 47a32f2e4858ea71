"""Parameter studies: a model solved over a grid or a sample of its keys."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from fem.model import Model
from fem.studies.executor import Failure, Workers
from fem.studies.sweep.plan import Plan
from fem.studies.sweep.results import SweepResults, gather
from fem.studies.sweep.runs import Run, solve_run
from fem.studies.sweep.store import Store

__all__ = ["SweepResults", "sweep"]


def sweep(
    model: Model,
    folder: Path | str | None = None,
    *,
    report: bool = True,
    resume: bool = True,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> SweepResults:
    """Solve every run of the model's [sweep] table. A run that fails is a row with its reason.

    With a `folder`, each run is saved as it ends, and those that it holds are not solved again;
    without `resume` they are discarded. `workers` is a number of processes, or None for one on each
    core; `scheduler` is the address of a Dask cluster. `progress` is told the runs done and in all.
    """
    plan = Plan.of(model)
    store = None if folder is None else Store(folder, plan, resume)
    runs = store.read() if store else {}
    waiting = [index for index in range(len(plan.rows)) if index not in runs]
    with Workers(workers, scheduler) as pool:
        if store:
            store.claim()
        if progress:
            progress(len(runs), len(plan.rows))
        changes = [plan.values(index) for index in waiting]
        try:
            for place, result in pool.as_completed(partial(solve_run, plan.model), changes):
                index = waiting[place]
                runs[index] = Run(result.reason) if isinstance(result, Failure) else result
                # A failure may be the machine's, so it is not stored, and resuming tries again.
                if store and not isinstance(result, Failure):
                    store.write(index, result)
                if progress:
                    progress(len(runs), len(plan.rows))
        except KeyboardInterrupt:
            if store:
                store.write_table(gather(plan, runs))
            raise
    results = gather(plan, runs)
    if store:
        store.finish(results, report)
    return results
