"""The CPU time and peak memory of whole processes, on one thread."""

import csv
import json
import os
import platform
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from benchmarks.harness import NotRunError
from fem import examples

REPEATS = 3
WICKFEM = sys.executable, "-m", "fem"
ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")
} | {"OGS_ASM_THREADS": "1", "VECLIB_MAXIMUM_THREADS": "1"}
CACHED_BYTECODE = {"PYTHONDONTWRITEBYTECODE": ""}  # as after any ordinary install


class Cost(NamedTuple):
    seconds: float  # of CPU, user and system
    megabytes: float  # peak resident memory, in millions of bytes


def cost(command: Sequence[object], folder: str, **environment: str) -> Cost:
    """Run a command in a folder. It must succeed."""
    if sys.platform == "win32":
        raise NotRunError("it needs Linux or macOS to measure a process")
    log, words = Path(folder, "log.txt"), list(map(str, command))
    printed = subprocess.check_output(
        [sys.executable, Path(__file__).with_name("usage.py"), log, *words],
        cwd=folder,
        env=os.environ | ONE_THREAD | CACHED_BYTECODE | environment,
    )
    status, seconds, peak = map(float, printed.split())
    if status:
        ending = log.read_text("utf-8", "replace")[-2000:]
        raise RuntimeError(f"{' '.join(words)} ended with status {status:g}:\n{ending}")
    return Cost(seconds, peak / 1e6)


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    summary: dict[str, Any]
    history: list[dict[str, str]]

    def at(self, monitor: str, days: Any) -> Any:
        times, values = ([float(row[key]) for row in self.history] for key in ("time", monitor))
        return np.interp(days, times, values)


@dataclass(frozen=True)
class Job:
    """A model file, and the keys to `--set`."""

    path: Path
    values: Mapping[str, object]

    def with_values(self, values: Mapping[str, object]) -> "Job":
        return Job(self.path, {**self.values, **values})

    def once(self, report: bool = False, **environment: str) -> Run:
        """`wickfem run`, which must reach the model's end."""
        command = [*WICKFEM, "run", self.path, "-o", "results", *["--no-report"] * (not report)]
        command += [f"--set={key}={json.dumps(value)}" for key, value in self.values.items()]
        with TemporaryDirectory() as folder:
            spent = cost(command, folder, **environment)
            summary = Path(folder, "results/summary.json").read_text("utf-8")
            history = Path(folder, "results/history.csv").read_text("utf-8-sig").splitlines()
        return Run(*spent, json.loads(summary), list(csv.DictReader(history)))

    def typical(self) -> Run:
        """The median of some runs, after one that fills the caches."""
        self.once()
        return middle([self.once() for _ in range(REPEATS)])


def middle(runs: Sequence[Run]) -> Run:
    """The median time and the largest memory."""
    seconds, megabytes = median(run.seconds for run in runs), max(run.megabytes for run in runs)
    return replace(runs[0], seconds=seconds, megabytes=megabytes)


TS3 = Job(examples.path("sbia-ts3"), {})


def strip(soil: str, grid: tuple[int, int]) -> Job:
    models = Path(__file__).parents[2] / "tests/models"
    return Job(models / f"strip-{soil}.toml", {"mesh.grid": list(grid)})


def hardware() -> str:
    """A note on the machine. The load average tells whether other work disturbed the timing."""
    described = Path("/proc/cpuinfo")
    named = described.exists() and re.search(r"model name\s*: (.+)", described.read_text())
    processor = named[1] if named else platform.processor() or platform.machine()
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
    packages = ", ".join(
        f"{n} {version(n)}" for n in ("wickfem", "numpy", "scipy", "numba", "rslab")
    )
    return (
        f"Measured on {processor}, {os.cpu_count()} logical cores, {memory:.0f} GB, "
        f"{platform.system()}, at a load average of {os.getloadavg()[1]:.1f}. "
        f"Python {platform.python_version()}, {packages}."
    )
