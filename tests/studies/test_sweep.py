import csv
import json
import operator
import os
from functools import partial

import numpy as np
import pytest
from scipy.stats import norm, qmc

import fem
from fem import analytical as an
from fem.studies.executor import Workers
from fem.studies.sweep.plan import Plan
from fem.studies.sweep.ranking import rank

YOUNG, KV, LOAD = "materials.clay.young", "materials.clay.kv", "stages.load.surcharge"
GRID = [{"key": YOUNG, "values": [500, "1 MPa"]}, {"key": "ground.water_table", "values": [0, 0.5]}]
WITH_A_REFUSAL = [GRID[0], {"key": "monitors.plate.depth", "values": [0, 1, 50]}]


def column(parameters, **table):
    clay = fem.LinearElasticSpec(unit_weight=16, young=1000, poisson=0, kh=1, kv=1e-3)
    return fem.Model(
        analysis={"mode": "plane-strain", "geometry": "unit-cell"},
        ground={"layers": [{"material": "clay", "thickness": 2}]},
        materials={"clay": clay},
        stages=[
            {"name": "load", "duration": 0, "surcharge": 10},
            {"name": "wait", "duration": 20, "steps": 10},
        ],
        monitors=[{"name": "plate", "quantity": "settlement"}],
        mesh={"refinement": 0.3},
        sweep={"parameters": parameters, **table},
    )


def test_a_grid_follows_terzaghi_and_its_bands_are_its_percentiles():
    model = column([{"key": KV, "range": [5e-4, 2e-3], "count": 3, "scale": "log"}])
    changes = {"stages.wait.steps": None, "output.times": [5], "output.residual_after": 5}
    results = fem.sweep(model.with_values(changes))
    assert results.table[KV].tolist() == [5e-4, 1e-3, 2e-3]
    cv = results.table[KV] * 1000 / 9.81
    early, late = (0.02 * an.terzaghi_degree(day, cv=cv, thickness=2) for day in (5, 20))
    assert results.table["plate, day 5"] == pytest.approx(early, rel=0.02)
    assert results.table["residual_settlement"] == pytest.approx(late - early, rel=0.02)
    assert results.bands["plate 50%"][-1] == pytest.approx(late[1], rel=0.02)
    assert results.bands["plate 75%"][-1] == pytest.approx(late[1:].mean(), rel=0.02)


def test_residual_settlement_includes_an_undrained_load_of_that_day():
    model = column([{"key": YOUNG, "values": [1000, 2000]}])
    changes = {"materials.clay.drained": True, "output.residual_after": 0}
    residual = fem.sweep(model.with_values(changes)).table["residual_settlement"]
    assert residual == pytest.approx([10 * 2 / 1000, 10 * 2 / 2000])


def test_a_sample_is_seeded_and_has_one_run_in_each_slice():
    parameters = [
        {"key": YOUNG, "range": ["0.5 MPa", 1500]},
        {"keys": [KV, "materials.clay.kh"], "spread": 0.5},
        {"key": "ground.base", "values": ["closed", "drained"]},
        {"key": "materials.clay.poisson", "spread": 0.3, "scale": "linear"},
    ]
    plan, same, other = (Plan.of(column(parameters, samples=20, seed=s)) for s in (1, 1, 2))
    assert plan.rows == same.rows != other.rows
    young, factor, base, poisson = map(np.array, zip(*plan.rows, strict=True))
    for shares in (young - 500) / 1000, norm.cdf(np.log(factor) / 0.5):
        assert sorted((20 * shares).astype(int)) == list(range(20))
    assert np.sum(base == "closed") == 10
    assert 0 <= poisson.min() < poisson.max() < 0.5
    assert plan.values(3)[KV] == pytest.approx(1e-3 * factor[3])


def test_shares_are_sobols_first_order_indices():
    # y = 2a + b^2 + ac on [-1, 1]^3: the variances are 4/3, 4/45 and, together, 1/9.
    a, b, c = 2 * qmc.LatinHypercube(3, seed=0).random(4000).T - 1
    given = {"c": c.tolist(), "b": b.tolist(), "a": a.tolist()}
    effects = rank(given, 2 * a + b**2 + a * c, sampled=True)
    assert [effect.parameter for effect in effects] == ["a", "b", "c"]
    expected = np.array([4 / 3, 4 / 45, 0]) / (4 / 3 + 4 / 45 + 1 / 9)
    assert [effect.share for effect in effects] == pytest.approx(expected, abs=0.01)

    grid = rank({"x": [1, 1, 2, 2], "kind": [*"pqpq"]}, np.array([0.0, 0, 0, -4]), sampled=False)
    assert [effect.share for effect in grid] == pytest.approx([1 / 3, 1 / 3])
    assert {e.parameter: e.correlation and e.correlation < 0 for e in grid} == {
        "x": True,
        "kind": None,
    }
    assert rank({"a": [1, 2, 3], "b": [2, 1, 3]}, np.arange(3.0), sampled=True) == []


