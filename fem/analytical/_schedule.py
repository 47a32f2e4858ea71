"""Load against time, as a polyline."""

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.arrays import Floats


def read_schedule(load: ArrayLike) -> tuple[Floats, Floats]:
    """Days and kPa of the corners, starting from no load.

    `load` is one number, applied at time 0, or (day, kPa) pairs. There is no load before the first
    pair, the last is held, and a repeated day makes a sudden step.
    """
    points = check.finite("load", load)
    if points.ndim == 0:
        points = np.array([[0.0, float(points)]])
    check.require(
        points.ndim == 2 and points.shape[1] == 2 and len(points) > 0,
        "load",
        "is neither a number nor a list of (day, kPa) pairs",
        "Write, for example, [(0, 0), (30, 80)]",
    )
    days, loads = points.T
    in_order = np.diff(days, prepend=0.0) >= 0
    check.require(in_order, "load", "goes back in time", "List the days in order, from 0 on")
    return np.append(days[0], days), np.append(0.0, loads)
