"""What must hold of the mesh of any layout."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.geometry.board import Placement, Substrate
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.feeds.probes import probe_fed_board
from arrayproof.openems.mesh.cells import mesh_board
from arrayproof.openems.mesh.quality import RESOLUTIONS

FREQUENCY = 2.4e9
WAVELENGTH = LIGHT_SPEED / FREQUENCY
ROUNDING = 2e-8  # meters


@st.composite
def meshes(draw):
    """A board of like patches, scattered with gaps of at least a tenth of their length, and its mesh."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    substrate = Substrate(random.uniform(2, 10), 0.01, random.uniform(0.5e-3, 3.2e-3))
    length = 0.48 * WAVELENGTH / np.sqrt(substrate.permittivity)
    patch = Patch(length, length * random.uniform(0.8, 1.5), length * random.uniform(-0.45, 0.45), 0.5e-3)
    pitch = np.array([patch.width, length]) + length / 10
    centers = []
    for center in random.uniform(-1, 1, (draw(st.integers(1, 16)), 2)) * random.uniform(0, 3, 2) * WAVELENGTH:
        if all(np.any(np.abs(center - other) > pitch) for other in centers):
            centers.append(center)
    placements = tuple(Placement(index, x, y, patch) for index, (x, y) in enumerate(centers))
    board = probe_fed_board(substrate, placements, random.uniform(1e-3, 30e-3))
    return board, mesh_board(board, FREQUENCY, draw(st.sampled_from(list(RESOLUTIONS.values()))))


def patch_cells(mesh, axis):
    return [mesh.axes[axis].cells[first:last] for first, last in mesh.metal[:, axis]]


@given(meshes())
def test_lines_ascend_and_the_surface_encloses_the_board(meshed):
    _, mesh = meshed
    for axis in mesh.axes:
        assert np.all(axis.cells > 0)
        assert 1 < axis.box[0] < axis.board[0] < axis.board[1] < axis.box[1] < len(axis.lines) - 2
    for index, axis in enumerate((mesh.x, mesh.y)):
        assert axis.board[0] <= mesh.metal[:, index].min()
        assert mesh.metal[:, index].max() <= axis.board[1]


@given(meshes())
def test_every_patch_sees_the_same_cells_and_feed(meshed):
    _, mesh = meshed
    for index in range(2):
        cells = np.array(patch_cells(mesh, index))
        assert np.ptp(cells) < ROUNDING
        assert np.ptp(mesh.axes[index].feeds - mesh.metal[:, index, 0]) == 0


@given(meshes())
def test_no_patch_moves_more_than_half_a_cell_and_each_move_is_recorded(meshed):
    board, mesh = meshed
    for index, axis in enumerate((mesh.x, mesh.y)):
        moved = axis.lines[mesh.metal[:, index]].mean(axis=1) - board.centers[:, index]
        np.testing.assert_allclose(mesh.moved[:, index], moved, atol=ROUNDING)
        assert np.abs(moved).max() <= patch_cells(mesh, index)[0][0] / 2 + ROUNDING


@given(meshes())
def test_no_cell_is_tiny_or_too_coarse_for_the_wave(meshed):
    _, mesh = meshed
    for index in range(2):
        axis = mesh.axes[index]
        cell, metal = patch_cells(mesh, index)[0][0], mesh.metal[:, index]
        assert axis.cells[metal.min() : metal.max()].min(initial=1) > cell / 2
        assert axis.cells[slice(*axis.board)].min(initial=1) > cell / 4 - ROUNDING  # in a narrow margin
    assert max(axis.cells[slice(*axis.box)].max() for axis in mesh.axes) < WAVELENGTH / 10 + ROUNDING


@given(meshes())
def test_the_board_ends_within_a_cell_of_its_outline(meshed):
    board, mesh = meshed
    for index, axis in enumerate((mesh.x, mesh.y)):
        first, last = axis.board
        assert np.all(
            np.abs(axis.lines[[first, last]] - board.outline[:, index]) < axis.cells[[first - 1, last]]
        )
    np.testing.assert_allclose(
        mesh.z.lines[list(mesh.z.board)], [0, board.substrate.thickness], atol=ROUNDING
    )


@pytest.mark.parametrize("quality", RESOLUTIONS)
@pytest.mark.parametrize("spacing", [0.4, 0.5, 0.73])
def test_a_regular_grid_is_not_moved(quality, spacing):
    patch = Patch(28.7e-3, 28.7e-3, -6.175e-3, 0.5e-3)
    centers = np.indices((4, 3)).reshape(2, -1).T * spacing * WAVELENGTH
    placements = tuple(Placement(index, x, y, patch) for index, (x, y) in enumerate(centers))
    mesh = mesh_board(
        probe_fed_board(Substrate(4.3, 0.025, 1.6e-3), placements, 4.8e-3), FREQUENCY, RESOLUTIONS[quality]
    )
    assert not mesh.moved.any()


@given(gap=st.floats(1e-6, 3e-3), shift=st.floats(0, 0.02), side_by_side=st.booleans())
def test_close_patches_are_kept_apart_or_refused(gap, shift, side_by_side):
    patch = Patch(28.7e-3, 28.7e-3, -6.175e-3, 0.5e-3)
    second = (patch.length + gap, shift) if side_by_side else (shift, patch.length + gap)
    board = probe_fed_board(
        Substrate(4.3, 0.025, 1.6e-3), (Placement(0, 0, 0, patch), Placement(1, *second, patch)), 4.8e-3
    )
    try:
        metal = mesh_board(board, FREQUENCY, RESOLUTIONS["draft"]).metal[:, int(not side_by_side)]
    except InputError as error:
        refusal = str(error)
    else:
        assert metal[0, 1] < metal[1, 0]
        return
    assert "elements 1 and 2" in refusal
