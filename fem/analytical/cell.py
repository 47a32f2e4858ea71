"""The rigorous unit cell: free-strain flow in r and z, through layers, smear zone and drain.

It solves mv du/dt = div(k grad u)/gamma_w + mv dq/dt between the drain's radius and the cell's.
Along the drain, the soil's inner face has the drain's pressure, and what enters there flows along
it with conductance qw. Below a floating tip that face is closed and there is no smear.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.analytical._laplace import Complexes, respond
from fem.analytical.drain import Drain
from fem.analytical.layers import WATER_UNIT_WEIGHT, Layer, split_at_tip
from fem.arrays import Floats

if TYPE_CHECKING:
    from fem.analytical._cell_grid import CellSystem

_LANCZOS_STEPS = 16
_SPAN = 100.0  # ratio of the times that one reduction serves


def cell_degree(
    time: ArrayLike,
    layers: Sequence[Layer],
    drain: Drain,
    *,
    drain_depth: float | None = None,
    top: str = "drained",
    base: str = "closed",
    ramp_time: ArrayLike = 0.0,
    water_unit_weight: float = WATER_UNIT_WEIGHT,
) -> Floats:
    """Mean settlement over its final value, to about 1e-4.

    The drain reaches the base unless `drain_depth` says otherwise. Its head is always open, and its
    tip only in a drained base. The load rises linearly until `ramp_time`.
    """
    from fem.analytical._cell_grid import assemble

    time, ramp_time = check.non_negative("time", time), check.non_negative("ramp_time", ramp_time)
    system = assemble(
        split_at_tip(layers, drain, drain_depth),
        drain,
        check.water(water_unit_weight),
        (check.is_drained("top", top), check.is_drained("base", base)),
    )
    reductions: dict[float, tuple[Floats, Floats]] = {}

    def transfer(s: Complexes) -> Complexes:
        shifts = _SPAN ** np.round(np.log(np.abs(s[..., 0])) / np.log(_SPAN))
        degree = np.empty_like(s)
        for shift in np.unique(shifts):
            if shift not in reductions:
                reductions[shift] = _reduce(system, shift)
            lags, shares = reductions[shift]
            served = shifts == shift
            scaled = s[served][..., None] * lags
            degree[served] = 1 - (scaled / (scaled + 1 - shift * lags)) @ shares
        return degree

    return respond(transfer, time, ramp_time)


def _reduce(system: "CellSystem", shift: float) -> tuple[Floats, Floats]:
    """A few modes that stand for the cell at times near 1/shift, by shift-and-invert Lanczos.

    Returns 1/(decay rate + shift) of each, and its share of the final settlement.
    """
    solve = system.solver(shift)
    root = np.sqrt(system.storage)
    basis, images = np.zeros((2, _LANCZOS_STEPS, len(root)))
    vector = root
    for step in range(_LANCZOS_STEPS):
        basis[step] = vector / np.linalg.norm(vector)
        vector = images[step] = root * solve(root * basis[step])
        for _ in range(2):  # once is not enough where a few modes hold nearly everything
            vector = vector - (basis @ vector) @ basis
        if np.linalg.norm(vector) < 1e-13 * np.linalg.norm(images[step]):
            break
    lags, modes = np.linalg.eigh(basis[: step + 1] @ images[: step + 1].T)
    return lags, modes[0] ** 2 * system.free_share
