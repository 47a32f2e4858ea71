"""Against OpenSees, OpenGeoSys and Kratos.

Each strip is solved by both programs on the same nodes with the same 109 backward-Euler steps.
The other solvers run once, with the fastest settings found for their PyPI wheels; their drivers
are in `benchmarks/speed/peers/`. OpenGeoSys is timed without its driver. TS3 is set against
OpenGeoSys on the Cam-clay strip, as a yardstick only.

Answers are compared on days 10, 100 and 1000. OpenSees has nine-node quadrilaterals in place of
triangles, and OpenGeoSys freezes Cam-clay's elastic modulus over a step.
"""

import json
import shutil
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from threadpoolctl import threadpool_limits

import fem
from benchmarks.harness import Outcome, Row, given, solve
from benchmarks.speed import measure

LONG = True
DRIVERS = Path(__file__).with_name("peers")
SMEARED = {"drains.0.method": "smeared"}


class Race(NamedTuple):
    soil: str
    grid: tuple[int, int]
    driver: str
    target: float  # times faster
    tolerance: float  # of the answers


RACES = {
    "OpenSees": Race("elastic", (80, 40), "opensees_elastic.py", 5, 0.005),
    "OpenGeoSys": Race("cam-clay", (40, 20), "ogs_cam_clay.py", 10, 0.03),
    "Kratos": Race("mohr-coulomb", (40, 20), "kratos_mohr_coulomb.py", 5, 0.005),
}


def _peers_python() -> Path:
    name = given("peers", "That is the Python of the other solvers; see docs/speed.md.")
    found = shutil.which(Path(name).expanduser())
    if found is None:
        raise FileNotFoundError(f"--given peers={name} is no program; name their bin/python")
    return Path(found).absolute()  # resolving the link would leave the environment


def _answer(python: Path, race: Race) -> dict[str, Any]:
    """What the driver wrote, with the `seconds` of its whole process unless it gives its own."""
    with TemporaryDirectory() as folder:
        spent = measure.cost([python, DRIVERS / race.driver, *race.grid], folder)
        return {"seconds": spent.seconds} | json.loads(Path(folder, "answer.json").read_text())


def _speed_rows(label: str, seconds: float, peer: str, theirs: float, target: float) -> list[Row]:
    faster = f"{label}: times faster than {peer}"
    return [
        Row(f"{label}: wickfem (s)", None, None, seconds),
        Row(faster, target, "target", theirs / seconds, bound="at least"),
    ]


def _strip_rows(peer: str, race: Race, answer: dict[str, Any]) -> list[Row]:
    ours = measure.strip(race.soil, race.grid).typical()
    label = "strip-{}, {} by {}".format(race.soil, *race.grid)
    rows = [Row(f"{label}: {peer} {answer['version']} (s)", None, None, answer["seconds"])]
    rows += _speed_rows(label, ours.seconds, peer, answer["seconds"], race.target)
    for monitor, unit in ("settlement", "m"), ("pressure", "kPa"):
        quantity, computed = f"{label}: {monitor} ({unit})", ours.at(monitor, answer["time"])
        expected = answer[monitor]
        rows.append(Row.worst(quantity, expected, "other solver", computed, race.tolerance, True))
    return rows


def _cell_seconds() -> float:
    values = {**measure.TS3.values, **SMEARED, "analysis.geometry": "unit-cell"}
    model = fem.load(measure.TS3.path, values)
    solve(model)
    times = []
    with threadpool_limits(1):
        for _ in range(measure.REPEATS):
            start = time.process_time()
            solve(model)
            times.append(time.process_time() - start)
    return median(times)


def _ts3_rows(yardstick: float) -> list[Row]:
    walls, smeared = measure.TS3.typical(), measure.TS3.with_values(SMEARED).typical()
    with TemporaryDirectory() as empty:
        first = measure.TS3.once(NUMBA_CACHE_DIR=empty)
    peer = "OpenGeoSys's strip"
    settlements = walls.at("centre", 400), "wickfem", smeared.at("centre", 400)
    return [
        *_speed_rows("TS3", walls.seconds, peer, yardstick, 2),
        *_speed_rows("TS3, `smeared`", smeared.seconds, peer, yardstick, 5),
        Row("TS3, `smeared`: settlement on day 400 (m)", *settlements, 0.02, relative=True),
        *_speed_rows("TS3, `smeared` cell, in process", _cell_seconds(), peer, yardstick, 100),
        Row(
            "TS3: added by compiling, first run only (s)", None, None, first.seconds - walls.seconds
        ),
    ]


def run() -> Outcome:
    python = _peers_python()
    rows, answers = [], {}
    for peer, race in RACES.items():
        answers[peer] = _answer(python, race)
        rows += _strip_rows(peer, race, answers[peer])
    rows += _ts3_rows(answers["OpenGeoSys"]["seconds"])
    method = (
        f"wickfem's times are medians of {measure.REPEATS} runs with Numba's cache warm. "
        "The last row is from one run with that cache empty."
    )
    return Outcome(rows, notes=[method, measure.hardware()])
