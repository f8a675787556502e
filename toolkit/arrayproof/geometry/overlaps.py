"""Which patches of a board overlap."""

from itertools import product

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Ints, neighbor_distances
from arrayproof.geometry.board import Board

_TOUCHING = 1e-6  # a gap of this share of the patch is none
_PAIRS_NAMED = 5


def _meeting_pairs(board: Board) -> Ints:
    """(K, 2): each element whose patch meets another, with the nearest such of each size."""
    from scipy.spatial import KDTree

    centers = board.centers
    sizes, kind = np.unique(board.sizes, axis=0, return_inverse=True)
    pairs = []
    for one, other in product(range(len(sizes)), repeat=2):
        # In units of their mean sides, two patches meet when no coordinate differs by more than 1.
        # Asking for nearest neighbors alone keeps the work linear even when every pair overlaps.
        scaled = centers / sizes[[one, other]].mean(axis=0)
        own, others = np.flatnonzero(kind == one), np.flatnonzero(kind == other)
        distances, nearest = KDTree(scaled[others]).query(
            scaled[own], k=2, p=np.inf, distance_upper_bound=1 + _TOUCHING
        )
        rows, columns = np.nonzero(np.isfinite(distances))
        pairs.append(np.column_stack([own[rows], others[nearest[rows, columns]]]))
    ordered = np.sort(np.vstack(pairs), axis=1)
    return np.unique(ordered[ordered[:, 0] != ordered[:, 1]], axis=0)


def _lines_that_touch(board: Board) -> str | None:
    """With a port for each element, one's line may reach another's patch."""
    if board.has_network or all(port.copper.as_rectangle() for port in board.ports):
        return None
    import shapely

    areas = [port.copper.area for port in board.ports]
    pairs = shapely.STRtree(areas).query(areas, "dwithin", board.substrate.thickness / 10).T
    if not len(pairs := pairs[pairs[:, 0] < pairs[:, 1]]):
        return None
    first, second = (board.ports[each].number for each in pairs[0])
    return (
        f"The copper of elements {first} and {second} touches, with the line of one. Space the rows further "
        'apart, or set element.feed = "probe".'
    )


def describe_overlaps(board: Board) -> str | None:
    """A message that names the elements whose copper overlaps or touches, or None."""
    return _patches_that_touch(board) or _lines_that_touch(board)


def _patches_that_touch(board: Board) -> str | None:
    if neighbor_distances(board.centers / board.sizes.max(axis=0), np.inf).min() > 1 + _TOUCHING:
        return None
    pairs = _meeting_pairs(board)
    if not len(pairs):
        return None
    numbers = board.elements[pairs[:_PAIRS_NAMED]] + 1
    named = ", ".join(f"{first} and {second}" for first, second in numbers)
    crowded = len(np.unique(pairs))
    more = f" ({crowded:,} patches in all)" if crowded > len(np.unique(numbers)) else ""
    dx, dy = np.ptp(board.centers[pairs[0]], axis=0) * 1e3
    width, length = board.sizes[pairs[0]].mean(axis=0) * 1e3
    return (
        f"The patches of elements {named} overlap or touch{more}. They need over {width:.4g} mm "
        f"along x or {length:.4g} mm along y, but elements {numbers[0, 0]} and {numbers[0, 1]} are "
        f"{dx:.4g} mm apart in x and {dy:.4g} mm in y. Space them further apart, or use a smaller patch "
        "(a narrower width, or a higher permittivity)."
    )


def refuse_overlaps(board: Board) -> None:
    if overlaps := describe_overlaps(board):
        raise InputError(overlaps)
