"""A pair of axes, drawn straight into SVG: matplotlib's import alone outlasts this whole page."""

import io
from base64 import b64encode
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from arrayproof.core.numeric import Floats
from arrayproof.report.figures.colors import GRAY, GRID, INK, Pen, Scale

HALF_WIDTH = 490  # pixels: two such plots fill a row of the page
FULL_WIDTH = 1000
SVG_NAMESPACE = "http://www.w3.org/2000/svg"
FONT = {"font-family": "system-ui, Helvetica, Arial, sans-serif", "font-size": "12"}
_LEFT, _BOTTOM, _TOP, _RIGHT, _COLOR_BAR = 62, 46, 30, 16, 66
LETTER_WIDTH = 6.8  # a generous mean width
_TICK_SPACING = 55


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    step: float | None = None  # between ticks; by default a round number that suits the length

    def ticks(self, pixels: float) -> Floats:
        least = (self.high - self.low) * min(_TICK_SPACING / pixels, 1 / 3)
        rounds = 10 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10])
        step = self.step or rounds[np.argmin(np.abs(np.log(rounds / least)))]
        return step * np.arange(np.ceil(self.low / step - 1e-9), np.floor(self.high / step + 1e-9) + 1)


def area_width(width: float, *, color_bar: bool) -> float:
    """What the margins leave of a plot that is `width` wide."""
    return width - _LEFT - _RIGHT - _COLOR_BAR * color_bar


