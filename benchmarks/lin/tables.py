"""Lin, Tables 2, 3, 4, 6 and 9.

Each row is the worst entry of a table's line; the tolerance is half a unit of its last printed
digit. Permeabilities are in m/day. Table 6's plane kw is a [misprint](misprints.md).
"""

import math
from decimal import Decimal

import numpy as np

from benchmarks.cells import YEAR
from benchmarks.harness import Outcome, Row
from fem import analytical as an

AREA = math.pi * 0.025**2  # of the drain, m2


def line(label: str, printed: str, computed) -> Row:
    entries = [Decimal(entry) for entry in printed.split()]
    rows = [
        Row(label, float(entry), "published", value, 10.0 ** entry.as_tuple().exponent / 2)
        for entry, value in zip(entries, np.atleast_1d(computed), strict=True)
    ]
    return max(rows, key=lambda row: abs(row.error) / row.tolerance)


def table_9(soil, kh, capacities, kw, mesri_lo, hansbo, yoshikuni):
    qw = np.array(capacities) / YEAR
    yield line(f"Table 9, {soil}: kw", kw, qw / AREA)
    yield line(f"Table 9, {soil}: R", mesri_lo, an.mesri_lo_well_factor(kh, qw, 12))
    yield line(f"Table 9, {soil}: qw/kh", hansbo, an.hansbo_well_factor(kh, qw))
    yield line(f"Table 9, {soil}: L", yoshikuni, an.yoshikuni_well_factor(kh, qw, 12))


def run() -> Outcome:
    qw = np.array([10, 20, 50, 100, 157, 400, 630, 1000, 10000]) / YEAR
    table_3 = an.lin_equivalent_permeability(8.64e-4, 30, 2.4, [1, 2, 4, 10])
    table_4 = an.lin_plane_permeability(8.64e-4, 0.677 / 0.025, 2.4, [1, 4, 10])
    table_6 = an.lin_plane_permeability(
        [2.59e-3, 1.01e-3, 8.15e-3], 0.564 / 0.025, 3.84, [10, 15, 5]
    )
    wall = an.lin_wall_permeability(20 / YEAR, [1.2, 1.0], 0.06)
    rows = [
        line("Table 2: kw", "14.0 27.9 69.8 139.5 219 558.1 879.1 1395.3 13953", qw / AREA),
        line("Table 3: ke", "8.64e-4 6.87e-4 4.88e-4 2.61e-4", table_3),
        line("Table 4: plane kh", "1.77e-4 8.74e-5 4.34e-5", table_4),
        line("Table 4: plane kw", "0.76", wall[0]),
        line("Table 6: plane kh", "9.37e-5 2.49e-5 5.51e-4", table_6),
        Row("Table 6: plane kw", 0.76, "published", wall[1]),
        *table_9(
            "soft clay",
            8.15e-3,
            [400, 570, 800, 1000, 2150, 6000, 10000],
            kw="558.1 795.3 1116 1395 3000 8372 13953",
            mesri_lo="0.9 1.3 1.9 2.3 5.0 14.0 23.3",
            hansbo="134 192 269 336 723 2017 3362",
            yoshikuni="2.7 1.9 1.4 1.1 0.5 0.2 0.1",
        ),
        *table_9(
            "very soft clay",
            1.01e-3,
            [100, 265, 400, 570, 800, 1000, 2000],
            kw="139.5 369.8 558.1 795.3 1116 1395 2791",
            mesri_lo="1.9 5.0 7.5 10.7 15.1 18.8 37.7",
            hansbo="271 719 1085 1546 2170 2713 5425",
            yoshikuni="1.4 0.5 0.3 0.2 0.2 0.1 0.1",
        ),
    ]
    return Outcome(rows)
