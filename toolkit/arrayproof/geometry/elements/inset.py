"""The rectangular patch that a printed line feeds through a notch in its lower edge. Lengths are meters."""

import math
from dataclasses import dataclass, replace
from typing import Any

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import PORT_IMPEDANCE
from arrayproof.core.wording import length as in_mm
from arrayproof.geometry.board import Point, Substrate
from arrayproof.geometry.elements.patch import five_digits
from arrayproof.geometry.elements.sizing import edge_resonator, resonant_length, usual_width
from arrayproof.geometry.lines import lines_on
from arrayproof.geometry.stock import setting

_WIDEST_NOTCH = 0.5  # of the patch's width
_USUAL_NOTCH = 0.35


@dataclass(frozen=True)
class InsetPatch:
    """It resonates along y. The line ends `inset_depth` inside it, with `inset_gap` to either side."""

    length: float
    width: float
    inset_depth: float
    inset_gap: float
    line_width: float

    @property
    def feed_offset(self) -> float:
        """From the center to where the line joins, along y."""
        return self.inset_depth - self.length / 2

    @property
    def probe_radius(self) -> float:
        """Of the probe that the line stands for in the formulas."""
        return self.line_width / 4

    def shape(self, center: Point) -> Any:
        """As a `shapely.Polygon`, with the line as far as the lower edge."""
        from shapely import box, union_all

        (x, y), inner, outer = center, self.line_width / 2, self.line_width / 2 + self.inset_gap
        low, joint, high = y - self.length / 2, y + self.feed_offset, y + self.length / 2
        slots = [box(x + side * inner, low - self.length, x + side * outer, joint) for side in (-1, 1)]
        return box(x - self.width / 2, low, x + self.width / 2, high).difference(union_all(slots))

    def tuned(self, length: float, offset: float) -> "InsetPatch":
        """With the two sizes that `tune` may vary, to design.toml's five digits."""
        return replace(self, length=five_digits(length), inset_depth=five_digits(max(length / 2 - offset, 0)))


def size_inset(
    frequency: float,
    substrate: Substrate,
    min_gap: float = 0.0,
    *,
    length: float | None = None,
    width: float | None = None,
    inset_depth: float | None = None,
    inset_gap: float | None = None,
    line_width: float | None = None,
) -> InsetPatch:
    """The patch that is matched to 50 ohm. Sizes that are given are kept, and the others fitted to them."""
    width = width or usual_width(frequency, substrate)
    line_width = line_width or lines_on(substrate, frequency).usual_width
    # A narrower gap couples the line to the patch, and takes a finer mesh.
    room = (_USUAL_NOTCH * width - line_width) / 2
    gap = inset_gap or five_digits(max(min(substrate.thickness, room), substrate.thickness / 4, min_gap))
    if line_width + 2 * gap > _WIDEST_NOTCH * width:
        thinner = setting(
            "board.thickness", substrate.thickness * _USUAL_NOTCH * width / (line_width + 2 * gap), 2
        )
        narrower = "`feed.min_gap`" if gap == min_gap else "`inset_gap`"
        raise InputError(
            f"element.feed: the {in_mm(line_width)} line and its two gaps of {in_mm(gap)} take over half of "
            f"the {in_mm(width)} patch. Narrow `line_width` or {narrower}, or use a thinner board: "
            f"{thinner}."
        )
    plain = resonant_length(frequency, substrate, width) if length is None or inset_depth is None else length
    if inset_depth is None:
        _, _, resistance, effective_length = edge_resonator(substrate, length or plain, width)
        offset = effective_length / math.pi * math.asin(math.sqrt(min(PORT_IMPEDANCE / resistance, 1)))
        inset_depth = five_digits(max((length or plain) / 2 - offset, 0))
    # The notch takes away more electric than magnetic energy, which raises the resonance (Slater, 1950).
    raised = (line_width + 2 * gap) / width * math.sin(2 * math.pi * inset_depth / plain) / (2 * math.pi)
    length = length or five_digits(plain * (1 + raised))
    if inset_depth >= length / 2:
        raise InputError(
            f"element.inset_depth: {in_mm(inset_depth)} reaches the middle of the {in_mm(length)} patch, "
            f"where a line excites nothing. Give less than {in_mm(length / 2)}, or leave the key out."
        )
    return InsetPatch(length, width, inset_depth, gap, line_width)
