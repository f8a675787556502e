"""Tables of element positions and weights: users' own, and our elements.csv."""

import re
from pathlib import Path

import numpy as np

from arrayproof.arrays.array import Array, ElementTable
from arrayproof.arrays.layouts import lay_out, with_weights
from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_pattern_set, is_set_index
from arrayproof.core.numeric import LIGHT_SPEED, Ints
from arrayproof.design.spec import Design
from arrayproof.design.table_spec import TableOptions
from arrayproof.formats.fields.set_folder import listed_index
from arrayproof.formats.fields.set_index import read_index
from arrayproof.formats.port_names import Names
from arrayproof.formats.tables.labels import Labels, labels_of
from arrayproof.formats.tables.order import at_their_positions, in_element_order
from arrayproof.formats.tables.reading import HEADER, POSITIONS, WEIGHTS, read_table
from arrayproof.formats.tables.values import ElementColumns

_SAME_PLACE_WAVELENGTHS = 0.01  # printed positions are rounded


def load_array(design: Design) -> Array:
    """The design's array, from its element table and its file of weights if it has them."""
    layout, file = design.layout, design.excitation.weights
    table = None if layout.file is None else read_element_table(layout.file, design.frequency, layout.read)
    array = lay_out(design, ElementTable(np.array(layout.positions)) if layout.positions else table)
    if isinstance(file, tuple):
        return with_weights("excitation.weights", array.positions, np.array(file))
    if file is None:
        return array
    if table is not None and table.weights is not None:
        raise InputError(f"excitation.weights: {layout.file} has weights too. Keep one of the two.")
    options = design.excitation.read or TableOptions()
    columns = ElementColumns(read_table(file, options, WEIGHTS), options, WEIGHTS, design.frequency)
    weights = columns.weights()
    if weights is None:
        raise InputError(f"{file}: it has no weights. A table of positions goes in layout.file.")
    if axes := [axis for axis, name in enumerate("xy") if name in columns.index]:
        slack = _SAME_PLACE_WAVELENGTHS * LIGHT_SPEED / design.frequency
        theirs, ours = columns.positions()[:, axes], array.positions[:, axes]
        weights = at_their_positions(weights, columns.table, theirs, ours, layout, slack)
    else:
        known = [*_set_labels(design, array), *_layout_labels(design)] if labels_of(columns.table) else []
        weights = in_element_order(weights, columns.table, layout, len(array), known, options.rows)
    return with_weights(str(file), array.positions, weights)


def port_names(design: Design, elements: Ints) -> list[Names]:
    """Each list of names that the layout's file gives these elements (rows, from 0)."""
    named = [each.names for each in _layout_labels(design) if len(each.names) > elements.max()]
    return [[names[row] for row in elements] for names in named]


def _layout_labels(design: Design) -> list[Labels]:
    """What the layout's file calls its elements, the most telling names first."""
    if (path := design.layout.file) is None:
        return []
    if is_set_index(path):
        return [Labels("port", [port.name for port in read_index(path).ports], path.name)]
    return labels_of(read_table(path, design.layout.read or TableOptions(), POSITIONS))


def _set_labels(design: Design, array: Array) -> list[Labels]:
    """What the index of the design's imported patterns calls the port at each element."""
    path = design.simulation.characterization
    if path is None or not is_pattern_set(path) or not path.exists():
        return []
    index = listed_index(path, design.frequency)
    if index is None or index.is_own:  # our own sets are named after the elements
        return []
    order = index.ports_at(array.positions, design.frequency)
    return [] if order is None else [Labels("set", [index.ports[row].name for row in order], path.name)]


def element_columns(array: Array) -> dict[str, np.ndarray]:
    """The columns of elements.csv, rounded far below what a -80 dB null could show."""
    phases = np.where(array.weights != 0, np.angle(array.weights, deg=True), 0)
    # Adding zero turns -0 into 0.
    x, y = np.round(array.positions.T * 1e3, 9) + 0.0
    values = np.arange(1, len(array) + 1), x, y, np.abs(array.weights), np.round(phases, 8) + 0.0
    return dict(zip(HEADER.split(","), values, strict=True))


def element_table_csv(array: Array, ports: Names = ()) -> str:
    """With `ports`, a last column has the name of each element's port."""
    rows = zip(*element_columns(array).values(), strict=True)
    lines = [HEADER, *("{},{:.12g},{:.12g},{:.10g},{:.11g}".format(*row) for row in rows)]
    if ports:
        # An apostrophe keeps a spreadsheet from taking a name for a formula; names are matched without it.
        texts = (re.sub(r"^(?=[=+@-])", "'", "".join(filter(str.isprintable, name))) for name in ports)
        cells = ["port", *('"{}"'.format(text.replace('"', '""')) for text in texts)]
        lines = list(map(",".join, zip(lines, cells, strict=True)))
    return "\n".join(lines) + "\n"


def assigned_ports(design: Design, count: int) -> Names:
    """The names by which the design's `count` elements find the files of a set with no index, if any."""
    path = design.simulation.characterization
    if path is None or not path.is_dir() or listed_index(path, design.frequency):
        return ()
    labels = [each for each in _layout_labels(design) if len(each.names) == count]
    return () if not labels or labels[0].only_count_rows else labels[0].names


def read_element_table(path: Path, frequency: float, options: TableOptions | None = None) -> ElementTable:
    """Read a table of any kind. `frequency` gives the wavelength, for positions in wavelengths."""
    path, options = Path(path), options or TableOptions()
    if is_set_index(path):
        return ElementTable(np.asarray(read_index(path).locations)[:, :2])
    columns = ElementColumns(read_table(path, options, POSITIONS), options, POSITIONS, frequency)
    if not {"x", "y"} & set(columns.index):
        raise InputError(f"{path}: it has no x or y. A file of weights alone goes in excitation.weights.")
    return ElementTable(columns.positions(), columns.weights())
