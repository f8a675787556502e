"""The sides of the copper, and the widths and gaps between them. Lengths are meters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from arrayproof.core.numeric import Floats, Ints
from arrayproof.geometry.board import Board

FACING = -0.95  # the product of the normals of two sides that bound a line or a gap
_ACROSS_A_BEND = -0.5  # likewise, of a mitre and the inner corner
_ON_AN_AXIS = 0.999  # of a normal: drawn edges often lie microns off
_TOUCHING, _SAME_PLACE = 2e-9, 2e-8
_STRAIGHT = 1e-6  # cells
_CHUNK_VALUES = 2_000_000


@dataclass(frozen=True, eq=False)
class Narrows:
    """Widths and gaps. Each is measured along the normal of a side."""

    sizes: Floats  # (K,)
    sides: Ints  # (K,)
    ends: Floats  # (K, 2, 2): from that side to the one that it faces
    parallel: np.ndarray  # (K,): whether the two are


class Outline:
    """All the copper of a board, as straight sides with the copper on their left."""

    def __init__(self, copper: Any) -> None:
        self.copper = shapely.orient_polygons(copper)
        self.pieces = shapely.get_parts(self.copper)
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(self.pieces)]
        self.starts, self.ends = (np.vstack([ring[part] for ring in rings]) for part in np.s_[:-1, 1:])
        along = self.ends - self.starts
        self.lengths = np.linalg.norm(along, axis=1)
        self.normals = along[:, ::-1] * [1, -1] / self.lengths[:, None]  # out of the copper

    @classmethod
    def of(cls, board: Board) -> "Outline":
        return cls(shapely.union_all([polygon.area for polygon in board.copper]))

    def is_mirrored_on(self, board: Board) -> bool:
        """In x, about the board's middle."""
        middle = board.outline[:, 0].mean()
        image = shapely.transform(self.copper, lambda points: points * [-1, 1] + [2 * middle, 0])
        return bool(self.copper.buffer(_SAME_PLACE).contains(image))

    def shrunk(self, lines: tuple[Floats, Floats], cells: float) -> "Outline":
        """By a share of the cell at each place of the mesh with these `lines` along x and y."""
        numbers = [np.arange(len(each), dtype=float) for each in lines]

        def mapped(area: Any, old: Sequence[Floats], new: Sequence[Floats]) -> Any:
            return shapely.transform(
                area,
                lambda points: np.column_stack(
                    [np.interp(*each) for each in zip(points.T, old, new, strict=True)]
                ),
            )

        finest = min(np.diff(each).min() for each in lines)
        in_cells = mapped(self.copper.segmentize(4 * finest), lines, numbers).simplify(_STRAIGHT)
        return Outline(mapped(in_cells.buffer(-cells, join_style="mitre"), numbers, lines))

    def faces_along(self, axis: int) -> np.ndarray:
        """Which sides have their normal along x (0) or y (1)."""
        return np.abs(self.normals[:, axis]) > _ON_AN_AXIS

    def crossings(self, axis: int, at: float) -> tuple[Floats, Ints]:
        """Where the line along `axis`, `at` on the other, enters and leaves the copper; by which sides."""
        start, end = self.starts[:, 1 - axis], self.ends[:, 1 - axis]
        sides = np.flatnonzero((start <= at) != (end <= at))
        share = (at - start[sides]) / (end - start)[sides]
        places = self.starts[sides, axis] + share * (self.ends - self.starts)[sides, axis]
        order = np.argsort(places, kind="stable")
        return places[order], sides[order]

    @cached_property
    def narrows(self) -> Narrows:
        """From three points of each side, into the copper and away from it."""
        found = [
            self._rays(share, sense, limit)
            for share, limit in ((0.1, FACING), (0.5, _ACROSS_A_BEND), (0.9, FACING))
            for sense in (-1, 1)
        ]
        return Narrows(*map(np.concatenate, zip(*found, strict=True)))

    def _rays(self, share: float, sense: int, limit: float) -> tuple[np.ndarray, ...]:
        count, along = len(self.starts), self.ends - self.starts
        origins, rays = self.starts + share * along, sense * self.normals
        sizes, met = np.empty(count), np.empty(count, int)
        for chunk in np.array_split(np.arange(count), 1 + count**2 // _CHUNK_VALUES):
            toward, ray = self.starts - origins[chunk, None], rays[chunk, None]
            with np.errstate(divide="ignore", invalid="ignore"):
                reach, place = (_cross(toward, each) / _cross(ray, along) for each in (along, ray))
            reach[~((reach > _TOUCHING) & (np.abs(place - 0.5) <= 0.5 + 1e-6))] = np.inf
            sizes[chunk], met[chunk] = reach.min(axis=1), reach.argmin(axis=1)
        facing = np.sum(self.normals * self.normals[met], axis=1)
        sides = np.flatnonzero(np.isfinite(sizes) & (facing < limit))
        far = origins[sides] + sizes[sides, None] * rays[sides]
        return sizes[sides], sides, np.stack([origins[sides], far], axis=1), facing[sides] < FACING


def _cross(one: Floats, other: Floats) -> Floats:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
