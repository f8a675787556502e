"""Mesh lines along x or y that suit the copper: fine at its edges, finer across what is narrow."""

from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.openems.mesh.edge import edge_reach
from arrayproof.openems.mesh.lines import EDGE_REACH, Grading, MeshAxis, air_cells, rounded
from arrayproof.openems.mesh.printed.outline import Outline

_MOST_REFINEMENT = 10  # of the edge cell. What is narrower still is lost, and the check of the copper says so
_MOST_SQUEEZE = 1.2  # by which a line on an edge may shrink the cells beside it, and so the time step
_SLACK = 0.03  # of a cell, by which a stretch may exceed its cells
_SAME_EDGE = 0.05  # of the edge cell
_SAMPLES_PER_CELL = 4


@dataclass(frozen=True)
class CellSizes:
    """Meters."""

    at_edge: float
    per_feature: float  # cells across a line or a gap
    grading: Grading


class _Ruler:
    """Position along the axis in units of the cell that is wanted there."""

    def __init__(self, outline: Outline, axis: int, ends: Floats, sizes: CellSizes) -> None:
        spans = np.sort([outline.starts[:, axis], outline.ends[:, axis]], axis=0).T
        spans = spans[~outline.faces_along(1 - axis)]
        narrows, across = outline.narrows, outline.narrows.sides
        # A slanted strip holds together only if it is as wide as a cell's extent along its normal.
        cells = narrows.sizes / np.abs(outline.normals[across]).sum(axis=1) / sizes.per_feature
        reach = np.column_stack(
            [narrows.ends[..., axis], outline.starts[across, axis], outline.ends[across, axis]]
        )
        matters = (cells < sizes.at_edge) & ~outline.faces_along(1 - axis)[across]
        lows = np.append(spans[:, 0], reach.min(axis=1)[matters])
        highs = np.append(spans[:, 1], reach.max(axis=1)[matters])
        wanted = np.append(np.full(len(spans), sizes.at_edge), cells[matters])
        wanted = wanted.clip(min=sizes.at_edge / _MOST_REFINEMENT)

        self._places = np.linspace(
            ends[0], ends[1], 1 + ceil(np.ptp(ends) / wanted.min() * _SAMPLES_PER_CELL)
        )
        self._cells = np.full(len(self._places), sizes.grading.largest_on_board)
        for low, high, cell in np.unique(np.round([lows, highs, wanted], 8).T, axis=0):
            # The cell that straddles an edge is still a fine one.
            away = np.maximum(low - self._places, self._places - high) - cell / 2
            self._cells = np.minimum(self._cells, cell + np.log(sizes.grading.growth) * away.clip(min=0))
        per_meter = (1 / self._cells[1:] + 1 / self._cells[:-1]) / 2
        self._counts = np.append(0, np.cumsum(per_meter * np.diff(self._places)))

    def cell(self, place: float) -> float:
        return float(np.interp(place, self._places, self._cells))

    def between(self, low: float, high: float) -> float:
        return float(np.diff(np.interp([low, high], self._places, self._counts))[0])

    def divides_well(self, low: float, high: float) -> bool:
        count = self.between(low, high)
        return max(1, ceil(count - _SLACK)) <= _MOST_SQUEEZE * count

    def lines(self, low: float, high: float) -> Floats:
        """From `low`, without `high`."""
        first, last = np.interp([low, high], self._places, self._counts)
        counts = np.linspace(first, last, max(1, ceil(last - first - _SLACK)), endpoint=False)
        return np.interp(counts, self._counts, self._places)


def _edge_lines(outline: Outline, axis: int, ruler: _Ruler, same: float) -> list[float]:
    """Where a line would need no correction, for each straight edge; the longest edges first."""
    lengths: dict[float, float] = {}
    for side in np.flatnonzero(outline.faces_along(axis)):
        edge = (outline.starts[side, axis] + outline.ends[side, axis]) / 2
        line = float(edge - outline.normals[side, axis] * EDGE_REACH * ruler.cell(edge))
        line = next((each for each in lengths if abs(each - line) < same), line)
        lengths[line] = lengths.get(line, 0) + outline.lengths[side]
    return sorted(lengths, key=lambda line: (-round(lengths[line], 6), line))


def _ground_line(edge: float, inward: int, ruler: _Ruler, z: MeshAxis, grading: Grading) -> float:
    """Where the ground must end to act at its true size."""
    cell = round(ruler.cell(edge), 7)
    below, above = tuple(z.cells[: z.board[0]][::-1]), tuple(z.cells[z.board[0] :])
    return edge + inward * edge_reach((cell,), tuple(air_cells(cell, grading)), below, above)


def _with_lines(fixed: list[float], wanted: Iterable[float], ruler: _Ruler) -> None:
    for line in wanted:
        at = bisect(fixed, line)
        if (
            0 < at < len(fixed)
            and ruler.divides_well(fixed[at - 1], line)
            and ruler.divides_well(line, fixed[at])
        ):
            fixed.insert(at, line)


def printed_axis(
    outline: Outline, axis: int, ends: Floats, feeds: Floats, sizes: CellSizes, z: MeshAxis, *, mirrored: bool
) -> MeshAxis:
    """For a board between `ends` with ports at `feeds`. `mirrored` lines have one in the middle."""
    ruler, middle, grading = _Ruler(outline, axis, ends, sizes), float(np.mean(ends)), sizes.grading
    first = middle if mirrored else _ground_line(ends[0], 1, ruler, z, grading)
    fixed = [first, _ground_line(ends[1], -1, ruler, z, grading)]
    for feed in (middle + np.abs(feeds - middle) if mirrored else feeds).tolist():
        if fixed[0] < feed < fixed[-1] and min(abs(ruler.between(feed, each)) for each in fixed) > 0.6:
            fixed.insert(bisect(fixed, feed), feed)
    _with_lines(fixed, _edge_lines(outline, axis, ruler, _SAME_EDGE * sizes.at_edge), ruler)
    on_board = np.concatenate([*(ruler.lines(*pair) for pair in pairwise(fixed)), fixed[-1:]])
    if mirrored:
        on_board = np.append(2 * middle - on_board[:0:-1], on_board)
    before, after = (air_cells(cell, grading) for cell in np.diff(on_board)[[0, -1]])
    lines = np.concatenate([on_board[0] - np.cumsum(before)[::-1], on_board, on_board[-1] + np.cumsum(after)])
    low, high = len(before), len(before) + len(on_board) - 1
    nearest = low + np.abs(on_board[:, None] - feeds).argmin(axis=0)
    return MeshAxis(rounded(lines), nearest, (low, high), (low - 3, high + 3))
