"""Tables of element positions and weights: users' own, and our elements.csv."""

from pathlib import Path

import numpy as np

from arrayproof.design.array import Array, ElementTable
from arrayproof.design.errors import InputError
from arrayproof.design.imports import is_set_index
from arrayproof.design.layouts import lay_out, with_weights
from arrayproof.design.numeric import LIGHT_SPEED
from arrayproof.design.spec import Design
from arrayproof.design.table_spec import TableOptions
from arrayproof.formats.fields.set_index import read_index
from arrayproof.formats.tables.order import in_element_order
from arrayproof.formats.tables.reading import HEADER, POSITIONS, WEIGHTS, read_table
from arrayproof.formats.tables.values import Columns

_SAME_PLACE_WAVELENGTHS = 0.01  # printed positions are rounded


def load_array(design: Design) -> Array:
    """The design's array, from its element table and its file of weights if it has them."""
    layout, file = design.layout, design.excitation.weights
    table = None if layout.file is None else read_element_table(layout.file, design.frequency, layout.read)
    array = lay_out(design, table)
    if file is None:
        return array
    if table is not None and table.weights is not None:
        raise InputError(f"excitation.weights: {layout.file} has weights too. Keep one of the two.")
    options = design.excitation.read or TableOptions()
    columns = Columns(read_table(file, options, WEIGHTS), options, WEIGHTS, design.frequency)
    weights = columns.weights()
    if weights is None:
        raise InputError(f"{file}: it has no weights. A table of positions goes in layout.file.")
    axes = [axis for axis, name in enumerate("xy") if name in columns.index]
    if not axes:
        weights = in_element_order(weights, columns.table, layout, options.rows)
    array = with_weights(str(file), array.positions, weights)
    shifts = (columns.positions() - array.positions)[:, axes]
    if axes and np.ptp(shifts, axis=0).max() > _SAME_PLACE_WAVELENGTHS * LIGHT_SPEED / design.frequency:
        raise InputError(
            f"{file}: its positions are not the layout's, in the layout's order. "
            'To use them, name the file in [layout], with kind = "table".'
        )
    return array


def element_columns(array: Array) -> dict[str, np.ndarray]:
    """The columns of elements.csv, rounded far below what a -80 dB null could show."""
    phases = np.where(array.weights != 0, np.angle(array.weights, deg=True), 0)
    # Adding zero turns -0 into 0.
    x, y = np.round(array.positions.T * 1e3, 9) + 0.0
    values = np.arange(1, len(array) + 1), x, y, np.abs(array.weights), np.round(phases, 8) + 0.0
    return dict(zip(HEADER.split(","), values, strict=True))


def element_table_csv(array: Array) -> str:
    rows = zip(*element_columns(array).values(), strict=True)
    return "\n".join([HEADER, *("{},{:.12g},{:.12g},{:.10g},{:.11g}".format(*row) for row in rows)]) + "\n"


def read_element_table(path: Path, frequency: float, options: TableOptions | None = None) -> ElementTable:
    """Read a table of any kind. `frequency` gives the wavelength, for positions in wavelengths."""
    path, options = Path(path), options or TableOptions()
    if is_set_index(path):
        return ElementTable(np.asarray(read_index(path).locations)[:, :2])
    columns = Columns(read_table(path, options, POSITIONS), options, POSITIONS, frequency)
    if not {"x", "y"} & set(columns.index):
        raise InputError(f"{path}: it has no x or y. A file of weights alone goes in excitation.weights.")
    return ElementTable(columns.positions(), columns.weights())
