"""The patches from above, each colored by a value."""

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.geometry.board import Board
from arrayproof.report.figures.colors import GRAY, INK, Pen, Scale, legible_on
from arrayproof.report.figures.plot import FULL_WIDTH, HALF_WIDTH, Axis, Plot, area_width

_WIDE_ASPECT = 8.0
_LOWEST_PLOT = 120  # pixels, for the color bar's sake
_NUMBERED_FROM = 24  # pixels of patch


def is_wide(board: Board) -> bool:
    """Whether the board needs a row of the page to itself."""
    width, height = np.ptp(board.outline, axis=0)
    return bool(width > _WIDE_ASPECT * height)


def board_figure(board: Board, values: Floats, scale: Scale) -> bytes:
    """One of `values` for each port; a patch whose value is NaN is left white."""
    low, high = board.outline * 1e3
    span = high - low + 0.06 * (high - low).max()
    width = FULL_WIDTH if is_wide(board) else HALF_WIDTH
    inner = area_width(width, color_bar=True)
    height = float(np.clip(inner * span[1] / span[0], _LOWEST_PLOT, inner))
    pixels_per_mm = min(inner / span[0], height / span[1])
    middle, reach = (low + high) / 2, np.array([inner, height]) / pixels_per_mm / 2
    (left, bottom), (right, top) = middle - reach, middle + reach
    plot = Plot(width, height, Axis("x (mm)", left, right), Axis("y (mm)", bottom, top), scale)
    plot.box(low, high, Pen(GRAY), "#e9eee6")

    centers, sizes = board.centers * 1e3, board.sizes * 1e3
    patch_pixels = sizes.min() * pixels_per_mm
    for placement, center, size, rgb in zip(board.placements, centers, sizes, scale.rgb(values), strict=True):
        feed = np.array([0, placement.patch.feed_offset * 1e3])
        plot.box(center - size / 2, center + size / 2, Pen(INK, 0.5), f"#{rgb.tobytes().hex()}")
        plot.dot(center + feed, min(0.09 * patch_pixels, 3), "white")
        if patch_pixels >= _NUMBERED_FROM:
            plot.label(center - feed, str(placement.element + 1), legible_on(rgb))
    return plot.svg()
