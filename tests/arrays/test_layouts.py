from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.arrays.array import ElementTable
from arrayproof.arrays.layouts import lay_out
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import wavenumber
from arrayproof.design.excitation_spec import TaperKind
from arrayproof.design.load import design_from_dict

TABLE = {"kind": "table", "file": "mine.csv"}


def array_of(layout, table=None, **excitation):
    return lay_out(
        design_from_dict({"frequency": "2.4 GHz", "layout": layout, "excitation": excitation}), table
    )


def regular(kind, count):
    return {"kind": kind, "count": count, "spacing": "0.5 lambda"}


def test_a_grid_is_centered_with_x_fastest():
    array = array_of({"kind": "grid", "count": [3, 2], "spacing": ["60 mm", "80 mm"]})
    assert array.positions * 1e3 == pytest.approx(np.array([(x, y) for y in (-40, 40) for x in (-60, 0, 60)]))


def test_a_cross_shares_its_center_and_tapers_each_arm():
    array = array_of(regular("cross", [5, 3]), taper="binomial")
    assert array.weights == pytest.approx([1 / 2, 1 / 6, 4 / 6, 1, 4 / 6, 1 / 6, 1 / 2])
    assert np.sign(array.positions[:, 1]).tolist() == [-1, 0, 0, 0, 0, 0, 1]


def test_rings_by_spacing_or_radius():
    by_spacing = array_of({"kind": "ring", "count": [1, 6], "spacing": "70 mm"})
    by_radius = array_of({"kind": "ring", "count": [1, 6], "radius": ["0 mm", "70 mm"]})
    assert by_spacing.positions == pytest.approx(by_radius.positions)
    assert by_radius.positions[:3] == pytest.approx(np.array([[0, 0], [0.07, 0], [0.035, 0.035 * 3**0.5]]))


@given(st.floats(-80, 80), st.floats(-180, 180))
def test_steered_elements_add_in_phase_in_the_steered_direction(theta, phi):
    array = array_of(regular("grid", [4, 3]), steer={"theta": theta, "phi": phi})
    direction = np.sin(np.radians(theta)) * np.array([np.cos(np.radians(phi)), np.sin(np.radians(phi))])
    assert array.weights @ np.exp(1j * wavenumber(2.4e9) * array.positions @ direction) == pytest.approx(12)


@pytest.mark.parametrize("kind", [kind for kind in get_args(TaperKind) if kind != "bayliss"])
@pytest.mark.parametrize(
    "layout", [regular("linear", 8), regular("grid", [1, 2]), regular("ring", [1, 7, 12])]
)
def test_tapers_are_symmetric_and_waste_no_element(kind, layout):
    weights = array_of(layout, taper=kind).weights
    assert weights.real.min() > 0
    assert weights.real.max() == 1
    if layout["kind"] != "ring":
        assert weights == pytest.approx(weights[::-1])


@pytest.mark.parametrize(("kind", "tolerance"), [("chebyshev", 0.01), ("taylor", 0.6)])
def test_tapers_reach_their_sidelobe_level(kind, tolerance):
    weights = array_of(regular("linear", 21), taper={"kind": kind, "sidelobe_db": -25}).weights
    pattern = np.abs(np.fft.rfft(weights.real, 8192))
    sidelobes = pattern[np.argmax(np.diff(pattern) > 0) :]
    assert 20 * np.log10(sidelobes.max() / pattern[0]) == pytest.approx(-25, abs=tolerance)


def test_triangular_and_long_binomial_tapers():
    assert array_of(regular("linear", 5), taper="triangular").weights * 3 == pytest.approx([1, 2, 3, 2, 1])
    weights = array_of(regular("linear", 2001), taper="binomial").weights
    assert weights[999] == pytest.approx(1000 / 1001)


def test_a_thinned_shuffled_table_gets_the_taper_of_its_grid():
    excitation = {"taper": "chebyshev", "steer": {"theta": 10}}
    grid = array_of(regular("grid", [9, 5]), **excitation)
    kept = np.random.default_rng(1).permutation([n for n in range(45) if n % 9 != 2])
    array = array_of(TABLE, ElementTable(np.round(grid.positions[kept], 7)), **excitation)
    assert array.weights == pytest.approx(grid.weights[kept], abs=1e-5)


def test_a_tables_weights_are_final():
    table = ElementTable(np.array([[1.0, 2], [1.1, 2]]), np.array([2, 3j]))
    array = array_of(TABLE, table, steer={"theta": 30})
    assert np.array_equal(array.positions, table.positions)
    assert np.array_equal(array.weights, table.weights)
    with pytest.raises(InputError, match="weights are final"):
        array_of(TABLE, table, taper="hann")


@pytest.mark.parametrize(
    ("x", "weights", "message"),
    [
        ([0, 0.1, 0], [1, 1, 1], "elements 1 and 3 have the same position"),
        ([0.1, 0, 1e-12], [1, 1, 1], "elements 2 and 3 have the same position"),
        ([0, np.nan], [1, 1], "position of element 2"),
        ([0, 0.1], [np.inf, 1], "weight of element 1"),
        ([0, 0.1], [0, 0], "all weights are zero"),
        ([0, 62.5], [1, 1], "limit of 50 wavelengths"),
        ([0, 0.1, 500], [1, 1, 1], "limit of 2000 wavelengths"),
    ],
)
def test_bad_tables(x, weights, message):
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        array_of(TABLE, ElementTable(np.column_stack([x, np.zeros(len(x))]), np.array(weights, complex)))


def test_an_arrays_repr_is_short():
    array = array_of({"kind": "grid", "count": [9, 5], "spacing": "50 mm"})
    assert repr(array) == "<Array of 45 elements over 400 x 200 mm>"


def test_a_triangular_lattice_puts_its_grating_lobe_farther_out_than_a_grid():
    from arrayproof import synthesize

    def result(kind):
        layout = {"kind": kind, "count": [8, 8], "spacing": ["0.7 lambda", f"{0.35 * 3**0.5} lambda"]}
        return synthesize({"frequency": "2.4 GHz", "layout": layout, "excitation": {"steer": {"theta": 30}}})

    triangular = result("triangular")
    apart = np.linalg.norm(triangular.array.positions - triangular.array.positions[27], axis=1)
    assert np.isclose(apart, 0.7 * 299_792_458 / 2.4e9).sum() == 6
    np.testing.assert_allclose(triangular.array.positions.mean(axis=0), 0, atol=1e-12)
    assert result("grid").ideal.metrics.grating_lobes and not triangular.ideal.metrics.grating_lobes
