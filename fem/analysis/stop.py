"""Saying where and why an analysis stopped early."""

import math

from fem.analysis import safety
from fem.analysis.construction import Construction
from fem.arrays import Floats
from fem.solver.problem import Loading

_FAILING = 1.1  # a factor of safety below which a stop is taken for a collapse
IMBALANCE = 0.01  # of the water moved; past this a run is not worth going on with


def before_day_zero(position: Floats) -> str:
    """The status of a run whose initial state has no equilibrium."""
    return (
        "stopped before day 0: the ground does not stand under its own weight near "
        f"{_place(position)}. Flatten the slope there, or check its strength"
    )


def out_of_balance(stage: str, day: float, error: float) -> str:
    """The status of a run that has lost track of its water."""
    return (
        f'stopped in stage "{stage}" at day {day:.6g}: the water balance is out by {error:.1e} of '
        "the water moved. Look for extreme permeabilities and for ground that has cracked open, or "
        "change mesh.refinement"
    )


def in_stage(
    construction: Construction,
    index: int,
    loading: Loading,
    share: float,
    day: float,
    position: Floats,
) -> str:
    """The status of a run that got to a share of a stage. Strength reduction tells the cause."""
    before, after = construction.targets[index : index + 2]
    height = before.fill_height + share * (after.fill_height - before.fill_height)
    factor, slip, deep = math.nan, "", None
    if not construction.model.is_unit_cell:
        found = safety.assess(construction, loading.up_to(share), [])
        factor, slip, deep = found.critical.factor, found.critical.place, found.deep
    if factor < _FAILING:
        cause = (
            f"The soil is collapsing: the factor of safety is {factor:.2f}, {slip}. Load less or "
            "more slowly, or check the strengths"
        )
        if deep is not None and deep.factor >= _FAILING:
            cause += f". The ground below has {deep.factor_text}, so a little cohesion may do"
    else:
        known = (
            f"The factor of safety there is {factor:.2f}, so this" if factor < math.inf else "This"
        )
        cause = (
            f"{known} may be a local failure, a movement too large for the mesh, or a failure to "
            "converge. Check the stiffnesses and strengths at that place, or change mesh.refinement"
        )
    return (
        f'stopped in stage "{construction.model.stages[index].name}" at day {day:.6g}, {share:.1%} '
        f"of the way through, at a fill height of {height:.2f} m: no equilibrium was found near "
        f"{_place(position)}. {cause}"
    )


def _place(position: Floats) -> str:
    return f"x = {position[0]:.2f} m, y = {position[1]:.2f} m"
