"""The page's main figures as SVG and PNG files, each with its caption."""

import textwrap
from collections.abc import Iterable, Sequence
from importlib.metadata import distribution
from xml.etree.ElementTree import Element, SubElement, fromstring, register_namespace, tostring

from resvg_py import svg_to_bytes

from arrayproof.report.blocks import FIGURE_FILES, Gallery, Picture, Section
from arrayproof.report.figures.colors import INK
from arrayproof.report.figures.plot import FONT, LETTER_WIDTH, SVG_NAMESPACE

_ZOOM = 1.5
_LINE, _MARGIN = 16, 12  # pixels
_FONT_FILE = "matplotlib/mpl-data/fonts/ttf/DejaVuSans.ttf"


def figure_files(sections: Iterable[Section]) -> dict[str, bytes]:
    galleries = [block for section in sections for block in section.blocks if isinstance(block, Gallery)]
    sheets: dict[str, list[Picture]] = {}
    for picture in (picture for gallery in galleries for picture in gallery.pictures if picture.saved_as):
        sheets.setdefault(picture.saved_as, []).append(picture)
    files = {}
    for name, pictures in sheets.items():
        svg_name, png_name = FIGURE_FILES[name]
        files[svg_name] = _sheet(pictures)
        files[png_name] = _png(files[svg_name])
    return files


def _sheet(pictures: Sequence[Picture]) -> bytes:
    """One picture under the other."""
    register_namespace("", SVG_NAMESPACE)
    plots = [fromstring(picture.svg) for picture in pictures]
    width, height = max(float(plot.attrib["width"]) for plot in plots), 0.0
    root = Element(f"{{{SVG_NAMESPACE}}}svg", FONT)
    SubElement(root, "rect", width="100%", height="100%", fill="white")
    for plot, picture in zip(plots, pictures, strict=True):
        SubElement(root, "g", transform=f"translate(0 {height:g})").extend(plot)
        height += float(plot.attrib["height"])
        for line in textwrap.wrap(picture.caption, int((width - 2 * _MARGIN) / LETTER_WIDTH)):
            height += _LINE
            SubElement(root, "text", x=f"{_MARGIN}", y=f"{height:g}", fill=INK).text = line
        height += _MARGIN
    root.attrib |= {"width": f"{width:g}", "height": f"{height:g}", "viewBox": f"0 0 {width:g} {height:g}"}
    return tostring(root, encoding="utf-8")


def _png(svg: bytes) -> bytes:
    # With a font of its own: a container may have none, and resvg then drops the text without a word.
    font = str(distribution("matplotlib").locate_file(_FONT_FILE))
    return svg_to_bytes(
        svg.decode(),
        zoom=_ZOOM,
        skip_system_fonts=True,
        font_files=[font],
        sans_serif_family="DejaVu Sans",
        image_rendering="optimize_speed",
    )
