import numpy as np
import pytest

import fem
from benchmarks.robustness.sample import embankment
from fem.analysis.balance import WaterBalance
from fem.solver.problem import PermeabilityLaw


@pytest.mark.filterwarnings("ignore::fem.StoppedEarlyWarning")
@pytest.mark.parametrize("seed", range(6))
def test_run_ends_in_balance_or_in_a_collapse(seed):
    results = fem.run(embankment(seed).with_values({"mesh.refinement": 0.35}))
    assert results.completed or "is collapsing" in results.status
    assert results.summary["water_balance_error"] < 1e-3


def test_a_cracked_toe_moves_with_the_fill_beside_it():
    """Here a 3 cm sliver lies between the drains' edge and the toe, on clay with no cohesion."""
    model = embankment(174)
    beside = {"name": "beside", "quantity": "horizontal_displacement", "x": 12.95}
    results = fem.run(model.with_values({"monitors": [beside]}))
    assert results.completed and results.summary["water_balance_error"] < 1e-3
    toe = results.solution.overview["toe_movement"][-1]
    assert abs(toe - results.history["beside"][-1]) < 0.03
    # Regression snapshot: no theory says that this toe tears.
    assert any("has torn near x = 13.1" in warning for warning in results.warnings)


def test_a_run_that_loses_track_of_its_water_stops(ground, monkeypatch):
    monkeypatch.setattr(WaterBalance, "error", lambda *_: 0.5)
    with pytest.warns(fem.StoppedEarlyWarning, match="water balance is out by 5.0e-01"):
        results = fem.run(ground([{"duration": 10, "surcharge": 10}], {"mesh.refinement": 0.3}))
    assert not results.completed


def test_permeability_of_an_open_crack_is_bounded():
    law = PermeabilityLaw(taylor=np.full(2, 10.0), exponent=np.zeros(2))
    factor, slope = law.factor(np.array([-0.1, -60.0]), natural=False)
    assert factor == pytest.approx([np.e, 1000]) and slope == pytest.approx([-10, 0])
