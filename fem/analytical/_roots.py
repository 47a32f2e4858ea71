"""Root finding over whole arrays."""

from collections.abc import Callable

import numpy as np

from fem.arrays import Floats


def bisect(rising: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Where `rising` passes from negative to positive, between positive bounds.

    SciPy's elementwise root finder is newer than the oldest SciPy that we support.
    """
    for _ in range(60):
        middle = np.sqrt(low * high)
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return np.sqrt(low * high)
