import numpy as np
import pytest

from fem.output.report.figures import panels, value_axis
from fem.output.report.sections.contours import _levels, _off_the_bounds


def test_settlement_is_drawn_downward_from_zero():
    _, (axes,) = panels([2])
    axes.plot([0, 1], [0.5, 2])
    value_axis(axes, "Settlement (m)", downward=True)
    bottom, top = axes.get_ylim()
    assert bottom > 2 and -0.1 < top <= 0


def test_round_off_is_not_magnified():
    _, (axes,) = panels([2])
    axes.plot([0, 1], [-1e-17, 1e-16])
    value_axis(axes, "Settlement (m)")
    assert np.ptp(axes.get_ylim()) > 1e-3


@pytest.mark.parametrize("level", [0, 20, 40])
def test_uniform_field_falls_in_one_band(level):
    levels = _levels(np.array([-15, 40.0]))
    values = _off_the_bounds(level + np.array([-1e-11, 0, 1e-11]), levels)
    assert len(set(np.searchsorted(levels, values))) == 1
    assert levels[0] < values.min() and values.max() < levels[-1]


def test_slight_heave_does_not_look_like_a_whole_band():
    assert _levels(np.array([-0.013, 1.31]))[:3] == pytest.approx([-0.013, 0, 0.1])
