"""The rate of a sweep on two cores.

A sample of 80 runs of the example `back-analysis`, by the clock and for the whole command, so that
starting the processes counts. It needs two idle cores.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import NotRunError, Outcome, Row
from fem import examples

LONG = True
RUNS = 80


def _sweep(workers: int, runs: int) -> tuple[float, bytes]:
    """Runs a second, and the table."""
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "fem", "sweep", str(examples.path("back-analysis"))]
        command += ["--vary", "drains.0.spacing=1:2", "--vary", "materials.clay.cc=0.6:1.2"]
        command += [f"--samples={runs}", f"--workers={workers}", "--no-report", "-o", folder]
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        return runs / (time.perf_counter() - start), Path(folder, "sweep.csv").read_bytes()


def run() -> Outcome:
    if (os.cpu_count() or 1) < 2:
        raise NotRunError("it needs two cores")
    _sweep(1, 2)  # so that neither pays for compiling the soil model
    (serial, table), (parallel, other) = _sweep(1, RUNS), _sweep(2, RUNS)
    differing = sum(a != b for a, b in zip(table.splitlines(), other.splitlines(), strict=True))
    return Outcome(
        [
            Row("Runs a second, one process", None, None, serial),
            Row("Runs a second, two processes", None, None, parallel),
            Row("Ratio", 1.8, "target", parallel / serial, bound="at least"),
            Row("Rows that differ", 0, "target", differing, 0),
        ]
    )
