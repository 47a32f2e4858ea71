"""200 random embankments at default settings.

`benchmarks/robustness/sample.py` draws them: all soil models, creep, large strain, three drain
methods, cohesionless fill, and normally consolidated clay at a wet surface. Many are built too fast
to stand. A stop counts as a collapse only if strength reduction, a separate method, then finds a
factor of safety between 0.9 and 1.1. All other embankments count as stable, even those with a far
lower factor: that comes from a few torn elements at the surface.
"""

import re
import warnings

import fem
from benchmarks.harness import Outcome, Row
from benchmarks.robustness.sample import embankment
from fem.studies.executor import Failure, Workers

LONG = True
SEEDS = range(200)


def attempt(seed: int) -> tuple[str, float]:
    """How the run ended, and its water balance."""
    with warnings.catch_warnings(action="ignore", category=fem.StoppedEarlyWarning):
        results = fem.run(embankment(seed))
    return ending_of(results.status), results.summary["water_balance_error"]


def ending_of(status: str) -> str:
    if status == "completed":
        return status
    found = re.search(r"is collapsing: the factor of safety is ([\d.]+),", status)
    return "collapsed" if found and float(found[1]) >= 0.9 else "stopped"


def run() -> Outcome:
    with Workers(None) as workers:
        return judge(dict(zip(SEEDS, workers.map(attempt, SEEDS), strict=True)))


def judge(outcomes: dict[int, tuple[str, float] | Failure]) -> Outcome:
    ran = {seed: found for seed, found in outcomes.items() if not isinstance(found, Failure)}
    endings = [ending for ending, _ in ran.values()]
    completed, stopped = endings.count("completed"), endings.count("stopped")
    rows = [
        Row("Ran to the end", None, None, completed),
        Row("Collapsed", None, None, endings.count("collapsed")),
        Row("Stopped although stable", None, None, stopped),
        Row(
            "Share of the stable that ran to the end",
            0.98,
            "target",
            completed / (completed + stopped),
            bound="at least",
        ),
        Row("Crashed", 0, "target", len(outcomes) - len(ran), 0),
        Row("Worst water balance", 0, "theory", max(balance for _, balance in ran.values()), 1e-3),
    ]
    notes = [f"Seed {seed} stopped although stable." for seed in ran if ran[seed][0] == "stopped"]
    notes += [f"Seed {seed}: {outcomes[seed].reason}" for seed in outcomes.keys() - ran.keys()]
    return Outcome(rows, notes=notes)
