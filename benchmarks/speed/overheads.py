"""The report, and starting up.

The example `sbia-ts3` with and without `--no-report`, in turns. Half a second is taken as the
limit for an answer that comes at once.
"""

from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.harness import Outcome, Row
from benchmarks.speed import measure

LONG = True


def _help_seconds() -> float:
    with TemporaryDirectory() as folder:
        command = *measure.WICKFEM, "--help"
        return median(measure.cost(command, folder).seconds for _ in range(measure.REPEATS))


def run() -> Outcome:
    job = measure.TS3
    job.once(report=True)  # fills Numba's cache, and Matplotlib's of fonts
    turns = [(job.once(), job.once(report=True)) for _ in range(measure.REPEATS)]
    bare, full = map(measure.middle, zip(*turns, strict=True))
    added = full.seconds / bare.seconds - 1
    rows = [
        Row("TS3 with `--no-report` (s)", None, None, bare.seconds),
        Row("TS3 with the report and field files (s)", None, None, full.seconds),
        Row("Share added", 1 / 3, "target", added, bound="at most"),
        Row("Peak memory with them (MB)", 500, "target", full.megabytes, bound="at most"),
        Row("`wickfem --help` (s)", 0.5, "target", _help_seconds(), bound="at most"),
    ]
    return Outcome(rows, notes=[f"Medians of {measure.REPEATS} runs.", measure.hardware()])
