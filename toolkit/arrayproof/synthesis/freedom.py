"""Which elements may vary, and which vary together: `outer`, `symmetric` and `separable` on a layout."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from arrayproof.core.blocks import blockwise
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Bools, Floats, Ints
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.aperture import line_axis

_SAME = 1e-5  # of the array's size; tables round their positions


@dataclass(frozen=True, eq=False)
class Factor:
    """A value for each element, drawn from fewer unknowns. Under `symmetric`, mirror images share one."""

    unknown: Ints  # (N,): each element's unknown, or -1 where it keeps its given value
    # (N,): +1 or -1. Symmetric phases are odd through the center, so an element takes sign x its unknown
    # phase; 0 marks an element that is its own image, whose phase stays.
    phase_sign: Ints

    @property
    def count(self) -> int:
        return int(self.unknown.max()) + 1


@dataclass(frozen=True, eq=False)
class Freedom:
    """An element's taper is the product of its factors: one, or if separable, its column's and row's."""

    free: Bools  # (N,): the elements that may vary
    orbits: Ints  # (N,): under `symmetric`, mirror images in x and y share a number; from 0, without gaps
    factors: tuple[Factor, ...]

    @classmethod
    def of(cls, positions: Floats, spec: Synthesis) -> "Freedom":
        """Refuses what the layout cannot do."""
        outer = spec.outer
        free = np.ones(len(positions), bool) if outer is None else _depths(positions, outer) < outer
        orbits, signs = np.arange(len(positions)), np.ones(len(positions), int)
        if spec.symmetric:
            orbits = _orbits(positions)
        if spec.separable and line_axis(positions) is None and len(positions) > 1:
            return cls(free, orbits, tuple(_axis_factor(index, spec) for index in grid_indices(positions)))
        groups = orbits
        if spec.symmetric and spec.vary in ("phase", "complex"):
            # A phase ramp in x is odd in x and even in y, so phases keep only the central symmetry.
            opposite = images(positions, (-1, -1))
            assert opposite is not None
            own = np.arange(len(positions))
            groups, signs = np.minimum(own, opposite), np.sign(own - opposite)
        return cls(free, orbits, (Factor(_numbered(groups, free), signs),))


def images(positions: Floats, signs: tuple[int, int], *, swapped: bool = False) -> Ints | None:
    """Each element's image when x and y, from the center, take these signs. None if one has no image."""
    from scipy.spatial import KDTree

    centered = positions - positions.mean(axis=0)
    distances, image = KDTree(centered).query((centered[:, ::-1] if swapped else centered) * signs)
    exact = distances.max() <= _tolerance(positions) and len(set(image)) == len(image)
    return np.asarray(image) if exact else None


def _depths(positions: Floats, deepest: int) -> Ints:
    """How far in from the edge each element lies; 0 is the outermost ring, or each end of a line or an arm.

    Elements in shared rows and columns form rectangular rings, and others rings of equal radius.
    Rings past `deepest` need not be told apart.
    """
    axis = line_axis(positions)
    tolerance = _tolerance(positions)
    if axis is not None:
        return _from_ends(_ranks(positions @ axis, tolerance))
    column, row = (_ranks(values, tolerance) for values in positions.T)
    radius = _ranks(-np.linalg.norm(positions - positions.mean(axis=0), axis=1), tolerance)
    columns, rows = column.max() + 1, row.max() + 1
    is_cross = np.bincount(column).max() + np.bincount(row).max() > len(positions)
    if is_cross or columns * rows <= 2 * len(positions):
        return np.minimum(_from_ends(column), _from_ends(row))
    if np.bincount(radius)[0] >= 3:
        return radius
    return _hull_layers(positions, deepest)


def _hull_layers(positions: Floats, deepest: int) -> Ints:
    """The rings of an irregular layout: its convex hull, then that of the rest, and so on."""
    from scipy.spatial import ConvexHull

    depth, left = np.zeros(len(positions), int), np.arange(len(positions))
    while len(left) > 2 and depth.max() < deepest and line_axis(positions[left]) is None:
        sides = ConvexHull(positions[left]).equations
        left = left[blockwise(partial(_beyond, sides), positions[left], len(sides)) < -_tolerance(positions)]
        depth[left] += 1
    return depth


def _beyond(sides: Floats, points: Floats) -> Floats:
    """How far each point lies outside a hull; negative inside."""
    return (points @ sides[:, :2].T + sides[:, 2]).max(axis=1)


def _orbits(positions: Floats) -> Ints:
    if images(positions, (-1, -1)) is None:
        raise InputError(
            "synthesis.symmetric: the layout is not symmetric about its center. "
            "Remove the key, or give each element a mirror image."
        )
    mirrored = (images(positions, signs) for signs in ((1, 1), (-1, 1), (1, -1), (-1, -1)))
    lowest = np.min([image for image in mirrored if image is not None], axis=0)
    return np.unique(lowest, return_inverse=True)[1]


def grid_indices(positions: Floats) -> tuple[Ints, Ints]:
    """Each element's column and row."""
    column, row = (_ranks(values, _tolerance(positions)) for values in positions.T)
    if (column.max() + 1) * (row.max() + 1) != len(positions):
        raise InputError(
            "synthesis.separable: the elements do not fill a grid of rows and columns along x and y. "
            'Remove the key, or use kind = "grid".'
        )
    return column, row


def _axis_factor(index: Ints, spec: Synthesis) -> Factor:
    depth = _from_ends(index)
    free = depth < (spec.outer or len(index))
    if spec.symmetric:
        return Factor(_numbered(depth, free), np.sign(2 * index - index.max()))
    return Factor(_numbered(index, free), np.ones(len(index), int))


def _numbered(groups: Ints, free: Bools) -> Ints:
    numbers = np.full(len(groups), -1)
    numbers[free] = np.unique(groups[free], return_inverse=True)[1]
    return numbers


def _ranks(values: Floats, tolerance: float) -> Ints:
    """0 for the lowest value; values within `tolerance` share a rank."""
    order = np.argsort(values)
    ranks = np.empty(len(values), int)
    ranks[order] = np.concatenate([[0], np.cumsum(np.diff(values[order]) > tolerance)])
    return ranks


def _from_ends(ranks: Ints) -> Ints:
    return np.minimum(ranks, ranks.max() - ranks)


def _tolerance(positions: Floats) -> float:
    return _SAME * float(np.ptp(positions, axis=0).max())
