"""What an array's outline says about its pattern: whether the beam is a fan, and how fine the lobes are."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Floats, wavenumber
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.sky import SMALLEST_RADIUS


def line_axis(positions: Floats) -> Floats | None:
    """The unit vector (2,) along which all `positions` (N, 2) lie; None for a plane or a single element."""
    centered = positions - positions.mean(axis=0)
    _, axes = np.linalg.eigh(centered.T @ centered)
    width, length = np.ptp(centered @ axes, axis=0)
    if width >= 1e-3 * length:
        return None
    axis = axes[:, 1]
    return axis * np.sign(axis[np.argmax(np.abs(axis))])


@dataclass(frozen=True, eq=False)
class Aperture:
    """An array's electrical size and shape."""

    axis: Floats | None  # (2,), of a line; None for a plane
    radius: float  # of the sources, times the wavenumber
    radii: Floats  # (2,): likewise, their half extents along x and y

    @classmethod
    def of(cls, pattern: Pattern, positions: Floats, frequency: float) -> "Aperture":
        centered = wavenumber(frequency) * (positions - (positions.min(axis=0) + positions.max(axis=0)) / 2)
        half, reach = centered.max(axis=0), np.linalg.norm(centered, axis=1).max()
        radius = max(pattern.electrical_radius, reach)
        # The sources pass the element centers by an even rim, or as far as a rectangular board's corner.
        radii = np.maximum(half + radius - reach, np.sqrt(np.maximum(radius**2 - half[::-1] ** 2, 0)))
        return cls(line_axis(positions), max(radius, SMALLEST_RADIUS), np.maximum(radii, SMALLEST_RADIUS))

    @property
    def lobe(self) -> float:
        """The width of a usual sidelobe, in radians or in u: sampling steps are fractions of it."""
        return float(np.pi / self.radius)

    @property
    def lobes(self) -> Floats:
        """The same along u and along v."""
        return np.pi / self.radii

    def projected(self, offsets: Floats) -> Floats:
        """Offsets in u-v, (..., 2), without the part across a line, on which its factor does not depend."""
        return offsets if self.axis is None else (offsets @ self.axis)[..., None] * self.axis
