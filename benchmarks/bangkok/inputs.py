"""TS3 as it is shipped, with changes."""

from functools import cache

import numpy as np

import fem
from benchmarks.cells import Curve, monitored
from fem import examples

FROM_DAY_100 = np.arange(100, 421)


@cache  # cases share runs
def ts3(method: str, geometry: str = "section", *changes: tuple[str, object]) -> Curve:
    """The settlement at the centre."""
    values = {"drains.0.method": method, "analysis.geometry": geometry, **dict(changes)}
    return monitored(fem.load(examples.path("sbia-ts3")).with_values(values), "centre")


def settlement_axes(axes, title: str = ""):
    axes.set(title=title, xlabel="Time (days)", ylabel="Centre settlement (m)")
    axes.yaxis.set_inverted(True)
    axes.margins(x=0)
    return axes
