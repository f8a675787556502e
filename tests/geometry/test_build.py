import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.arrays.array import Array
from arrayproof.arrays.layouts import lay_out
from arrayproof.core.errors import InputError
from arrayproof.design.load import changed, load_design
from arrayproof.formats.tables.elements import load_array
from arrayproof.geometry.build import build_board, patch_of, sketch_board, with_sizes
from arrayproof.geometry.overlaps import describe_overlaps


def test_the_thesis_patch_has_its_printed_board():
    design = load_design("thesis-single")
    assert np.ptp(build_board(design, lay_out(design)).outline, axis=0) == pytest.approx([38.3e-3] * 2)


def test_zero_weights_are_terminated_or_removed():
    design = load_design("irregular-12")
    array = load_array(design)
    assert len(build_board(design, array).placements) == 12
    board = build_board(changed(design, layout={"unused": "removed"}), array)
    assert board.elements.tolist() == [*range(10), 11]
    assert np.array_equal(board.centers, array.positions[board.elements])


def test_overlaps_are_named_by_element_number():
    design = changed(load_design("thesis-single"), layout={"unused": "removed"})
    array = Array(np.array([[0.1, 0], [0.1, 0.01], [0, 0], [0.0287, 0]]), np.array([0, 1, 1, 1j]))
    with pytest.raises(InputError, match="elements 3 and 4 overlap or touch"):
        build_board(design, array)


@given(st.lists(st.tuples(st.integers(0, 200), st.integers(0, 200)), min_size=1, max_size=8))
def test_overlap_warning_agrees_with_comparing_every_pair(points):
    design = changed(load_design("thesis-single"), element={"width": "40 mm", "length": "30 mm"})
    overlap = any(
        abs(x1 - x2) <= 40 and abs(y1 - y2) <= 30
        for n, (x1, y1) in enumerate(points)
        for x2, y2 in points[:n]
    )
    array = Array(np.array(points) * 1e-3, np.ones(len(points), complex))
    assert (describe_overlaps(sketch_board(design, array)) is not None) == overlap


def test_ten_thousand_overlapping_patches_give_a_short_message():
    design = changed(load_design("thesis-uniform"), layout={"count": 100, "spacing": "0.1 mm"})
    warning = describe_overlaps(sketch_board(design, lay_out(design)))
    assert "10,000 patches" in warning
    assert len(warning) < 500


@pytest.mark.parametrize(
    ("element", "message"),
    [({"feed_offset": "-14 mm"}, "off the patch"), ({"probe_radius": "15 mm"}, "does not fit")],
)
def test_a_feed_must_be_on_the_patch(element, message):
    with pytest.raises(InputError, match=message):
        patch_of(changed(load_design("thesis-single"), element=element))


def test_filled_in_sizes_give_the_same_patch():
    design = load_design("ring-8")
    assert with_sizes(design).element.length == patch_of(design).length
    assert patch_of(with_sizes(design)) == patch_of(design)
