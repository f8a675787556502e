"""The rectangular patch. Lengths are meters."""

from dataclasses import dataclass, replace
from typing import Protocol

from arrayproof.geometry.board import Point, Polygon


def five_digits(size: float) -> float:
    """As design.toml holds it."""
    return float(f"{size:.5g}")


class FedPatch(Protocol):
    """What the formulas need of a patch, however it is fed."""

    @property
    def length(self) -> float: ...
    @property
    def width(self) -> float: ...
    @property
    def feed_offset(self) -> float: ...
    @property
    def probe_radius(self) -> float: ...


@dataclass(frozen=True)
class Patch:
    """A probe-fed rectangle. It resonates along y; the probe is `feed_offset` from its center, along y."""

    length: float
    width: float
    feed_offset: float
    probe_radius: float

    def copper(self, center: Point) -> Polygon:
        x, y = self.width / 2, self.length / 2
        return Polygon(((-x, -y), (x, -y), (x, y), (-x, y)), center)

    def tuned(self, length: float, offset: float) -> "Patch":
        """With the two sizes that `tune` may vary, to design.toml's five digits. The feed keeps its side."""
        side = 1 if self.feed_offset > 0 else -1
        return replace(self, length=five_digits(length), feed_offset=side * five_digits(offset))
