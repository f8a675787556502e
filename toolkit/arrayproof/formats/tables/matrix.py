"""How a matrix of weights lies on a grid."""

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes
from arrayproof.design.layout_spec import Layout
from arrayproof.formats.port_names import indices, is_higher_mode
from arrayproof.formats.tables.labels import Labels
from arrayproof.formats.tables.reading import WEIGHTS
from arrayproof.formats.text_table import TextTable


def laid_on_grid(
    matrix: Complexes, table: TextTable, layout: Layout, rows: str | None, *, named: bool = False
) -> Complexes:
    """With `named`, the rows and columns have numbers, which rise along the axes unless `rows` says not."""
    ways = {"+y": matrix, "-y": matrix[::-1], "+x": matrix.T}
    allowed = [rows] if rows else ["+y", "+x"] if named else list(ways)
    fits = [
        ways[way].ravel() for way in allowed if layout.has_rows and ways[way].shape[::-1] == layout.counts
    ]
    if not fits:
        wanted = f"a {layout.kind} layout"
        if layout.has_rows:
            wanted = "a grid of {} along x and {} along y".format(*layout.counts)
        cure = (
            f"If each row is one element, name its columns, as in {WEIGHTS} = "
            '{ columns = ["amplitude", "phase_deg"] }, or ["amplitude"] if commas are decimal marks.'
        )
        raise InputError(
            f"{table.path}: {len(matrix)} rows of {matrix.shape[1]} values do not fit {wanted}"
            + (f' with rows = "{rows}"' if rows else "")
            + f". {'Check the rows and columns in its names.' if named else cure}"
        )
    if not all(np.allclose(each, fits[0], rtol=0, atol=1e-9 * np.abs(matrix).max()) for each in fits):
        raise InputError(
            f"{table.path}: the matrix{' that its names form' * named} can lie on the grid in more than one "
            f'way. Set {WEIGHTS} = {{ rows = "+y" }} if its first row has the lowest y, "-y" if the highest, '
            'as in a drawing, or "+x" if it has the lowest x.'
        )
    return fits[0]


def matrix_of_cells(weights: Complexes, labels: Labels) -> Complexes | None:
    """The matrix of weights whose names hold a row and a column."""
    cells = indices(labels.names)
    if not cells or len(cells[0]) != 2 or any(map(is_higher_mode, labels.names)):
        return None
    row, column = (np.unique(each, return_inverse=True)[1] for each in zip(*cells, strict=True))
    if not len(set(cells)) == len(cells) == (row.max() + 1) * (column.max() + 1):
        return None
    return weights[np.lexsort((column, row))].reshape(row.max() + 1, -1)


def is_in_layout_order(labels: Labels, layout: Layout) -> bool:
    """Whether the cells run in order, with the index that has as many values as x the faster."""
    cells = indices(labels.names) or []
    return any(
        each == sorted(each) and len({fast for _, fast in each}) == layout.counts[0]
        for each in (cells, [cell[::-1] for cell in cells])
    )
