from dataclasses import replace

import pytest

from benchmarks.cells import Cell
from benchmarks.chai.kubota import DRAIN, layers


def test_round_cell_resolves_the_flow_into_a_floating_tip():
    drain = replace(DRAIN, discharge_capacity=100 / 365)
    cell = Cell(tuple(layers(1)), drain, (185.5,), drain_depth=6.95, base="drained")
    assert cell.degree().value[-1] == pytest.approx(cell.rigorous(185.5), abs=0.003)
