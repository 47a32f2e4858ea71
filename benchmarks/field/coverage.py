"""How often the 90% intervals hold the truth.

The column of `field.recovery` with a plate alone, fitted to new seeded readings each time from a
factor of two off. The errors are either scatter alone, or scatter and a drift twice as large with a
memory of 90 days. The band is judged by a reading on day 1500. The tolerance is 2.5 standard errors
of the count. `--given repeats=N` sets the fits of each kind, 100 by default, and
`--given solver=closed-form` puts Terzaghi's solution in place of the finite elements.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import fem
from benchmarks.field.column import closed_form_fit, coverage
from benchmarks.harness import Outcome, Row
from benchmarks.harness.cases import GIVEN

LONG = True


def run() -> Outcome:
    repeats, stand_in = int(GIVEN.get("repeats", 100)), GIVEN.get("solver") == "closed-form"
    tolerance, rows = 2.5 * (0.9 * 0.1 / repeats) ** 0.5, []
    for errors, drift in ("Scatter", 0), ("Drift", 2):
        with TemporaryDirectory() as folder:
            shares = coverage(
                Path(folder), closed_form_fit if stand_in else fem.fit, repeats, drift
            )
        rows += [
            Row(f"{errors}: {name}", 0.9, "theory", s, tolerance) for name, s in shares.items()
        ]
    solver = "the closed form" if stand_in else "finite elements"
    return Outcome(rows, notes=[f"{repeats} fits of each kind, by {solver}."])
