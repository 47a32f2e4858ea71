"""How deep to take drains in a layer that also drains at its base (Chai et al., 2009).

Both depths are in m, and use the paper's mu: the shortened smear factor plus the mean well
resistance. For layered ground the paper takes thickness-weighted means of the soil's values.
"""

import numpy as np
from numpy.typing import ArrayLike

from fem.analytical import _checks as check
from fem.analytical._roots import bisect
from fem.analytical.drain import Drain
from fem.analytical.drain_factors import equivalent_vertical_permeability
from fem.arrays import Floats


def chai_surcharge_depth(
    thickness: ArrayLike, drain: Drain, *, kv: ArrayLike, kh: ArrayLike
) -> Floats:
    """The depth H - Hc at which drains do almost as well under a surcharge as full ones.

    Eq. 7a, corrected: 1/Hc^2 = 64/H^2 + 2.5 (ch/cv)/(mu de^2), where ch/cv = kh/kv.
    """
    thickness = check.positive("thickness", thickness)
    mu = drain.mu(kh=kh, drainage_length=thickness / 2, shortened=True)
    anisotropy = check.positive("kh", kh) / check.positive("kv", kv)
    radial = 2.5 * anisotropy / (mu * np.square(drain.influence_diameter))
    depth: Floats = thickness - 1 / np.sqrt(64 / thickness**2 + radial)
    return depth


def chai_vacuum_depth(
    thickness: ArrayLike, drain: Drain, *, kv: ArrayLike, kh: ArrayLike
) -> Floats:
    """The depth H1 that holds the most suction in the layer while its base leaks.

    Eq. 8, as H1 = H/(1 + sqrt(kv/kv1)), with kv1 from eq. 9 for drains of that same length.
    """
    thickness, kv = check.positive("thickness", thickness), check.positive("kv", kv)

    def overshoot(depth: Floats) -> Floats:
        mu = drain.mu(kh=kh, drainage_length=depth, shortened=True)
        improved = equivalent_vertical_permeability(kv, kh, depth, drain.influence_diameter, mu)
        best: Floats = thickness / (1 + np.sqrt(kv / improved))
        return depth - best

    return bisect(overshoot, thickness / 2, thickness)
