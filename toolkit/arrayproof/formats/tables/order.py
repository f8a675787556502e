"""Which element each weight belongs to, in a file that gives no positions."""

import re

import numpy as np

from arrayproof.design.errors import InputError
from arrayproof.design.layout_spec import Layout
from arrayproof.design.numeric import Complexes
from arrayproof.formats.tables.headers import ROLES
from arrayproof.formats.tables.reading import WEIGHTS
from arrayproof.formats.tables.text import TextTable

# 7, "E7", and HFSS's "Port7:1" and "Port7_T1".
_NUMBERED = re.compile(r"\D*(\d{1,9})(?:\.0|:\d+|_T\d+)?")


def in_element_order(weights: Complexes, table: TextTable, layout: Layout, rows: str | None) -> Complexes:
    """`rows` is the way down a matrix on the board, if the design gives it."""
    if len(table.shape) < 2 or 1 in table.shape:
        if rows:
            raise InputError(
                f"{table.path}: {WEIGHTS}.rows goes with a matrix, and this is a list. Remove it."
            )
        return weights[_by_label(table)]
    matrix = weights.reshape(table.shape)
    ways = {"+y": matrix, "-y": matrix[::-1], "+x": matrix.T}
    fits = [
        each.ravel()
        for way, each in ways.items()
        if layout.kind == "grid" and each.shape[::-1] == layout.counts and rows in (None, way)
    ]
    if not fits:
        wanted = f"a {layout.kind} layout"
        if layout.kind == "grid":
            wanted = "a grid of {} along x and {} along y".format(*layout.counts)
        raise InputError(
            f"{table.path}: {len(matrix)} rows of {matrix.shape[1]} values do not fit {wanted}"
            + (f' with rows = "{rows}"' if rows else "")
            + f". If each row is one element, name its columns, as in {WEIGHTS} = "
            '{ columns = ["amplitude", "phase_deg"] }, or ["amplitude"] if commas are decimal marks.'
        )
    if not all(np.allclose(each, fits[0], rtol=0, atol=1e-9 * np.abs(matrix).max()) for each in fits):
        raise InputError(
            f"{table.path}: the matrix can lie on the grid in more than one way. Set {WEIGHTS} = "
            '{ rows = "+y" } if its first row has the lowest y, "-y" if the highest, as in a drawing, '
            'or "+x" if it has the lowest x.'
        )
    return fits[0]


def _by_label(table: TextTable) -> np.ndarray:
    """Programs sort Port10 before Port2, so numbered labels decide. Other labels leave the rows in order."""
    for column, name in enumerate(table.header):
        matches = [_NUMBERED.fullmatch(cells[column]) for _, cells in table.rows]
        numbers = [int(match[1]) for match in matches if match]
        is_label = ROLES.get(re.split(r"[\W_]", name.lower())[0]) == "label"
        if is_label and len(set(numbers)) == len(table.rows):
            return np.argsort(numbers)
    return np.arange(len(table.rows))
