import math
import operator
import os
import subprocess
import sys
import time
from functools import partial

import numpy as np
import pytest

import fem
from fem.errors import InputError
from fem.studies.executor import Failure, Workers
from fem.studies.trials import solve_all


@pytest.mark.parametrize("count", [1, 2])
def test_results_keep_their_order_and_an_exception_is_one_of_them(count):
    with Workers(count) as workers:
        results = workers.map(math.sqrt, [4, -1, 9, 16, 25])
    assert results[:1] + results[2:] == [2, 3, 4, 5]
    assert "ValueError" in results[1].reason


def test_a_death_costs_only_the_call_that_died():
    calls = [partial(time.sleep, 0.5), partial(os._exit, 1), *[partial(abs, -n) for n in range(3)]]
    with Workers(2) as workers:
        slept, died, *rest = workers.map(operator.call, calls)
        threads = workers.map(os.getenv, ["OPENBLAS_NUM_THREADS"])
    assert (slept, rest, threads) == (None, [0, 1, 2], ["1"])
    assert isinstance(died, Failure)
    assert "died" in died.reason


def test_leaving_does_not_wait_for_a_running_call():
    with Workers(2) as workers:
        assert next(workers.as_completed(time.sleep, [1e6, 0])) == (1, None)


def test_a_script_without_a_main_guard_is_told_so(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from fem.studies.executor import Workers\nwith Workers(2) as w: print(w.map(abs, [1]))"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert done.returncode == 1
    assert "a worker process could not start" in done.stderr.splitlines()[-1]


@pytest.mark.parametrize(("count", "scheduler"), [(0, None), (10**6, None), (2, "anything")])
def test_impossible_counts_are_refused(count, scheduler):
    with pytest.raises(InputError, match="--workers"):
        Workers(count, scheduler)


def test_a_scheduler_without_dask_names_the_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install distributed"), Workers(scheduler="anything"):
        pass


def test_trials_stop_early_and_tell_why_they_were_refused():
    model = fem.Model(
        analysis={"mode": "plane-strain", "geometry": "unit-cell"},
        ground={"layers": [{"material": "clay", "thickness": 2}]},
        materials={
            "clay": fem.LinearElasticSpec(unit_weight=16, young=1000, poisson=0, kh=1, kv=1)
        },
        stages=[{"name": name, "duration": 5, "surcharge": 10} for name in "abc"],
        monitors=[{"name": "top", "quantity": "settlement"}],
    )
    changes = [{"materials.clay.young": 500}, {"materials.clay.young": -1}]
    soft, refused = solve_all(Workers(), model, changes, last_day=6)
    assert soft.stage_ends == {"a": 5, "b": 10}
    settled = soft.at(soft.monitors["top"], [10, 11])
    np.testing.assert_allclose(settled, [10 * 2 / 500, np.nan], rtol=1e-3)
    assert "materials.clay.young" in refused.status
    assert not refused.reaches(0)
