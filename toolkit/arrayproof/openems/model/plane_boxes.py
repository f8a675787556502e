"""A printed board's plane as the few boxes that openEMS needs. Lines are numbered as in the mesh.

openEMS reads the material of a mesh edge a quarter of a cell to its sides, and that of a cell at its middle.
So a thin box down the middle of a row of cells reaches just those cells and the edges between them.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.openems.mesh.printed.mesh import PrintedMesh

Span = tuple[int, int]  # the first and the last
Box = tuple[tuple[float, float, float], tuple[float, float, float]]
Factors = tuple[float, float, float]  # on the permittivity and the permeability; and the added conductivity
_THIN, _REACH = 0.1, 0.3  # of a cell


def _runs(row: np.ndarray) -> list[Span]:
    starts, stops = np.flatnonzero(np.diff(row, prepend=False, append=False)).reshape(-1, 2).T
    return list(zip(starts.tolist(), stops.tolist(), strict=True))


def metal_spans(mesh: PrintedMesh, from_line: int) -> Iterator[tuple[Span, Span]]:
    """In x and in y. Each has an edge of its own, since openEMS complains of a box that it does not use."""
    full = mesh.plane.full_cells[from_line:]
    began: dict[Span, int] = {}
    for row, cells in enumerate(np.pad(full, [(0, 0), (0, 1)]).T):
        runs = _runs(cells)
        for left, right in [each for each in began if each not in runs]:
            yield (left + from_line, right + from_line), (began.pop((left, right)), row)
        began = dict.fromkeys(runs, row) | began
    around = np.pad(full, 1)
    along_x, along_y = (each[from_line:] for each in mesh.plane.metal)
    for row, edges in enumerate((along_x & ~around[1:-1, 1:] & ~around[1:-1, :-1]).T):
        yield from (((left + from_line, right + from_line), (row, row)) for left, right in _runs(edges))
    for column, edges in enumerate(along_y & ~around[1:, 1:-1] & ~around[:-1, 1:-1], from_line):
        yield from (((column, column), run) for run in _runs(edges))


def _stretches(
    permittivity: Floats, conductivity: Floats, permeability: Floats, wanted: np.ndarray
) -> Iterator[tuple[int, int, Factors]]:
    """Along a row whose edges and cells alternate, counted together: those that one material can cover."""
    first = last = -3
    edge = cell = None

    for site in np.flatnonzero(wanted).tolist():
        index, is_cell = divmod(site, 2)
        new_edge = edge if is_cell else (permittivity[index], conductivity[index])
        new_cell = permeability[index] if is_cell else cell
        if site > last + 1 or edge not in (None, new_edge) or cell not in (None, new_cell):
            if last >= 0:
                yield first, last, ((edge or (1.0, 0.0))[0], cell or 1.0, (edge or (1.0, 0.0))[1])
            first = site
            new_edge, new_cell = (None, new_cell) if is_cell else (new_edge, None)
        last, edge, cell = site, new_edge, new_cell
    if last >= 0:
        yield first, last, ((edge or (1.0, 0.0))[0], cell or 1.0, (edge or (1.0, 0.0))[1])


def edge_materials(mesh: PrintedMesh, from_line: int) -> dict[Factors, list[Box]]:
    """The boxes of each material that the cells beside the copper take."""
    plane, boxes = mesh.plane, defaultdict(list)
    bottom, top = mesh.z.around(mesh.z.board[1], mesh.z.board[1]).tolist()
    uncovered = plane.permeability != 1
    uncovered[:from_line] = False
    for axis in (0, 1):
        across, along = mesh.axes[axis], mesh.axes[1 - axis]
        edges = (plane.permittivity[axis] != 1) | (plane.conductivity[axis] != 0)
        edges[:from_line] = False
        values = plane.permittivity[axis], plane.conductivity[axis], plane.permeability
        permittivity, conductivity, permeability = (each.T if axis else each for each in values)
        edges, cells = (each.T if axis else each for each in (edges, uncovered))
        # Where each edge and each cell begins and ends.
        padded = np.pad(along.cells, 1, "edge")
        lows, highs = np.empty((2, 2 * len(along.lines) - 1))
        lows[::2], highs[::2] = along.lines - _REACH * padded[:-1], along.lines + _REACH * padded[1:]
        lows[1::2], highs[1::2] = (along.midpoints + sign * _THIN * along.cells for sign in (-1, 1))
        for row in np.flatnonzero(edges.any(axis=1) | cells.any(axis=1)):
            wanted = np.empty(len(lows), bool)
            between = edges[row, 1:] & edges[row, :-1]
            wanted[::2], wanted[1::2] = edges[row], between | (cells[row] & bool(axis))
            cells[row] &= ~wanted[1::2]
            near, far = (across.midpoints[row] + sign * _THIN * across.cells[row] for sign in (-1, 1))
            for first, last, factors in _stretches(
                permittivity[row], conductivity[row], permeability[row], wanted
            ):
                low, high = (
                    ((lows[first], near), (highs[last], far))
                    if axis
                    else ((near, lows[first]), (far, highs[last]))
                )
                boxes[factors].append(((*low, bottom), (*high, top)))
    return boxes
