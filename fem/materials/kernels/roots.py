"""Newton's method for one unknown, kept inside a bracket."""

import math

from fem.materials.kernels.compiled import scalar

TOLERANCE = 1e-12  # relative, on stress
YIELD_TOLERANCE = 1e-11  # looser, so that a converged state is elastic under no strain
ROUND_OFF = 1e-15
MAX_ITERATIONS = 200


@scalar
def safe_step(
    x: float, newton: float, low: float, high: float, earlier: float, reach: float
) -> float:
    """The step from x, which is one end of the bracket (low, high).

    Newton's step is taken if it stays inside and is under half the step before last, `earlier`;
    otherwise the bracket is halved. Towards an end at infinity, steps are at most `reach`.
    """
    inside = low < x + newton < high
    if math.isinf(high - low):
        if inside and abs(newton) < reach:
            return newton
        return reach if math.isinf(high) else -reach
    if inside and abs(newton) <= 0.5 * abs(earlier):
        return newton
    return 0.5 * (low + high) - x
