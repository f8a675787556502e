"""Figures of a fixed layout, and their SVG and PNG files, with the same bytes each time.

Nothing here touches pyplot or changes rcParams, so it is safe in a thread and in a user's session.
"""

import io
import re
import struct
import zlib
from collections.abc import Sequence
from functools import cache
from typing import Any, ClassVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation
from numpy.typing import NDArray

from arrayproof.plots.axes import Projection
from arrayproof.plots.style import GRAY, INK, WHITE

Margins = tuple[float, float, float, float]  # left, bottom, right and top, in CSS pixels

PIXELS_PER_INCH = 96
_PNG_DPI, _SURFACE_DPI = 200, 144
_FONT, _FONT_PT = "DejaVu Sans", 9.5  # matplotlib brings it along
_SVG_FONTS = f"'{_FONT}', Verdana, sans-serif"
_ANCHORS = {"left": ("start", 0), "center": ("middle", 0.5), "right": ("end", 1)}
# matplotlib salts its ids at random, unless rcParams has a salt.
_RANDOM_ID = re.compile(r'(?:(?<= id=")|(?<=#))(?:[mph]|image|Im_image|C\w+_\w+_)[0-9a-f]{10}\b')


def blank_axes(width: float, height: float, margins: Margins, projection: Projection = "rectilinear") -> Axes:
    """On a figure of its own, whose size is in CSS pixels. Fixed margins spare a layout engine."""
    figure = Figure((width / PIXELS_PER_INCH, height / PIXELS_PER_INCH), 72, facecolor=WHITE)
    figure.set_layout_engine("none")
    left, bottom, right, top = np.divide(margins, (width, height, width, height))
    area = (left, bottom, 1 - left - right, 1 - bottom - top)
    return figure.add_axes(area, projection=projection, facecolor=WHITE)


def finish(figure: Any) -> None:
    """Give the frames and the text their look, whatever the user's rcParams."""
    for ax in (each for outer in figure.axes for each in (outer, *outer.child_axes)):
        ax.spines[:].set(edgecolor=GRAY, linewidth=0.7)
        ax.tick_params(color=GRAY, labelcolor=INK, width=0.7, length=3)
        # Labels at set places spare matplotlib measuring every tick label again.
        ax.set_title("", y=1)
        is_bar, is_polar = ax not in figure.axes, ax.name == "polar"
        below, beside = 26 if is_polar else 20, 34 if is_bar else -33
        for axis, place, points in (
            (ax.xaxis, (0.5, 0), (0, -below)),
            (ax.yaxis, (is_bar, 0.5), (beside, 0)),
        ):
            shift = ScaledTranslation(points[0] / 72, points[1] / 72, figure.dpi_scale_trans)
            axis.set_label_coords(*place, transform=ax.transAxes + shift)
            axis.label.set_color(INK)
    for text in figure.findobj(Text):
        text.set_fontproperties(_font(min(text.get_fontsize(), _FONT_PT)))
        text.set_usetex(False)


@cache
def _font(size_pt: float) -> FontProperties:
    return FontProperties(family=[_FONT], style="normal", weight="normal", size=size_pt)


class _TextRenderer(RendererSVG):
    """Writes text as text, which can be edited, and is several times as quick as matplotlib's outlines.

    That choice is otherwise made in rcParams, for the whole process.
    """

    _sizes: ClassVar[dict[tuple[str, float], tuple[float, float, float]]] = {}  # all text has one font

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> tuple[float, float, float]:
        if (key := (s, prop.get_size_in_points())) not in self._sizes:
            self._sizes[key] = super().get_text_width_height_descent(s, prop, ismath)
        return self._sizes[key]

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        # Anchored as it is aligned, so that it keeps its place in a viewer that has another font.
        anchor, share = _ANCHORS["center" if angle else mtext.get_horizontalalignment() if mtext else "left"]
        along = share * self.get_text_width_height_descent(s, prop, ismath)[0]
        place = f"translate({x:.2f} {y:.2f}) rotate({-angle:zg})"
        font = f"font-size: {prop.get_size_in_points():g}px; font-family: {_SVG_FONTS}"
        style = f"{font}; fill: {to_hex(gc.get_rgb())}; text-anchor: {anchor}"
        self.writer.element("text", s, x=f"{along:.2f}", transform=place, style=style)


def svg_of(figure: Any) -> bytes:
    """Of a figure that `finish` has seen."""
    stream = io.StringIO()
    ids: dict[str, str] = {}
    figure.dpi = 72
    width, height = figure.get_size_inches()
    image_dpi = _SURFACE_DPI if figure.axes[0].name == "3d" else PIXELS_PER_INCH
    no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    vectors = _TextRenderer(72 * width, 72 * height, stream, image_dpi=image_dpi, metadata=no_metadata)
    figure.draw(MixedModeRenderer(figure, width, height, image_dpi, vectors))
    vectors.finalize()
    svg = _RANDOM_ID.sub(lambda id_: ids.setdefault(id_[0], f"ref{len(ids)}"), stream.getvalue())
    return svg[svg.index("<svg") :].encode()


def stacked_svg(svgs: Sequence[bytes]) -> bytes:
    """Files from `svg_of`, of one size, as one: each under the one before."""
    head = svgs[0].decode().partition(">")[0]
    width, height = map(float, re.findall(r'viewBox="0 0 (\S+) (\S+)"', head)[0])
    total = height * len(svgs)
    parts = [
        re.sub(
            r'height=".*?" viewBox=".*?"', f'height="{total:g}pt" viewBox="0 0 {width:g} {total:g}"', head
        ),
        ">",
    ]
    for index, svg in enumerate(svgs):
        body = svg.decode().partition(">")[2].rpartition("</svg>")[0]
        body = re.sub(r'( id="|href="#|url\(#)', rf"\1plot{index + 1}-", body)
        parts.append(f'<g transform="translate(0 {index * height:g})">{body}</g>')
    return "".join([*parts, "</svg>\n"]).encode()


def stacked_png(figures: Sequence[Any]) -> bytes:
    """Figures of one width as one picture: each under the one before."""
    rows = []
    for figure in figures:
        figure.dpi = _PNG_DPI
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        rows.append(np.asarray(canvas.buffer_rgba()))
    return _png(np.concatenate(rows))


def _png(rgba: NDArray[np.uint8]) -> bytes:
    """Of pixels (rows, columns, 4), with no filter: Pillow tries each, at three times the cost."""
    height, width, _ = rgba.shape
    per_meter = round(_PNG_DPI / 0.0254)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", per_meter, per_meter, 1),
        b"IDAT" + zlib.compress(np.pad(rgba.reshape(height, -1), [(0, 0), (1, 0)]).data, 1),
        b"IEND",
    )
    framed = (
        struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each)) for each in chunks
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
