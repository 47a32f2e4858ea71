import pytest

import fem
from benchmarks.robustness.sample import embankment


@pytest.mark.filterwarnings("ignore::fem.StoppedEarlyWarning")
@pytest.mark.parametrize("seed", range(6))
def test_run_ends_in_balance_or_in_a_collapse(seed):
    results = fem.run(embankment(seed).with_values({"mesh.refinement": 0.35}))
    assert results.completed or "is collapsing" in results.status
    assert results.summary["water_balance_error"] < 1e-3