class Plot:
    """`width` pixels wide, around an area `height` high. Points are (..., 2), in the axes' units.

    What is drawn is clipped to the area. A `scale` gets a color bar; a plot with none gets a grid.
    """

    def __init__(
        self, width: float, height: float, x: Axis, y: Axis, scale: Scale | None = None, *, axes: bool = True
    ) -> None:
        inner, total = area_width(width, color_bar=scale is not None), height + _TOP + _BOTTOM
        self._size = np.array([inner, height])
        self._corner = np.array([x.low, y.high])
        self._gain = self._size / [x.high - x.low, y.low - y.high]
        self._root = Element("svg", FONT, xmlns=SVG_NAMESPACE, width=f"{width}", height=f"{total:g}")
        self._root.set("viewBox", f"0 0 {width} {total:g}")
        _add(self._root, "rect", width=width, height=total, fill="white")
        self._frame = _add(self._root, "g", transform=f"translate({_LEFT} {_TOP})")
        self._area = _add(self._frame, "svg", width=inner, height=height)
        self._area.set("data-range", f"{x.low:g} {x.high:g}")
        if axes:
            self._add_axes(x, y, grid=scale is None)
        if scale is not None:
            self._add_color_bar(scale)

    def line(self, x: ArrayLike, y: ArrayLike, pen: Pen, fill: str = "none") -> None:
        points = self._pixels(np.stack(np.broadcast_arrays(x, y), axis=-1))
        _stroke(self._area, points.tolist(), pen, fill)

    def curve(self, name: str, x: Floats, y: Floats, pen: Pen) -> None:
        """A line with its values, for the page's script to read off."""
        points = self._pixels(np.stack([x, y], axis=-1))
        # A rasterizer pays for all that it clips away, and a null can be hundreds of decibels deep.
        points[:, 1] = np.minimum(points[:, 1], 1.05 * self._size[1])
        line = _stroke(self._area, points.tolist(), pen, digits=2)
        line.set("data-name", name)
        line.set("data-values", " ".join(f"{at:g},{value:.2f}" for at, value in zip(x, y, strict=True)))

    def box(self, low: ArrayLike, high: ArrayLike, pen: Pen, fill: str) -> None:
        (left, bottom), (right, top) = np.asarray([low, high])
        self.line([left, right, right, left, left], [bottom, bottom, top, top, bottom], pen, fill)

    def dot(self, point: ArrayLike, radius: float, fill: str) -> None:
        x, y = self._pixels(point)
        _add(self._area, "circle", cx=x, cy=y, r=radius, fill=fill, stroke=INK, stroke_width=0.5)

    def label(self, point: ArrayLike, text: str, color: str) -> None:
        x, y = self._pixels(point)
        _text(self._area, x, y, text, fill=color, font_size=10)

    def disk(self, colors: ArrayLike) -> None:
        """Fill the largest circle of a square area with RGB samples; the first row is the lowest."""
        samples, side = np.asarray(colors)[::-1], self._size[0]
        _add(_add(self._area, "clipPath", id="disk"), "circle", cx=side / 2, cy=side / 2, r=side / 2)
        half = side / (len(samples) - 1) / 2  # the outer samples lie on the area's edge
        place = {"x": -half, "y": -half, "width": side + 2 * half, "height": side + 2 * half}
        _add(self._area, "image", href=_png_link(samples), clip_path="url(#disk)", **place)

    def cells(self, colors: ArrayLike) -> None:
        """Tile a square area with RGB or RGBA cells; the first row is the lowest."""
        samples, side = np.asarray(colors)[::-1], self._size[0]
        # Enlarged here, since a viewer would blur the cells.
        times = int(np.ceil(2 * side / len(samples)))
        enlarged = samples.repeat(times, axis=0).repeat(times, axis=1)
        _add(self._area, "image", href=_png_link(enlarged), width=side, height=side)

    def title(self, text: str) -> None:
        _text(self._frame, self._size[0] / 2, -14, text, font_weight="bold", font_size=13)

    def legend(self, pens: Mapping[str, Pen]) -> None:
        """In one row above the area, where it hides nothing."""
        length = sum(40 + LETTER_WIDTH * len(name) for name in pens)
        x = float(np.clip(self._size[0] + _RIGHT - length, -_LEFT, 0))
        for name, pen in pens.items():
            _stroke(self._frame, [(x, -14), (x + 22, -14)], pen)
            _text(self._frame, x + 27, -14, name, text_anchor="start")
            x += 40 + LETTER_WIDTH * len(name)

    def svg(self) -> bytes:
        return tostring(self._root, encoding="utf-8")

    def _pixels(self, points: ArrayLike) -> Floats:
        return (np.asarray(points, dtype=float) - self._corner) * self._gain

    def _add_axes(self, x: Axis, y: Axis, *, grid: bool) -> None:
        width, height = self._size
        # Grouped, since the page's script draws them anew on a zoom.
        ticks, lines = (
            SubElement(self._frame, "g", {"class": "x-ticks"}),
            SubElement(self._area, "g", {"class": "x-grid"}),
        )
        for tick in x.ticks(width):
            at = self._pixels((tick, 0))[0]
            _stroke(ticks, [(at, height), (at, height + 4)], Pen(GRAY))
            _text(ticks, at, height + 14, _tick(tick))
            if grid:
                _stroke(lines, [(at, 0), (at, height)], Pen(GRID))
        for tick in y.ticks(height):
            at = self._pixels((0, tick))[1]
            _stroke(self._frame, [(-4, at), (0, at)], Pen(GRAY))
            _text(self._frame, -7, at, _tick(tick), text_anchor="end")
            if grid:
                _stroke(self._area, [(0, at), (width, at)], Pen(GRID))
        _add(self._frame, "rect", width=width, height=height, fill="none", stroke=GRAY)
        _text(self._frame, width / 2, height + 34, x.label)
        _text(self._frame, -height / 2, -50, y.label, transform="rotate(-90)")

    def _add_color_bar(self, scale: Scale) -> None:
        left, height = self._size[0] + 12, self._size[1]
        ramp = _add(self._frame, "linearGradient", id="ramp", x1=0, y1=1, x2=0, y2=0)
        colors = scale.ramp.split()
        for index, color in enumerate(colors):
            _add(ramp, "stop", offset=index / (len(colors) - 1), stop_color=color)
        _add(self._frame, "rect", x=left, width=12, height=height, fill="url(#ramp)", stroke=GRAY)
        for tick in scale.ticks:
            at = height * (scale.high - tick) / (scale.high - scale.low)
            _text(self._frame, left + 16, at, _tick(tick), text_anchor="start")
        _text(self._frame, -height / 2, left + 60, scale.label, transform="rotate(-90)")


def _png_link(samples: np.ndarray) -> str:
    stream = io.BytesIO()
    Image.fromarray(samples).save(stream, "PNG", compress_level=3)
    return f"data:image/png;base64,{b64encode(stream.getvalue()).decode()}"


def _add(parent: Element, tag: str, **attributes: str | float) -> Element:
    shown = {name: value if isinstance(value, str) else f"{value:.5g}" for name, value in attributes.items()}
    return SubElement(parent, tag, {name.replace("_", "-"): value for name, value in shown.items()})


def _stroke(
    parent: Element, points: Iterable[Iterable[float]], pen: Pen, fill: str = "none", digits: int = 1
) -> Element:
    path = " ".join(f"{x:.{digits}f},{y:.{digits}f}" for x, y in points)
    style = {"stroke": pen.color, "stroke_dasharray": pen.dashes, "stroke_linejoin": "round"}
    return _add(parent, "polyline", points=path, fill=fill, stroke_width=pen.width, **style)


def _text(parent: Element, x: float, y: float, text: str, **style: str | float) -> None:
    centered: dict[str, str | float] = {"fill": INK, "text_anchor": "middle", "dy": ".35em"}
    _add(parent, "text", x=x, y=y, **centered | style).text = text


def _tick(value: float) -> str:
    return f"{value:z.6g}".replace("-", "−")
