"""Mesh lines along one axis, such that every patch sees the same cells."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from arrayproof.core.numeric import Floats, Ints
from arrayproof.openems.mesh.absorber import Absorber
from arrayproof.openems.mesh.edge import edge_reach

_SMALLEST = 0.6  # of the patch cell: a smaller cell would shorten the time step
EDGE_REACH = 0.3  # a meshed metal edge acts as if it stood about this much of a cell farther out
_SMALLEST_IN_MARGIN = 0.25  # likewise; a narrow margin is worth a somewhat shorter step


@dataclass(frozen=True)
class Grading:
    """How cells grow away from the copper."""

    largest_on_board: float  # cell, in meters
    growth: float  # largest ratio of neighboring cells
    wavelength: float
    absorber: Absorber


@dataclass(frozen=True, eq=False)
class MeshAxis:
    """The mesh lines along x, y or z."""

    lines: Floats  # meters
    feeds: Ints  # the line of each port
    board: tuple[int, int]  # first and last line of the board
    box: tuple[int, int]  # the lines on which the far-field surface lies

    @property
    def cells(self) -> Floats:
        return np.diff(self.lines)

    @property
    def dual_cells(self) -> Floats:
        """The length that belongs to each line."""
        return np.gradient(self.lines)

    @property
    def midpoints(self) -> Floats:
        return (self.lines[1:] + self.lines[:-1]) / 2

    def around(self, first: int, last: int) -> Floats:
        """The ends of a material that fills these lines and no other: openEMS samples at quarter cells."""
        return self.lines[[first, last]] + 0.3 * self.cells[[first - 1, last]] * [-1, 1]


def air_cells(first: float, grading: Grading) -> list[float]:
    """From the board outward, absorber included."""
    absorber, wavelength = grading.absorber, grading.wavelength
    cells = absorber.air_cells(first / wavelength) + [layer[0] for layer in absorber.layers]
    return [cell * wavelength for cell in cells]


def _fill(length: float, cell: float, grading: Grading, *, both_ends: bool) -> list[float]:
    """Cells that span `length`, starting (and ending, if `both_ends`) with one patch cell."""
    guards = 2 if both_ends else 1
    inner = length - guards * cell
    if inner < _SMALLEST * cell:
        count = max(1, ceil(length / cell + 1 - 2 * _SMALLEST))
        return [length / count] * count
    largest = max(cell, grading.largest_on_board)
    count = max(1, int(inner / largest))
    while True:
        steps = np.minimum(np.arange(1, count + 1), np.arange(count, 0, -1)).clip(max=60)
        sizes = np.minimum(cell * grading.growth**steps, largest)
        if sizes.sum() >= inner:
            return [cell, *(sizes * inner / sizes.sum()), *[cell] * (guards - 1)]
        count += 1


def _snap(feeds: Floats, cell: float) -> Floats:
    """Move the feeds onto the lattice that moves the worst of them least."""
    phases = np.sort((feeds - feeds[0]) % cell)
    gaps = np.diff(phases, append=phases[0] + cell)
    widest = int(np.argmax(gaps))
    origin = feeds[0] + phases[widest] + gaps[widest] / 2 + cell / 2
    return origin + np.round((feeds - origin) / cell) * cell


def _share_lattices(feeds: Floats, below: Ints, above: Ints, cell: float) -> tuple[Floats, Floats]:
    """Patches that overlap along the axis share a lattice. Gives the feeds, and each lattice's span."""
    order = np.argsort(feeds - below * cell, kind="stable")
    joined = np.zeros(len(feeds) - 1, bool)
    placed = feeds
    while True:
        low, high = (placed - below * cell)[order], (placed + above * cell)[order]
        room = np.minimum.accumulate(low[::-1])[::-1][1:] - np.maximum.accumulate(high)[:-1]
        crowded = (room < _SMALLEST * cell) & ~joined
        if placed is not feeds and not crowded.any():
            break
        joined |= crowded
        placed = np.empty_like(feeds)
        for group in np.split(order, np.flatnonzero(~joined) + 1):
            placed[group] = _snap(feeds[group], cell)
    starts = np.append(0, np.flatnonzero(~joined) + 1)
    return placed, np.column_stack([np.minimum.reduceat(low, starts), np.maximum.reduceat(high, starts)])


def _margin_cells(margin: float, cell: float, z: MeshAxis, grading: Grading) -> list[float]:
    """From the outermost patch's metal to the ground's last line, so that the ground acts at its size."""
    below, above = tuple(z.cells[: z.board[0]][::-1]), tuple(z.cells[z.board[0] :])
    cells: list[float] = []
    for _ in range(3):
        inside = (*cells[::-1], cell)
        room = margin - edge_reach(inside, tuple(air_cells(inside[0], grading)), below, above)
        if room < _SMALLEST_IN_MARGIN * cell:
            cells = [_SMALLEST_IN_MARGIN * cell] if room > _SMALLEST_IN_MARGIN * cell / 2 else []
        else:
            cells = _fill(room, cell, grading, both_ends=False)
    return cells


def rounded(lines: Floats) -> Floats:
    """Rounded once, to the nanometer of the model file, for the mesh and all that stands on it."""
    return np.round(lines, 9) + 0.0


def board_axis(
    feeds: Floats, below: Ints, above: Ints, cell: float, edges: Floats, z: MeshAxis, grading: Grading
) -> MeshAxis:
    """Lines for patches that reach `below` and `above` cells from their feeds, on a board with `edges`."""
    placed, spans = _share_lattices(feeds, below, above, cell)
    cells: list[float] = []
    for index, (low, high) in enumerate(spans):
        if index:
            cells += _fill(low - spans[index - 1, 1], cell, grading, both_ends=True)
        cells += [cell] * round((high - low) / cell)
    before = _margin_cells(spans[0, 0] - edges[0], cell, z, grading)
    after = _margin_cells(edges[1] - spans[-1, 1], cell, z, grading)
    air_before = air_cells(before[-1] if before else cell, grading)
    air_after = air_cells(after[-1] if after else cell, grading)
    outward = before + air_before
    lines = spans[0, 0] - sum(outward) + np.cumsum([0, *outward[::-1], *cells, *after, *air_after])
    first, last = len(air_before), len(lines) - 1 - len(air_after)
    feed_lines = np.searchsorted(lines, placed - cell / 4)
    return MeshAxis(rounded(lines), feed_lines, (first, last), (first - 3, last + 3))


def height_axis(
    thickness: float, substrate_cells: int, first_air: float, grading: Grading, first_below: float = 0
) -> MeshAxis:
    """Lines in z: the board's are the ground and the copper."""
    above = air_cells(first_air, grading)
    below = air_cells(first_below or first_air * grading.growth, grading)
    # openEMS steps four lines of z at once, so one line over costs as much as four.
    if (len(above) + len(below) + substrate_cells) % 4 == 0 and above[0] < first_air:
        above = air_cells(above[1], grading)
    inside = np.linspace(0, thickness, substrate_cells + 1)
    lines = np.concatenate([-np.cumsum(below)[::-1], inside, thickness + np.cumsum(above)])
    ground, top = len(below), len(below) + substrate_cells
    return MeshAxis(rounded(lines), np.array([], int), (ground, top), (ground - 3, top + 3))
