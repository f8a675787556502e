"""Figures of a fixed layout, and their SVG and PNG files, with the same bytes each time.

Nothing here touches pyplot or changes rcParams, so it is safe in a thread and in a user's session.
"""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from arrayproof.plots.axes import Projection
from arrayproof.plots.style import GRAY, INK, WHITE

Margins = tuple[float, float, float, float]  # left, bottom, right and top, in CSS pixels

PIXELS_PER_INCH = 96
_PNG_DPI, _SVG_IMAGE_DPI = 200, 144
_FONT, _FONT_PT = "DejaVu Sans", 9.5  # matplotlib brings it along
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
        below, beside = 26 if is_polar else 20, 30 if is_bar else -33
        for axis, place, points in (
            (ax.xaxis, (0.5, 0), (0, -below)),
            (ax.yaxis, (is_bar, 0.5), (beside, 0)),
        ):
            shift = ScaledTranslation(points[0] / 72, points[1] / 72, figure.dpi_scale_trans)
            axis.set_label_coords(*place, transform=ax.transAxes + shift)
            axis.label.set_color(INK)
    for text in figure.findobj(Text):
        text.set_fontfamily(_FONT)
        text.set_fontsize(min(text.get_fontsize(), _FONT_PT))
        text.set_usetex(False)


def svg_of(figure: Any) -> bytes:
    """Text is drawn as outlines, so that it looks the same on any system."""
    stream = io.StringIO()
    ids: dict[str, str] = {}
    figure.dpi = _SVG_IMAGE_DPI
    FigureCanvasSVG(figure).print_svg(stream, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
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
    stream = io.BytesIO()
    options: dict[str, Any] = {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 1}}
    imsave(stream, np.concatenate(rows), format="png", origin="upper", dpi=_PNG_DPI, **options)
    return stream.getvalue()
