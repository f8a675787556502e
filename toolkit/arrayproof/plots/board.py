"""The board from above, with its copper colored by a value."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import Normalize
from matplotlib.path import Path
from matplotlib.ticker import FixedLocator

from arrayproof.core.numeric import Floats
from arrayproof.geometry.board import Board, Polygon
from arrayproof.plots.axes import axes_for, color_bar, label_axes, legible_on, note, size_pt
from arrayproof.plots.style import GRAY, INK, LEVEL_COLORS, WHITE

_LAMINATE, _COPPER = "#e9eee6", "#d9955b"
_NUMBERED_FROM_PT = 17  # of a patch's side


@dataclass(frozen=True)
class ColorScale:
    """A matplotlib colormap by name, spread from the first of `ticks` to the last."""

    label: str
    colormap: str
    ticks: tuple[float, ...]


AMPLITUDE = ColorScale("Amplitude", LEVEL_COLORS, (0, 0.5, 1))
PHASE = ColorScale("Phase (°)", "twilight_shifted", (-180, -90, 0, 90, 180))
REFLECTION = ColorScale("Reflection (dB)", "YlOrRd", (-20, -15, -10, -5, 0))


def _path(rings: Iterable[Floats]) -> Path:
    """In millimeters, of an outer ring and its holes, which are all counterclockwise."""
    outer, *holes = (np.vstack([each, each[:1]]) * 1e3 for each in rings)
    return Path.make_compound_path(
        *(Path(each, closed=True) for each in (outer, *(hole[::-1] for hole in holes)))
    )


def _pieces(polygons: Iterable[Polygon], edge: float = 0.4) -> PathCollection:
    paths = [_path([each.points, *each.hole_points]) for each in polygons]
    return PathCollection(paths, facecolor=_COPPER, edgecolor=INK, linewidth=edge)


def _elements(board: Board) -> list[Polygon]:
    """The copper that each weight drives: a port's, or behind a network, what lies at the element."""
    if not board.has_network:
        return [port.copper for port in board.ports]
    import shapely

    copper = shapely.union_all([each.area for each in board.copper])
    corners = np.hstack([board.centers - board.sizes / 2, board.centers + board.sizes / 2])
    parts = (shapely.get_parts(copper.intersection(box)) for box in shapely.box(*corners.T))
    return [Polygon.of(max(each, key=lambda part: part.area)) for each in parts]


def plot_board(
    board: Board, values: Floats | None = None, scale: ColorScale = AMPLITUDE, ax: Axes | None = None
) -> Axes:
    """In millimeters, with a dot at each port, and the elements' numbers where they fit.

    `values` color the copper that each port feeds, or behind a network each element; NaN is white. With none,
    the copper is plain.
    """
    axes = axes_for(ax)
    low, high = board.outline * 1e3
    ports = np.array([port.position for port in board.ports]).reshape(-1, 2) * 1e3
    outline = np.array([low, (high[0], low[1]), high, (low[0], high[1])])
    axes.fill(*outline.T, facecolor=_LAMINATE, edgecolor=GRAY, linewidth=0.8)
    fed = _elements(board)
    plain = _pieces(Counter(board.copper) - Counter(fed), 0.15 if board.has_network else 0.4)
    patches = _pieces(fed, 0 if board.has_network else 0.4)
    for each in (plain, patches) if board.has_network else (patches, plain):
        axes.add_collection(each, autolim=False)
    rim = 0.03 * (high - low).max()
    # A line of patches would leave too narrow a frame for its ticks and its color bar.
    reach = np.maximum((high - low) / 2 + rim, (high - low).max() / np.array([5, 14]))
    (left, bottom), (right, top) = (low + high) / 2 - reach, (low + high) / 2 + reach
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    label_axes(axes, "x (mm)", "y (mm)", grid=False)
    for name, side in zip("xy", size_pt(axes), strict=True):
        axes.locator_params(name, nbins=int(np.clip(side / 35, 2, 8)))
    if values is not None:
        colors = colormaps[scale.colormap].with_extremes(bad=WHITE)
        shown = np.ma.masked_invalid(np.broadcast_to(values, len(fed)))
        patches.set(array=shown, cmap=colors, norm=Normalize(scale.ticks[0], scale.ticks[-1]))
        color_bar(axes, patches, scale.label, FixedLocator(scale.ticks))
        patches.update_scalarmappable()
    lows, highs = (
        np.array([(piece.points.min(axis=0), piece.points.max(axis=0)) for piece in fed]).swapaxes(0, 1) * 1e3
    )
    side_pt = (highs - lows).min() * size_pt(axes)[0] / (right - left)
    dot = {"markersize": min(0.2 * side_pt, 4.5), "markeredgewidth": 0.4, "markeredgecolor": INK}
    axes.plot(*ports.T, "o", color=WHITE, **dot)
    if side_pt >= _NUMBERED_FROM_PT:
        inks = legible_on(np.broadcast_to(patches.get_facecolor(), (len(fed), 4)))
        # In the half of its copper that the port leaves free.
        away = np.array([0, 1]) if board.has_network else np.sign(np.round((lows + highs) / 2 - ports, 6))
        numbers = board.elements + 1 if board.has_network else [port.number for port in board.ports]
        for number, place, ink in zip(
            numbers, (lows + highs) / 2 + away * (highs - lows) / 5, inks, strict=True
        ):
            note(axes, place[0], place[1], str(number), color=ink, size=7.5)
    return axes
