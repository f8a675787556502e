"""The meshed copper against the drawn: every width and gap, and what connects to what."""

from collections.abc import Iterable

import numpy as np
import shapely

from arrayproof.geometry.board import Board, Point
from arrayproof.openems.mesh.grid import Grid
from arrayproof.openems.mesh.printed.outline import Outline
from arrayproof.openems.mesh.printed.plane import Plane

_MOST_MISFIT = 0.05  # of a line's impedance


def _at(point: Iterable[float]) -> str:
    x, y = (round(each * 1e3, 2) + 0.0 for each in point)
    return f"({x:g}, {y:g}) mm"


def _labels(plane: Plane) -> np.ndarray:
    """Of the connected metal, with nodes, edges and cells as the pixels of one picture."""
    from scipy.ndimage import label

    picture = np.zeros(np.multiply(plane.nodes.shape, 2) - 1, bool)
    picture[::2, ::2], picture[1::2, 1::2] = plane.nodes, plane.full_cells
    picture[1::2, ::2], picture[::2, 1::2] = plane.metal
    return np.asarray(label(picture)[0])


def _joints(outline: Outline, grid: Grid, plane: Plane) -> str | None:
    labels, (columns, rows) = _labels(plane), np.nonzero(plane.nodes)
    x, y = grid.x.lines[columns], grid.y.lines[rows]
    # Nodes and cells less edges are the pieces less their holes (Euler).
    euler = np.where(np.add.outer(*map(np.arange, labels.shape)) % 2, -1, 1)
    for piece in outline.pieces:
        inside = shapely.contains_xy(piece, x, y)
        own, counts = np.unique(labels[2 * columns[inside], 2 * rows[inside]], return_counts=True)
        own, place = own[(counts > 1) | (len(own) == 1)], _at(piece.point_on_surface().coords[0])
        if not len(own):
            return f"it loses the copper at {place}"
        if len(own) > 1:
            smallest = own[np.argmin([np.sum(labels == each) for each in own])]
            column, row = np.argwhere(labels[::2, ::2] == smallest)[0]
            return f"it cuts off the copper at {_at((grid.x.lines[column], grid.y.lines[row]))}"
        if 1 - euler[labels == own[0]].sum() != len(piece.interiors):
            return f"it opens or closes a loop in the copper at {place}"
    return None


def _too_narrow(outline: Outline, grid: Grid) -> list[tuple[Point, float, float]]:
    """Lines and gaps of under half a cell, which may lie wholly between the mesh's lines."""
    narrows, middles = outline.narrows, outline.narrows.ends.mean(axis=1)
    cells = np.column_stack(
        [np.interp(at, axis.midpoints, axis.cells) for at, axis in zip(middles.T, grid.axes, strict=False)]
    )
    across = np.sum(cells * np.abs(outline.normals[narrows.sides]), axis=1)
    lost = narrows.parallel & (narrows.sizes < across / 2) & (outline.lengths[narrows.sides] > across)
    return [((x, y), size, 1.0) for (x, y), size in zip(middles[lost], narrows.sizes[lost], strict=True)]


def difference(
    board: Board, outline: Outline, grid: Grid, plane: Plane, faults: Iterable[tuple[Point, float, float]]
) -> str | None:
    """The first way in which the mesh differs from the drawing, as a clause; None if there is none."""
    place, size, misfit = max(
        [*faults, *_too_narrow(outline, grid)], key=lambda each: each[2], default=((0, 0), 0, 0)
    )
    if misfit > _MOST_MISFIT:
        what = "line" if shapely.contains_xy(outline.copper, *place) else "gap"
        fault = "loses" if misfit == 1 else f"puts {misfit:.0%} off the impedance of"
        return f"it {fault} the {size * 1e3:.3g} mm {what} at {_at(place)}"
    for port, column, row in zip(board.ports, grid.x.feeds, grid.y.feeds, strict=True):
        if not plane.nodes[column, row]:
            return f"port {port.number} at {_at(port.position)} misses its copper"
    return _joints(outline, grid, plane)
