"""A clay column with known parameters, and synthetic readings of it from Terzaghi's solution."""

from pathlib import Path

import numpy as np

import fem
from fem import analytical as an
from fem.field.fit.analysis import back_analyse
from fem.field.fit.problem import Problem
from fem.studies.trials import Trial

YOUNG, KV = "materials.clay.young", "materials.clay.kv"
TRUTH = {YOUNG: 800.0, KV: 5e-4}
THICKNESS, LOAD, RAMP, END = 6.0, 60.0, 30.0, 1500.0
DAYS = np.arange(15.0, 601, 15)
SCATTER = {"plate": 0.004, "piezometer": 1.0}  # m and kPa
MEMORY = 90.0  # days


def exact(days, young, kv):
    """Each instrument's true values. With a Poisson's ratio of 0, E is the oedometer modulus."""
    column = {"cv": kv * young / 9.81, "thickness": THICKNESS, "ramp_time": RAMP}
    return {
        "plate": LOAD * THICKNESS / young * an.terzaghi_degree(days, **column),
        "piezometer": LOAD * an.terzaghi_pressure(THICKNESS / 2, days, **column),
    }


def synthetic(rng, drift=0.0, days=DAYS):
    """Readings with scatter, and a slow error `drift` times as large."""
    slow = np.linalg.cholesky(np.exp(-np.abs(days[:, None] - days) / MEMORY)) if drift else None
    readings = exact(days, *TRUTH.values())
    for name, scatter in SCATTER.items():
        readings[name] += scatter * rng.standard_normal(days.size)
        if drift:
            readings[name] += drift * scatter * slow @ rng.standard_normal(days.size)
    return readings


def column(folder: Path, readings, days=DAYS, factors=(2, 0.5)) -> fem.Model:
    """The model, with its values off by some factors, and readings written into a folder."""
    monitors = {
        "plate": {"quantity": "settlement"},
        "piezometer": {"quantity": "excess_pressure", "depth": THICKNESS / 2},
    }
    for name, values in readings.items():
        file = monitors[name]["readings"] = folder / f"{name}-synthetic.csv"
        header = "day,settlement (m)" if name == "plate" else "day,excess pressure (kPa)"
        np.savetxt(file, np.column_stack([days, values]), "%.5f", ",", header=header, comments="")
    young, kv = np.multiply(list(TRUTH.values()), factors)
    clay = fem.LinearElasticSpec(unit_weight=16, young=young, poisson=0, kh=1e-3, kv=kv)
    return fem.Model(
        analysis={"mode": "plane-strain", "geometry": "unit-cell"},
        ground={"layers": [{"material": "clay", "thickness": THICKNESS}]},
        materials={"clay": clay},
        stages=[
            {"name": "load", "duration": RAMP, "surcharge": LOAD},
            {"name": "wait", "duration": END - RAMP},
        ],
        monitors=[{"name": name, **monitor} for name, monitor in monitors.items()],
        fit={"parameters": list(TRUTH)},
    )


def closed_form_solver(model, changes, last_day):
    """Stands in for the finite elements where hundreds of fits must be quick."""
    days = np.unique([0, END, *model.output.times])
    own = {key: model.value(key) for key in TRUTH}
    columns = (exact(days, *((own | values)[key] for key in TRUTH)) for values in changes)
    return [Trial("completed", days, monitors) for monitors in columns]


def closed_form_fit(model: fem.Model, solver=closed_form_solver) -> fem.FitResults:
    return back_analyse(Problem.of(model), solver)


def coverage(folder: Path, fit, repeats, drift):
    """How often each 90% interval holds the truth, and the band a reading on the last day."""
    hits = []
    for seed in range(repeats):
        rng = np.random.default_rng(seed)
        readings = synthetic(rng, drift, np.append(DAYS, END))
        factors = 2.0 ** rng.choice([-1, 1], 2)
        results = fit(column(folder, {"plate": readings["plate"][:-1]}, DAYS, factors))
        figures = [*results.parameters.values(), results.summary["forecast"]["plate"]]
        truths = [*TRUTH.values(), readings["plate"][-1]]
        pairs = zip((figure["interval"] for figure in figures), truths, strict=True)
        hits.append([low <= truth <= high for (low, high), truth in pairs])
    return dict(zip([*TRUTH, "forecast"], np.mean(hits, axis=0), strict=True))
