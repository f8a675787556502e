"""The rectangular patch. Lengths are meters."""

from dataclasses import dataclass

from arrayproof.geometry.board import Point, Polygon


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