def test_rows_are_identical_serially_in_processes_and_on_a_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    model = column(WITH_A_REFUSAL)

    def table(name, **how):
        fem.sweep(model, tmp_path / name, report=False, **how)
        return (tmp_path / name / "sweep.csv").read_text()

    serial = table("serial")
    rows = list(csv.DictReader(serial.splitlines()))
    assert [row["status"][:7] for row in rows] == ["complet", "complet", "refused"] * 2
    assert [bool(row["plate"]) for row in rows] == [True, True, False] * 2
    assert table("processes", workers=2) == serial
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"allowed_failures": 0, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
    ) as cluster:
        assert table("cluster", scheduler=cluster.scheduler_address) == serial
        with Workers(scheduler=cluster.scheduler_address) as workers:
            assert "died" in workers.map(operator.call, [partial(os._exit, 1)])[0].reason


def test_an_interrupted_sweep_resumes_to_the_same_table(tmp_path):
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    model, counts = column(GRID), []
    with pytest.raises(KeyboardInterrupt):
        fem.sweep(model, tmp_path, progress=interrupt)
    assert (tmp_path / "sweep.csv").read_text().count("not solved yet") == 1
    (tmp_path / "state" / "runs" / "00001.json").write_text("{")
    resumed = fem.sweep(
        model.with_values({"title": "Renamed"}),
        tmp_path,
        report=False,
        progress=lambda done, _: counts.append(done),
    )
    assert counts == [2, 3, 4]
    whole = fem.sweep(model)
    np.testing.assert_equal((resumed.table, resumed.bands), (whole.table, whole.bands))


@pytest.mark.parametrize(
    ("change", "part"), [({LOAD: 20}, "stages"), ({"sweep.parameters.0.values": [600]}, "sweep")]
)
def test_a_changed_study_is_refused_unless_restarted(tmp_path, change, part):
    model = column([{"key": YOUNG, "values": [500]}])
    first = fem.sweep(model, tmp_path, report=False).table["plate"]
    before = (tmp_path / "sweep.csv").read_text()
    with pytest.raises(fem.InputError, match=f"differs in {part}"):
        fem.sweep(model.with_values(change), tmp_path)
    assert (tmp_path / "sweep.csv").read_text() == before
    again = fem.sweep(model.with_values(change), tmp_path, report=False, resume=False)
    assert again.table["plate"] != first


def test_a_lost_run_is_a_row_and_is_tried_again(tmp_path, monkeypatch):
    def short_of_memory(*_):
        raise MemoryError

    model = column([{"key": YOUNG, "values": [500]}])
    with monkeypatch.context() as patch:
        patch.setattr("fem.studies.sweep.runs.solve", short_of_memory)
        assert "out of memory" in fem.sweep(model, tmp_path).table["status"][0]
    assert fem.sweep(model, tmp_path, report=False).summary["completed"] == 1


def test_names_stay_text_and_never_replace_a_column(tmp_path):
    parameters = [GRID[0] | {"name": "=<b>$x$"}, {"key": "ground.base", "values": ["drained", "x"]}]
    model = column(parameters).with_values({"monitors.0.name": "status"})
    results = fem.sweep(model, tmp_path)
    header = (tmp_path / "sweep.csv").read_text().partition("\n")[0]
    assert header == "run,'=<b>$x$,ground.base,status,status',end_time,warnings"
    assert "<b>" not in (tmp_path / "report.html").read_text("utf-8")
    assert json.loads((tmp_path / "sweep.json").read_text()) == results.summary
    assert "2 of the 4 runs did not finish" in results.warnings[0]
    assert fem.load(tmp_path / "model.toml") == model


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ([{"key": "materials.clay.yung", "values": [1]}], "parameters.0.*young"),
        ([{"key": YOUNG, "values": [500, -1]}], "parameters.0.values.*out of range"),
        ([{"key": YOUNG, "values": [float("nan")]}], "cannot be swept"),
        ([{"key": YOUNG, "range": [1, 2]}], "count: is needed"),
        ([{"key": YOUNG, "range": [2, 1], "count": 2}], "not below"),
        ([{"key": YOUNG, "spread": 0.2}], "not for a grid"),
        ([{"key": "ground.base", "range": [1, 2], "count": 2}], "not a number"),
        ([{"key": "ground.base", "values": ["ajar"]}], "no run of the sweep is valid"),
        ([GRID[0], GRID[0]], "already in"),
        ([{"key": key, "range": [1, 2], "count": 101} for key in (YOUNG, KV)], "10,201 runs"),
    ],
)
def test_bad_sweeps_are_refused_before_anything_is_written(tmp_path, parameters, message):
    with pytest.raises(fem.InputError, match=message):
        fem.sweep(column(parameters), tmp_path / "out")
    assert not (tmp_path / "out").exists()
