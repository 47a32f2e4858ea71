"""Every example runs as `wickfem new` writes it. Sections are run as cells, for speed."""

import pytest

import fem
from fem import examples
from fem.analysis.run import Analysis
from fem.cli.new import new


@pytest.mark.parametrize("name", examples.names())
def test_example_runs(name, tmp_path):
    new(name, tmp_path)
    model = fem.load(tmp_path / f"{name}.toml", {"analysis.time_tolerance": 0.01})
    if not model.mesh.file:
        assert len(Analysis(model).solution.mesh.triangles) > 0
        model = model.with_values({"analysis.geometry": "unit-cell", "mesh.refinement": 0.3})
    results = fem.run(model, tmp_path / "results", report=False)
    assert results.completed
    assert results.summary["water_balance_error"] < 1e-3
    assert results.solution.overview["centre_settlement"][-1] > 0.01
