"""What all plots share: finding their Axes, and its labels, legend and color bar."""

import math
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.font_manager import findfont, get_font
from matplotlib.patches import Polygon
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator
from numpy.typing import ArrayLike

from arrayproof.core.numeric import Floats
from arrayproof.core.printable import printable_line
from arrayproof.design.arguments import wrong_argument
from arrayproof.plots.style import GRID, INK, SMALL_PT, WHITE

Projection = Literal["rectilinear", "polar", "3d"]

_EXPECTED = {
    "rectilinear": "an ordinary Axes, as from `fig, ax = plt.subplots()`",
    "polar": 'a polar Axes, as from `fig.add_subplot(projection="polar")`',
    "3d": 'a 3D Axes, as from `fig.add_subplot(projection="3d")`',
}
_LETTER, _HANDLE, _ROW = 0.53, 3.3, 1.45  # the room in a legend, in font sizes


def axes_for(ax: Axes | None, projection: Projection = "rectilinear") -> Any:
    """`ax` if it has this projection. For None, a new figure's through pyplot, which a notebook shows."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(layout="constrained").add_subplot(projection=projection)
    if not isinstance(ax, Axes) or ax.name != projection:
        given = f"{ax.name} Axes" if isinstance(ax, Axes) else ax
        raise wrong_argument("ax", given, f"{_EXPECTED[projection]}. Leave it out for a new figure")
    return ax


def signed(value: float, _position: int | None = None) -> str:
    """A tick's number, with a true minus sign and never an offset."""
    return f"{round(value, 9):z.7g}".replace("-", "−")


class _VisibleTicks(MaxNLocator):
    """Without the tick beyond each end, which is never seen and is as slow to make as any other."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        ticks = np.asarray(super().tick_values(vmin, vmax))
        return ticks[np.abs(ticks - (vmin + vmax) / 2) <= 0.5000001 * abs(vmax - vmin)]


def angle_ticks(count: int = 7) -> Locator:
    """At multiples of 15, 30 or 45 degrees, and still at round numbers after a zoom."""
    return _VisibleTicks(count, steps=[1, 1.5, 2, 3, 4.5, 6, 10])


def round_ticks(count: int = 7) -> Locator:
    return _VisibleTicks(count, steps=[1, 2, 5, 10])


def label_axes(
    ax: Axes,
    x: str,
    y: str,
    x_ticks: Locator | None = None,
    y_ticks: Locator | None = None,
    grid: bool = True,
) -> None:
    for axis, label, ticks in ((ax.xaxis, x, x_ticks), (ax.yaxis, y, y_ticks)):
        axis.set_label_text(label, usetex=False)
        axis.set_major_locator(ticks or round_ticks())
        axis.set_major_formatter(FuncFormatter(signed))
    ax.set_axisbelow(True)
    ax.tick_params(gridOn=grid, bottom=not grid, left=not grid, grid_color=GRID, grid_linewidth=0.7)


def size_pt(ax: Axes) -> Floats:
    """Its width and height in points, once its aspect is applied."""
    ax.apply_aspect()
    return np.array([ax.bbox.width, ax.bbox.height]) * 72 / ax.figure.dpi


def shade(ax: Axes, x: Floats, low: ArrayLike, high: ArrayLike, **style: Any) -> None:
    """Fill between two curves. `Axes.fill` would walk every segment, for limits that the plots set anyway."""
    low, high = (np.broadcast_to(each, len(x)) for each in (low, high))
    rim = np.stack([np.append(x, x[::-1]), np.append(low, high[::-1])], axis=1)
    ax.add_artist(Polygon(rim, linewidth=0, **style))


def limits_around(values: ArrayLike, step: float, lowest: float, highest: float) -> tuple[float, float]:
    """From one multiple of `step` to another around the values, within the bounds. NaN is passed over."""
    low = float(np.clip(step * np.floor(np.nanmin(values) / step), lowest, highest - step))
    return low, float(np.clip(step * np.ceil(np.nanmax(values) / step), low + step, highest))


def legend_above(ax: Axes, low: float, high: float) -> None:
    """Show y from `low` to `high`, and over that a legend of all that is labeled, where it hides nothing."""
    labels = ax.get_legend_handles_labels()[1]
    width, height = size_pt(ax) / SMALL_PT
    widths = [_HANDLE + _LETTER * len(label) for label in labels]
    for rows in range(1, len(labels) + 1):
        columns = math.ceil(len(labels) / rows)
        if sum(column.max() for column in np.array_split(widths, columns)) < width:
            break
    legend(ax, loc="upper center", ncols=columns, borderaxespad=0.2)
    share = min((_ROW * rows + 0.6) / height, 0.5)
    ax.set_ylim(low, low + (high - low) / (1 - share))


def legend(ax: Axes, **placing: Any) -> None:
    """Of all that is labeled on `ax`, so also of earlier plots."""
    spacing: dict[str, Any] = {
        "handlelength": 1.7,
        "handletextpad": 0.5,
        "columnspacing": 1.1,
        "labelspacing": 0.3,
    }
    frame: dict[str, Any] = {
        "facecolor": WHITE,
        "edgecolor": "none",
        "framealpha": 0.9,
        "fancybox": False,
        "borderpad": 0.2,
    }
    for text in ax.legend(fontsize=SMALL_PT, labelcolor=INK, **spacing, **frame, **placing).get_texts():
        text.set(parse_math=False, usetex=False)


def note(ax: Axes, x: float, y: float, text: str, **style: Any) -> None:
    """Small text, centered on the point unless `style` says otherwise."""
    usual: dict[str, Any] = {"ha": "center", "va": "center", "size": SMALL_PT, "color": INK, "usetex": False}
    ax.text(x, y, text, **usual | style)


def users_label(ax: Axes, text: str) -> str:
    """`text` as a legend shows it in full: a character that the fonts lack is spelled out as Python would."""
    properties = ax.xaxis.label.get_fontproperties().copy()
    fonts = []
    for family in list(properties.get_family()):
        properties.set_family(family)
        fonts.append(get_font(findfont(properties)))
    shown = "".join(
        letter if any(font.get_char_index(ord(letter)) for font in fonts) else ascii(letter)[1:-1]
        for letter in printable_line(text)
    )
    # A legend skips a label that starts with an underscore.
    return f" {shown}" if shown.startswith("_") else shown


def color_bar(ax: Axes, colors: ScalarMappable, label: str, ticks: Locator | None = None) -> None:
    """Beside `ax` and as high, whatever its aspect. It takes no room from other Axes."""
    width = 9 / size_pt(ax)[0]
    beside = ax.inset_axes((1 + width, 0, width, 1))
    ax.figure.colorbar(colors, cax=beside, ticks=ticks or round_ticks(6), format=FuncFormatter(signed))
    beside.set_ylabel(label, usetex=False)
    beside.xaxis.set_visible(False)


def legible_on(colors: ArrayLike) -> list[str]:
    """The color for a label on each of these, (K, 4)."""
    return [INK if brightness > 0.5 else WHITE for brightness in np.asarray(colors) @ (0.3, 0.59, 0.11, 0)]
