"""Memory over many steps, and of a large model.

The Cam-clay strip is run with more steps of one size, and TS3 with a tighter `time_tolerance`, so
with more sizes of step too. The 5% allows for the longer history and for the allocator. The large
model is the elastic strip, in two steps for each of its two stages.
"""

from benchmarks.harness import Outcome, Row
from benchmarks.speed import measure

LONG = True
GRID, LARGE_GRID = (40, 20), (336, 168)
MORE_STEPS = {"stages.1.steps": 1980}
TIGHTER = {"analysis.time_tolerance": 1e-5}


def _growth(label: str, job: measure.Job, changes: dict[str, float]) -> list[Row]:
    job.once()  # compiling takes memory of its own
    few, many = job.once(), job.with_values(changes).once()
    steps = few.summary["steps"], many.summary["steps"]
    quantity = f"{label}: peak memory in {steps[1]:,} steps against {steps[0]:,} (MB)"
    return [
        Row(f"{label}: ratio of steps", 2, "target", steps[1] / steps[0], bound="at least"),
        Row(quantity, few.megabytes, "wickfem", many.megabytes, 0.05, True, "at most"),
    ]


def run() -> Outcome:
    rows = _growth("Strip", measure.strip("cam-clay", GRID), MORE_STEPS)
    rows += _growth("TS3", measure.TS3, TIGHTER)
    few_steps = {"stages.0.steps": 2, "stages.1.steps": 2}
    large = measure.strip("elastic", LARGE_GRID).with_values(few_steps).once()
    label, thousands = "Elastic, {} by {}".format(*LARGE_GRID), large.summary["unknowns"] / 1000
    rows += [
        Row(f"{label}: unknowns (thousands)", 500, "target", thousands, bound="at least"),
        Row(f"{label}: peak memory (MB)", 6000, "target", large.megabytes, bound="at most"),
        Row(f"{label}: time (s)", None, None, large.seconds),
    ]
    return Outcome(rows, notes=[measure.hardware()])
