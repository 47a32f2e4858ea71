import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fem import analytical as an
from fem.errors import InputError

MANUAL = (Path(__file__).parents[2] / "docs" / "closed-forms.md").read_text(encoding="utf-8")
DRAIN = an.Drain(influence_diameter=1, diameter=0.05)
LIMITED = replace(DRAIN, discharge_capacity=0.1)
LAYER = an.Layer(thickness=2, mv=1e-3, kv=1e-3, kh=1e-3)
CLAY = an.Clay(thickness=2, e0=2, cc=0.8, ck=1, kh=1e-4, initial_stress=20)
DESIGN = {"ch": 0.01, "pattern": "square", "diameter": 0.05, "smear_diameter": 0.3}

REFUSALS = [
    ("time", lambda: an.terzaghi_degree([1, -1], cv=1, thickness=1)),
    ("cv", lambda: an.terzaghi_degree(1, cv=np.nan, thickness=1)),
    ("cv", lambda: an.terzaghi_degree(1, cv="2 m2/year", thickness=1)),
    ("base", lambda: an.terzaghi_degree(1, cv=1, thickness=1, base="open")),
    ("depth", lambda: an.terzaghi_pressure(1.1, 1, cv=1, thickness=1)),
    ("poisson", lambda: an.cryer_pressure(0, 1, cv=1, radius=1, poisson=0.6)),
    ("x", lambda: an.mandel_pressure(-2, 1, cv=1, half_width=1, poisson=0.2)),
    ("s", lambda: an.smear_factor(5, 6, 2)),
    ("n", lambda: an.short_smear_factor(2)),
    ("pattern", lambda: an.influence_diameter(1, "hexagonal")),
    ("influence_diameter", lambda: replace(DRAIN, diameter=50)),
    ("smear_diameter", lambda: replace(DRAIN, smear_diameter=0.03)),
    ("smear_ratio", lambda: replace(DRAIN, smear_ratio=3)),
    ("kh", lambda: an.hansbo_degree(1, LIMITED, ch=1)),
    ("drainage_length", lambda: an.onoue_degree(1, LIMITED, ch=1, kh=1)),
    ("radial_degree", lambda: an.carrillo_degree(0.2, 90)),
    ("r", lambda: an.radial_pressure_profile(0.01, DRAIN)),
    ("degree", lambda: an.hansbo_spacing(0.99, 0.01, **DESIGN)),
    ("degree", lambda: an.hansbo_spacing(1, 100, **DESIGN)),
    ("degree", lambda: an.hansbo_spacing(0.5, 100, vertical_degree=0.6, **DESIGN)),
    ("mv", lambda: replace(LAYER, mv=0)),
    ("layers", lambda: an.layered_degree(1, [])),
    ("layers.0.kh", lambda: an.cell_degree(1, [replace(LAYER, kh=None)], DRAIN)),
    ("drain_depth", lambda: an.cell_degree(1, [LAYER], DRAIN, drain_depth=3)),
    ("diameter", lambda: an.cell_degree(1, [LAYER], replace(DRAIN, diameter=[0.05, 0.06]))),
    ("drain_depth", lambda: an.staged_settlement(1, [LAYER], load=1, drain_depth=1)),
    ("load", lambda: an.staged_settlement(1, [LAYER], load=[(5, 0), (2, 10)])),
    ("load", lambda: an.staged_settlement(1, [LAYER], load=[10, 20])),
    ("cr", lambda: replace(CLAY, preconsolidation=30)),
    ("preconsolidation", lambda: replace(CLAY, preconsolidation=10)),
    ("discharge_capacity", lambda: an.indraratna_consolidation(1, [CLAY], LIMITED, load=1)),
    ("load", lambda: an.indraratna_consolidation(1, [CLAY], DRAIN, load=[(0, 9), (5, 4)])),
    ("load", lambda: an.indraratna_consolidation(1, [CLAY], DRAIN, load=1e5)),
    (
        "load",
        lambda: an.indraratna_consolidation(
            1, [CLAY], DRAIN, load=[(0, 0), (5, 4)], method="averaged"
        ),
    ),
]


@pytest.mark.parametrize(("key", "call"), REFUSALS)
def test_bad_input_is_refused_by_name(key, call):
    with pytest.raises(InputError) as refusal:
        call()
    assert refusal.value.faults[0].key == key


@pytest.mark.parametrize(
    "solution",
    [
        lambda time: an.terzaghi_degree(time, cv=1, thickness=1),
        lambda time: an.terzaghi_pressure(0.5, time, cv=1, thickness=1, ramp_time=1),
        lambda time: an.cryer_pressure(0, time, cv=1, radius=1, poisson=0.2),
        lambda time: an.barron_free_strain_degree(time, ch=1, influence_diameter=1, diameter=0.1),
        lambda time: an.layered_degree(time, [LAYER]),
        lambda time: an.staged_settlement(time, [LAYER], DRAIN, load=10),
        lambda time: an.cell_degree(time, [LAYER], DRAIN),
        lambda time: an.indraratna_consolidation(time, [CLAY], DRAIN, load=10).settlement,
    ],
)
def test_results_take_the_shape_of_the_times(solution):
    assert isinstance(solution(1), float)
    assert solution([]).shape == (0,)
    table = solution([[0, 1e-9], [1, 1e9]])
    assert np.isfinite(table).all()
    assert table[1, 0] == pytest.approx(solution(1))


def test_import_needs_no_scipy():
    code = "import sys, fem.analytical; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_manual_lists_every_supported_name():
    assert [name for name in an.__all__ if f"`{name}" not in MANUAL] == []


def test_the_manuals_example_prints_what_it_says(capsys):
    code, output = re.search(r"```python\n(.*?)```\s+```text\n(.*?)```", MANUAL, re.S).groups()
    exec(code, {})
    assert capsys.readouterr().out == output
