"""Keeping elements apart: in ordered rows, or anywhere on a plane. Lengths are in wavelengths."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Floats, Ints

ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class OrderedGaps:
    """Elements that keep their order along one coordinate, `gap` or more apart."""

    members: Ints
    coordinate: int
    gap: float

    def bounds(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The members' bounds, less the room that their neighbors need. Low above high: they do not fit."""
        packed = self.gap * np.arange(len(self.members))
        low, high = (each[self.members, self.coordinate] - packed for each in (low, high))
        return _rising(low) + packed, _falling(high) + packed

    def spread(self, values: Floats) -> Floats:
        """Nearby values, (..., members), that keep the gaps. Tightened bounds and mirror symmetry survive."""
        packed = self.gap * np.arange(len(self.members))
        return (_rising(values - packed) + _falling(values - packed)) / 2 + packed

    def crowding(self, points: Floats, extra: float = 0.0) -> tuple[Floats, Floats]:
        """How much each gap lacks, and the gradient of the sum of the squares."""
        lack = np.maximum(self.gap + extra - np.diff(points[self.members, self.coordinate]), 0)
        gradient = np.zeros_like(points)
        gradient[self.members[:-1], self.coordinate] = 2 * lack
        gradient[self.members[1:], self.coordinate] -= 2 * lack
        return lack, gradient


@dataclass(frozen=True, eq=False)
class PlanarGaps:
    """Elements on a plane, each with an ellipse or a rectangle of half sides `gaps` that no other enters."""

    gaps: Floats
    rectangular: bool

    def close_pairs(self, points: Floats, extra: float = 0.0) -> Ints:
        from scipy.spatial import KDTree

        tree = KDTree(points / (self.gaps + extra - ROUNDING))
        return tree.query_pairs(1, p=np.inf if self.rectangular else 2, output_type="ndarray")

    def crowding(self, points: Floats, extra: float = 0.0) -> tuple[Floats, Floats]:
        """How much each close pair lacks, and the gradient of the sum of the squares."""
        first, second = self.close_pairs(points, extra).T
        apart = points[second] - points[first]
        apart[~apart.any(axis=1), 0] = ROUNDING
        if self.rectangular:
            lacks = self.gaps + extra - np.abs(apart)
            lack, away = lacks.min(axis=1), np.eye(2)[lacks.argmin(axis=1)] * np.where(apart < 0, -1, 1)
        else:
            distance = np.linalg.norm(apart, axis=1)
            lack, away = self.gaps[0] + extra - distance, apart / distance[:, None]
        gradient = np.zeros_like(points)
        np.add.at(gradient, first, 2 * lack[:, None] * away)
        np.add.at(gradient, second, -2 * lack[:, None] * away)
        return lack, gradient


def _rising(values: Floats) -> Floats:
    return np.maximum.accumulate(values, axis=-1)


def _falling(values: Floats) -> Floats:
    return np.minimum.accumulate(values[..., ::-1], axis=-1)[..., ::-1]
