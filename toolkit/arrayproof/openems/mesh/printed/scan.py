"""Along each line of the mesh: where it is in the copper, and the cells at the two ends of each stretch."""

from dataclasses import dataclass, field

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.geometry.board import Point
from arrayproof.openems.mesh.grid import Grid
from arrayproof.openems.mesh.lines import EDGE_REACH
from arrayproof.openems.mesh.printed.edge_cells import Stack, edge_cells
from arrayproof.openems.mesh.printed.outline import FACING, Outline

# A line must lie this share of a cell inside the copper to be metal: an edge cell can add more than it can
# take.
INSIDE = 0.1237
_KEPT_CELLS = 14  # from each edge of a wide strip; the middle does not bear on them
_GRAZING = 0.3  # of a normal: a line that crosses a side more flatly leaves it to the other axis
_SLANTED = 0.95  # likewise


@dataclass(eq=False)
class Edges:
    """The mesh edges along one axis, each array (cells along it, lines across it)."""

    metal: np.ndarray
    nodes: np.ndarray  # (lines, lines): those in the copper
    permittivity: Floats  # factors on the plane's own
    permeability: Floats
    conductivity: Floats  # S/m, added
    slanted: np.ndarray  # cut by a side that lies along neither axis
    # Each width or gap that the mesh misses: where, how large, and the share by which it is off.
    faults: list[tuple[Point, float, float]] = field(default_factory=list)

    @classmethod
    def scanned(cls, outline: Outline, grid: Grid, axis: int, stack: Stack) -> "Edges":
        """`outline` is shrunk by `INSIDE`."""
        along, across = grid.axes[axis], grid.axes[1 - axis]
        shape = len(along.cells), len(across.lines)
        nodes = np.zeros((len(along.lines), len(across.lines)), bool)
        edges = cls(
            np.zeros(shape, bool),
            nodes,
            np.ones(shape),
            np.ones(shape),
            np.zeros(shape),
            np.zeros(shape, bool),
        )
        for row in range(across.board[0], across.board[1] + 1):
            edges._scan(outline, grid, axis, row, stack)
        return edges

    def _scan(self, outline: Outline, grid: Grid, axis: int, row: int, stack: Stack) -> None:
        along, at = grid.axes[axis], float(grid.axes[1 - axis].lines[row])
        places, sides = outline.crossings(axis, at)
        following, cells = np.searchsorted(along.lines, places), np.round(along.cells, 7)
        numbers, outward = np.arange(len(along.lines)), outline.normals[sides, axis]
        grown = INSIDE * np.sign(outward) / np.abs(outward).clip(min=_GRAZING)
        places = np.interp(np.interp(places, along.lines, numbers) + grown, numbers, along.lines)
        for index in range(len(places) - 1):
            pair = slice(index, index + 2)
            first, last = max(following[index], along.board[0]), min(following[index + 1] - 1, along.board[1])
            normals, size = outline.normals[sides[pair]], float(np.ptp(places[pair]))
            middle = float(places[pair].mean())
            place, is_feature = (at, middle) if axis else (middle, at), normals[0] @ normals[1] < FACING
            if first > last and is_feature and abs(normals[0, axis]) > _SLANTED:
                self.faults.append((place, size, 1.0))
            if first > last or index % 2:
                continue
            self.nodes[first : last + 1, row] = self.metal[first:last, row] = True
            cut, facing = np.array([first - 1, last]), np.abs(normals[:, axis])
            # A meshed edge acts as if it stood a little farther out along its normal.
            beyond = (places[pair] - along.lines[[first, last]]) * [-1, 1]
            beyond -= EDGE_REACH * cells[cut] * (1 / facing.clip(min=_GRAZING) - 1)
            corrected = (facing > _GRAZING) & np.array([first > along.board[0], last < along.board[1]])
            beyond = np.where(corrected, beyond, EDGE_REACH * cells[cut])
            strip = cells[first:last]
            strip = (
                np.delete(strip, np.s_[_KEPT_CELLS:-_KEPT_CELLS]) if len(strip) > 2 * _KEPT_CELLS else strip
            )
            if strip.sum() + beyond.sum() < EDGE_REACH * cells[cut].min():
                continue  # the tip of a corner
            before, after = cells[first - 2 : first][::-1], cells[last : last + 2]
            found = edge_cells(
                *(tuple(each.tolist()) for each in (before, strip, after, np.round(beyond, 6))), stack
            )
            for name in ("permittivity", "permeability", "conductivity"):
                getattr(self, name)[cut[corrected], row] = getattr(found, name)[corrected]
            self.slanted[cut, row] = corrected & (facing < _SLANTED)
            if is_feature and facing.min() > _SLANTED:
                self.faults.append((place, size, found.misfit))
