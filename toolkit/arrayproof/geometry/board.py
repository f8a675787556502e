"""The solver-neutral board that the solver and every exporter draw from. Lengths are meters."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Floats, Ints


@dataclass(frozen=True)
class Substrate:
    permittivity: float
    loss_tangent: float
    thickness: float


@dataclass(frozen=True)
class Patch:
    """A probe-fed rectangle. It resonates along y; the probe is `feed_offset` from its center, along y."""

    length: float
    width: float
    feed_offset: float
    probe_radius: float


@dataclass(frozen=True)
class Placement:
    """A patch centered at (x, y). `element` is its row in the array, from 0."""

    element: int
    x: float
    y: float
    patch: Patch


@dataclass(frozen=True)
class Board:
    """Patches at z = thickness on one substrate, with ground under all of it at z = 0.

    Port n feeds `placements[n]`.
    """

    substrate: Substrate
    placements: tuple[Placement, ...]
    margin: float
    conductivity: float | None = None  # of patches and ground, S/m; None is lossless

    @property
    def elements(self) -> Ints:
        """The array row behind each port."""
        return np.array([placement.element for placement in self.placements])

    @property
    def centers(self) -> Floats:
        """Patch centers, (ports, 2)."""
        return np.array([(placement.x, placement.y) for placement in self.placements])

    @property
    def sizes(self) -> Floats:
        """Patch extents along x and y, (ports, 2)."""
        return np.array([(placement.patch.width, placement.patch.length) for placement in self.placements])

    @property
    def outline(self) -> Floats:
        """The board's lower and upper corner, (2, 2)."""
        low = (self.centers - self.sizes / 2).min(axis=0) - self.margin
        high = (self.centers + self.sizes / 2).max(axis=0) + self.margin
        return np.array([low, high])
