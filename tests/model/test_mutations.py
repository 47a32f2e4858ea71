"""A damaged model loads or is refused with a reason; it never gives a traceback."""

import copy
import datetime
import math
import os
import random

import pytest

from fem.errors import InputError
from fem.model import Model, load, model_warnings, to_toml
from fem.model.keys import plain

ROUNDS = int(os.environ.get("WICKFEM_MUTATIONS", "200"))
VALUES = [
    *(None, True, False, 0, 1, -1, 2, 0.5, 1e-12, 1e-29, 1e6, 1e14, 10**400, math.nan, -math.inf),
    *("", " ", "x", "0", "3 kPa", "2 m", "clay", "sand", "smeared", "unit-cell", "cam-clay"),
    *("axisymmetric", "drain_pressure", "\0", datetime.date(2024, 1, 1)),
    *([], [1], [0, 5], [-50, 1e-8], [[]], ["a"], [{}], [[0, 0], [60, -3]], [[0, 0], [0, 1]]),
    *({}, {"name": "x"}, {"file": "a"}, {"self": 1}, {"": 1}, {"model": []}, {"safety_factor": 2}),
]
EXTRAS = {
    "ground.surface": [[0, 0], [30, -1], [60, 2]],
    "ground.layers.1": {"material": "soft", "bottom": [[0, -5], [60, 1]]},
    "embankment": {"profile": [[0, 5], [9, 5], [20, 0]], "fills": [{"material": "sand"}]},
    "stages.3.until.safety_factor": 1.2,
    "stages.4.vacuum": 60,
    "monitors.0.readings": "plate.csv",
    "monitors.1.depth": -1,
    "fit.parameters": ["materials.soft.kh"],
}


def places(node, prefix=""):
    for key, item in list(node.items() if isinstance(node, dict) else enumerate(node)):
        yield node, key, f"{prefix}{key}"
        if isinstance(item, dict | list):
            yield from places(item, f"{prefix}{key}.")


def exercise(read, folder):
    """Whether the model was accepted, in which case everything must work on it."""
    try:
        model = read()
    except InputError as error:
        assert error.faults and all(fault.cause and fault.remedy for fault in error.faults)
        return False
    model_warnings(model)
    model.stage_targets()
    for level in model.fill_levels():
        model.fill_outlines(level)
    (folder / "again.toml").write_text(to_toml(model), encoding="utf-8")
    assert load(folder / "again.toml") == model
    return True


@pytest.fixture(scope="module")
def seeds(models, ts3, cell, imported):
    return [ts3.with_values(EXTRAS), cell, imported, load(models / "strip-cam-clay.toml")]


def test_mutated_values(seeds, tmp_path):
    rng, accepted = random.Random(1), 0
    for _ in range(ROUNDS):
        data = plain(rng.choice(seeds), keep_unset=True)
        for _ in range(rng.choice([1, 1, 2, 5])):
            node, key, _ = rng.choice(list(places(data)))
            node[key] = copy.deepcopy(rng.choice(VALUES))
        accepted += exercise(lambda data=data: Model(**plain(data)), tmp_path)
    assert 0 < accepted < ROUNDS


def test_mutated_overrides(seeds, tmp_path):
    rng, accepted = random.Random(2), 0
    for _ in range(ROUNDS):
        model = rng.choice(seeds)
        keys = [key for *_, key in places(plain(model, keep_unset=True))]
        endings = ["", "", "", "", ".0", ".x", ".readings.unit", ".name"]
        chosen = [rng.choice(keys) + rng.choice(endings) for _ in range(rng.choice([1, 1, 2]))]
        values = {key: rng.choice([*VALUES, "\udce9"]) for key in chosen}
        accepted += exercise(lambda m=model, v=values: m.with_values(v), tmp_path)
        exercise(lambda m=model, v=values: [m.value(key) for key in v] and m, tmp_path)
    assert 0 < accepted < ROUNDS


def test_mutated_bytes(models, tmp_path):
    rng, accepted = random.Random(3), 0
    files = [path.read_bytes() for path in sorted(models.glob("*.toml"))]
    for _ in range(ROUNDS):
        data = bytearray(rng.choice(files))
        for _ in range(rng.choice([1, 1, 3])):
            start, other = rng.randrange(len(data)), rng.randrange(len(data))
            pieces = [b"", rng.randbytes(3), data[other : other + 9], b"\n", b"9", b"-", b"["]
            data[start : start + rng.choice([0, 1, 1, 20])] = rng.choice(pieces)
        (tmp_path / "mutated.toml").write_bytes(data)
        accepted += exercise(lambda: load(tmp_path / "mutated.toml"), tmp_path)
    assert 0 < accepted < ROUNDS
