"""The plots in color, read back from their pixels as a reader would."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from arrayproof.core.errors import InputError
from arrayproof.plots.axes import label_axes
from arrayproof.plots.board import AMPLITUDE, plot_board

STEERED = {"steer": {"theta": 30, "phi": 120}}


def pixels(ax):
    """RGB by row from the bottom, as display coordinates count, and without the color bar."""
    for bar in ax.child_axes:
        bar.set_visible(False)
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba(), int)[::-1, :, :3]


def color_at(ax, picture, point):
    column, row = ax.transData.transform(point).astype(int)
    return picture[row, column]


def viridis(share):
    return pytest.approx(np.array(colormaps["viridis"](float(share), bytes=True)[:3], int), abs=2)


def test_the_uv_picture_is_brightest_where_the_beam_is_steered(grid, axes):
    ax = grid([8, 8], excitation=STEERED).plot.uv(axes(), pattern="array_factor")
    picture = pixels(ax)
    brightest = np.argwhere(np.abs(picture - viridis(1).expected).sum(axis=-1) < 8).mean(axis=0)
    assert ax.transData.inverted().transform(brightest[::-1]) == pytest.approx((-0.25, 0.433), abs=0.01)
    assert color_at(ax, picture, (0.9, 0.9)).tolist() == [255, 255, 255]
    assert not ax.xaxis_inverted() and not ax.yaxis_inverted()


@pytest.mark.parametrize("count", [[10, 8], [8, 10]])
def test_the_3d_beam_points_where_it_is_steered_by_the_drawn_axes(grid, characterized, count):
    result = characterized(grid(count, excitation=STEERED))
    ax = result.plot.sphere(Figure(dpi=150).add_subplot(projection="3d"), floor_db=-10)
    picture = pixels(ax)
    lines = [line for name in "xyz" for line in ax.lines if line.get_gid() == f"{name}-axis"]
    ends = np.array([ax.transData.transform(line.get_xydata()) @ (1, 1j) for line in lines])
    axes = (ends[:, 1] - ends[:, 0]) / [np.linalg.norm(line.get_data_3d()) for line in lines]
    red, green, blue = np.moveaxis(picture, -1, 0)
    yellow = np.argwhere((red > 0.97 * green) & (green > 2 * blue)) @ (1j, 1) - ends[0, 0]
    beam = np.array([-0.25, 0.433, 0.866]) @ axes
    # The yellow cap's middle lies under the tip, so it gives the direction, and its far end the length.
    assert abs(np.angle(yellow.mean() / beam, deg=True)) < 1.5
    assert np.abs(yellow).max() == pytest.approx(abs(beam), rel=0.02)


def test_the_3d_surface_hides_its_far_side(grid, characterized, axes):
    # The source is brightest toward +z and silent toward -z.
    ax = characterized(grid(1)).plot.sphere(axes("3d"))
    ax.view_init(elev=90, azim=0)
    picture = pixels(ax)
    red, green, blue = color_at(ax, picture, ax.lines[1].get_xydata()[0] + (0.01, 0.01))
    assert red > 0.9 * green > 2 * blue


def test_a_scale_clips_to_its_ends_and_shows_nan_white(grid, axes):
    board = grid([4, 1]).board
    ax = plot_board(board, np.array([-1, 0.5, 2, np.nan]), AMPLITUDE, axes())
    picture = pixels(ax)
    colors = [color_at(ax, picture, center * 1e3 + (12, 0)) for center in board.centers]
    assert colors[:3] == [viridis(0), viridis(0.5), viridis(1)]
    assert colors[3].tolist() == [255, 255, 255]


def test_the_board_shows_each_weights_phase_on_its_own_patch_with_its_port(grid, axes):
    result = grid([2, 2], excitation={"steer": {"theta": 30, "phi": 90}})
    ax = result.plot.board(axes(), show="phase")
    patches, quarter = ax.collections[0], 299.792458 / 2.4 / 4
    centers = np.array([path.get_extents().get_points().mean(axis=0) for path in patches.get_paths()])
    np.testing.assert_allclose(np.abs(centers), quarter)
    np.testing.assert_allclose(patches.get_array(), -45 * np.sign(centers[:, 1]))
    feeds = centers + np.array([0, result.design.element.feed_offset * 1e3])
    np.testing.assert_allclose(ax.lines[0].get_xydata(), feeds)
    assert [text.get_text() for text in ax.texts] == ["1", "2", "3", "4"]


def test_the_s_matrix_has_port_1_at_the_top_and_the_driven_port_along_x(grid, characterized, axes):
    scattering = np.array([[[0.1, 0.01], [10**-0.5, 10**-1.5]]], complex)
    ax = characterized(grid([2, 1]), np.array([2.4e9]), scattering).plot.coupling(axes())
    picture = pixels(ax)
    assert ax.transData.transform((1, 1))[1] > ax.transData.transform((1, 2))[1]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("From port", "To port")
    cells = {(1, 1): -20, (2, 1): -40, (1, 2): -10, (2, 2): -30}
    assert {text.get_position(): text.get_text() for text in ax.texts} == {
        cell: f"−{-level}" for cell, level in cells.items()
    }
    floor = ax.images[0].get_clim()[0]
    for cell, level in cells.items():
        assert color_at(ax, picture, np.add(cell, 0.3)) == viridis(1 - level / floor)


@settings(max_examples=15)
@given(st.floats(-1e3, 1e3), st.floats(1e-2, 1e4))
def test_tick_labels_are_their_own_values_and_readable(low, span):
    ax = Figure().add_subplot(xlim=(low, low + span))
    label_axes(ax, "x", "y")
    ticks = ax.get_xticks()
    labels = [float(label.get_text().replace("−", "-")) for label in ax.get_xticklabels()]
    assert labels == pytest.approx(ticks, abs=1e-3 * span)
    assert 2 <= np.sum((low <= ticks) & (ticks <= low + span)) <= 9


def test_a_3d_plot_refuses_flat_axes(grid, axes):
    with pytest.raises(InputError, match='projection="3d"'):
        grid(1).plot.sphere(axes())
