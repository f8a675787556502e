from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import arrayproof
from arrayproof import Design
from arrayproof.formats.tables.elements import load_array
from arrayproof.geometry.build import build_board
from arrayproof.openems.error_law import error_law, printed_law
from arrayproof.openems.mesh.quality import MESH_VERSION, RESOLUTIONS
from arrayproof.patterns.network.run_record import RunRecord
from arrayproof.workflows.steps.error_range import beam_field

RUN = RunRecord("none", "none", "draft", 1, 1, 1, 1, 0, (), MESH_VERSION)
# Permittivity, and in millimeters thickness, gap, margin and move.
BOARDS = st.tuples(*(st.floats(*span) for span in ((1.01, 11), (0.3, 10), (1, 80), (0.1, 40), (0, 2))))


def floor(values, quality="standard", run=RUN, *, finer=False):
    permittivity, thickness, gap, margin, moved = values
    board = {"permittivity": permittivity, "thickness": f"{thickness} mm", "margin": f"{margin} mm"}
    patch = {"length": "30 mm", "width": "30 mm", "feed_offset": "-6 mm"}
    design = Design.from_arrays([0, 30 + gap], [1, 1], "2.4 GHz", "mm", board=board, element=patch)
    run = replace(run, largest_snap_m=moved / 1e3)
    return error_law(quality, build_board(design, load_array(design)), 2.4e9, run, finer=finer).scattered


@given(BOARDS, BOARDS)
def test_the_law_has_no_jump_between_any_two_boards(one, other):
    """Halving toward the larger change closes in on a jump, if there is one."""
    low, high = floor(one), floor(other)
    for _ in range(12):
        middle = [(a + b) / 2 for a, b in zip(one, other, strict=True)]
        level = floor(middle)
        if abs(level / low - 1) > abs(high / level - 1):
            other, high = middle, level
        else:
            one, low = middle, level
    assert high == pytest.approx(low, rel=0.02)


@given(BOARDS)
def test_each_finer_mesh_has_a_smaller_error(values):
    floors = [floor(values, quality) for quality in ("draft", "standard", "fine")]
    assert floors[0] > floors[1] > floors[2] > floor(values, "fine", finer=True)
    assert floor(values, "draft", finer=True) == floors[1]


def test_a_run_that_the_first_release_stored_keeps_a_wider_error():
    stored = {key: value for key, value in RUN.to_dict().items() if key != "mesh_version"}
    values = 4.3, 1.6, 30, 4.8, 0
    assert floor(values, run=RunRecord.from_dict(stored)) == pytest.approx(2 * floor(values))


@pytest.mark.solver
def test_the_estimate_covers_what_a_finer_mesh_finds_in_an_unmirrored_network():
    """Of the studied boards, this one's junction errs most at `draft`."""
    from printed_error import BOARDS, levels

    planned = arrayproof.synthesize(BOARDS["1x2 on thick RO4003C, 3.5 GHz, steered"])
    weights = planned.array.weights
    rough, finer = (levels(planned, each, RESOLUTIONS[each])[0] for each in ("draft", "fine"))
    estimate = printed_law("draft", planned.board).at(rough, weights, beam_field(planned, weights))
    assert 0.5 < np.max(np.abs(rough - finer) / estimate) < 1
