import numpy as np
import pytest

import arrayproof
from arrayproof.arrays.bayliss import bayliss


def test_the_zeros_are_those_of_elliotts_table():
    # Antenna Theory and Design, table 5.6: A = 1.6413 at -30 dB, and these four zeros before dilation.
    zeros = np.array([2.0708, 2.6275, 3.4314, 4.3276]) * 10.5 / np.hypot(1.6413, 10)
    places = (np.arange(2000) + 0.5) / 1000 - 1
    field = np.abs(np.sin(np.pi * np.outer([0.8, *zeros], places)) @ bayliss(2000, 10, -30))
    assert (field[1:] < 1e-4 * field[0]).all()


@pytest.mark.parametrize("level", [-20, -30, -40])
def test_the_sidelobes_are_at_the_level_and_neither_lobe_is_one(level):
    taper = {"kind": "bayliss", "sidelobe_db": level, "nbar": 8}
    layout = {"kind": "linear", "count": 61, "spacing": "0.5 lambda"}
    result = arrayproof.synthesize({"frequency": "2.4 GHz", "layout": layout, "excitation": {"taper": taper}})
    assert result.array_factor.metrics.sidelobe_db == pytest.approx(level, abs=0.6)
    assert not any("steer" in each for each in result.warnings)


@pytest.mark.parametrize(("axis", "split"), [("x", 1), ("y", 0)])
def test_a_grid_is_split_along_one_axis_only(axis, split):
    layout, taper = {"kind": "grid", "count": 8, "spacing": "0.5 lambda"}, {"kind": "bayliss", "axis": axis}
    result = arrayproof.synthesize({"frequency": "2.4 GHz", "layout": layout, "excitation": {"taper": taper}})
    weights = result.array.weights.reshape(8, 8)
    np.testing.assert_allclose(np.flip(weights, split), -weights, atol=1e-12)
    np.testing.assert_allclose(np.flip(weights, 1 - split), weights, atol=1e-12)
    assert result.ideal.metrics.sidelobe_db < -27
