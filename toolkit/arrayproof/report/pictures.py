"""A plot as a picture of the page, and the files of the pictures that are also saved on their own."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from matplotlib.axes import Axes

from arrayproof.core.cores import on_two_cores
from arrayproof.geometry.board import Board
from arrayproof.plots.axes import Projection
from arrayproof.plots.cut import pattern_lines
from arrayproof.plots.render import Margins, blank_axes, finish, stacked_png, stacked_svg, svg_of
from arrayproof.report.blocks import FIGURE_FILES, Drawing, Gallery, Picture, Rendered, Section

Plot = Callable[..., Axes]  # takes `ax`
HALF_WIDTH, FULL_WIDTH = 490, 1000  # CSS pixels: two plots of half the width fill a row of the page
_WIDE_ASPECT = 3.5  # of a board that needs a row to itself


@dataclass(frozen=True)
class Frame:
    """The size of a picture in CSS pixels, and where its Axes lies."""

    width: float = HALF_WIDTH
    height: float = 376
    margins: Margins = (64, 50, 16, 10)
    projection: Projection = "rectilinear"


CURVES = Frame()
SQUARE = Frame(height=402, margins=(64, 50, 88, 14))  # with a color bar
SPHERE = Frame(height=402, margins=(12, 12, 88, 12), projection="3d")
POLAR = Frame(margins=(46, 58, 156, 30), projection="polar")
SMITH = Frame(margins=(4, 4, 104, 4))


def draw(plot: Plot, frame: Frame = CURVES) -> Drawing:
    """`plot` on a figure of its own."""

    def render() -> tuple[Rendered, object]:
        ax = plot(ax=blank_axes(frame.width, frame.height, frame.margins, frame.projection))
        finish(ax.figure)
        return Rendered(svg_of(ax.figure), _readout(ax)), ax.figure

    return Drawing(render)


def picture(plot: Plot, caption: str, frame: Frame = CURVES, saved_as: str = "") -> Picture:
    return Picture(draw(plot, frame), caption, saved_as=saved_as)


def wide_picture(plot: Plot, caption: str, saved_as: str = "") -> Picture:
    """One that fills a row of the page, with a narrow one for a phone and for its file."""
    return Picture(draw(plot, replace(CURVES, width=FULL_WIDTH)), caption, True, draw(plot), saved_as)


def board_picture(plot: Plot, board: Board, caption: str) -> Picture:
    """In a frame that is no higher than the board needs."""
    width, height = np.ptp(board.outline, axis=0)
    wide = bool(width > _WIDE_ASPECT * height)
    left, bottom, right, top = SQUARE.margins
    outer = FULL_WIDTH if wide else HALF_WIDTH
    inner = (outer - left - right) * np.clip(height / width + 0.06, 1 / 7, 1)
    return Picture(draw(plot, Frame(outer, round(inner) + bottom + top, SQUARE.margins)), caption, wide)


def figure_files(sections: Iterable[Section]) -> dict[str, bytes]:
    """Draws every picture, and gives the files of those that are saved on their own, with no captions."""
    galleries = [block for section in sections for block in section.blocks if isinstance(block, Gallery)]
    pictures = [each for gallery in galleries for each in gallery.pictures]
    saved = {
        name: drawings
        for name in FIGURE_FILES
        if (drawings := [each.narrow or each.drawing for each in pictures if each.saved_as == name])
    }
    taken = [*chain(*saved.values()), None]
    others = [drawing for each in pictures for drawing in (each.drawing, each.narrow) if drawing not in taken]
    groups = [*saved.items(), *(("", [drawing]) for drawing in others if drawing)]
    files: dict[str, bytes] = {}
    for (name, drawings), (rendered, png) in zip(groups, on_two_cores(_rendered, groups), strict=True):
        for drawing, each in zip(drawings, rendered, strict=True):
            drawing.rendered = each
        if name:
            files |= dict(
                zip(FIGURE_FILES[name], (stacked_svg([each.svg for each in rendered]), png), strict=True)
            )
    return files


def _rendered(group: tuple[str, list[Drawing]]) -> tuple[tuple[Rendered, ...], bytes]:
    """With their PNG file, if they have a name."""
    name, drawings = group
    rendered, figures = zip(*(each.render() for each in drawings), strict=True)
    return rendered, stacked_png(figures) if name else b""


def _readout(ax: Axes) -> str:
    """What the page's script needs to zoom a rectangular cut and read it off; empty for any other plot."""
    if ax.name != "rectilinear" or not (lines := pattern_lines(ax)):
        return ""
    area = np.array(ax.bbox.bounds) * 72 / ax.figure.dpi
    curves = [
        {
            "id": line.get_gid(),
            "name": line.get_label(),
            "levels": np.asarray(line.get_ydata()).round(2).tolist(),
        }
        for line in lines
    ]
    cut = {"area": area.round(3).tolist(), "theta": ax.get_xlim(), "range": ax.get_ylim(), "curves": curves}
    return json.dumps(cut, separators=(",", ":")).replace("NaN", "null")
