"""Conditions that end a wait, each as a function that is positive until it is met."""

import numpy as np

from fem.analysis.monitors import Monitors
from fem.solver.problem import Equilibrium, Loading
from fem.solver.stepping import Remaining


def pressure_above(monitors: Monitors, limit: float, vacuum: float) -> Remaining:
    """The largest excess pressure less a limit. Suction counts too, unless it is applied."""

    def remaining(state: Equilibrium) -> float:
        pressures = monitors.excess_pressures(state.values)
        return float((pressures if vacuum else np.abs(pressures)).max(initial=-np.inf)) - limit

    return remaining


def consolidation_short_of(monitors: Monitors, degree: float, loading: Loading) -> Remaining:
    """A degree of consolidation less the share of its way that the mean pressure has gone."""
    construction, mean = monitors.construction, monitors.mean_excess_pressure
    start = mean(construction.state.values)
    way = mean(construction.system.steady_values(construction.state, loading.values[1])) - start
    if abs(way) < 1e-9 * loading.stress_scale:
        return lambda state: 0.0
    return lambda state: degree - (mean(state.values) - start) / way
