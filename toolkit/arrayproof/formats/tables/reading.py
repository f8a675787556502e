"""Any kind of table file as one table of named columns."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.text import read_text
from arrayproof.design.limits import MAX_ELEMENTS
from arrayproof.design.table_spec import BINARY_SUFFIXES, TableOptions
from arrayproof.formats.tables.binary import Variables, read_variables, sheet_texts
from arrayproof.formats.tables.headers import heading_of
from arrayproof.formats.tables.solvers import in_plain_columns
from arrayproof.formats.text_table import LINES_BEFORE_HEADER, TextTable, bare_rows, headed_table

HEADER = "element,x_mm,y_mm,amplitude,phase_deg"
_NUMBER_CELL = re.compile(r"(^|\t)['(]?[+−-]?[.,]?\d[\d.,eE+−\-ij )]*[a-zA-Z]{0,3}(\t|$)", re.MULTILINE)
POSITIONS, WEIGHTS = "layout.read", "excitation.read"  # the design's keys that say how to read a file
_WEIGHT_ROLES = {"amplitude", "power", "phase", "real", "imaginary", "weight"}
_NEEDED = {POSITIONS: {"x", "y"}, WEIGHTS: {"x", "y"} | _WEIGHT_ROLES}  # a header names one of these


def read_table(path: Path, options: TableOptions, key: str) -> TextTable:
    """The table in a file. `key` is POSITIONS, or WEIGHTS, which may be a bare vector or matrix."""
    suffix = path.suffix.lower()
    if suffix in (".xlsx", ".xlsm"):
        return _of_workbook(path, options, key)
    if suffix in (*BINARY_SUFFIXES, ".json"):
        return _of_variables(path, read_variables(path, options.variables), options, key)
    return _of_text(path, read_text(path), options, key)


def _of_workbook(path: Path, options: TableOptions, key: str) -> TextTable:
    """The table of the one sheet that holds any. A faulty table counts, lest another be read for it."""
    texts = sheet_texts(path, options.sheet)
    if len(texts) == 1:
        return _of_text(path, next(iter(texts.values())), options, key)
    tables: dict[str, TextTable | InputError] = {}
    headed = []
    for title, text in texts.items():
        if _has_header(text, _NEEDED[key]):
            headed.append(title)
        try:
            table = _of_text(path, text, options, key)
            if title in headed or table.shape or options.columns or "\t" not in text:  # CSV pasted whole
                tables[title] = table
        except InputError as error:
            if title in headed:
                tables[title] = InputError(f'{error} This is on the sheet "{title}".')
    # Where positions and weights have a sheet each, the weights are on the one that has any.
    titles = [title for title in headed if key == WEIGHTS and _has_header(texts[title], _WEIGHT_ROLES)]
    titles = titles or headed or list(tables)
    if len(titles) != 1:
        held = "several sheets hold a table" if titles else "no sheet holds a table with a header and numbers"
        titles = titles or list(texts)
        raise InputError(
            f'{path}: {held} ({", ".join(titles)}). Choose one with {key} = {{ sheet = "{titles[0]}" }}.'
        )
    if isinstance(chosen := tables[titles[0]], InputError):
        raise chosen
    return chosen


def _has_header(text: str, needed: set[str]) -> bool:
    """Whether numbers stand under a column's name, as they do not under a note that explains it."""
    rows = [line.split("\t") for line in text.split("\n") if line]
    for start, cells in enumerate(rows[:LINES_BEFORE_HEADER]):
        for column, cell in enumerate(cells[:100]):
            under = ("\t".join(row[column : column + 1]) for row in rows[start + 1 : start + 4])
            if _header_score(needed, [cell]) and any(map(_NUMBER_CELL.search, under)):
                return True
    return False


def _header_score(needed: set[str], cells: list[str]) -> int:
    roles = {heading_of(cell).role for cell in cells[:100] if 0 < len(cell) < 60} - {""}
    return len(roles) if roles & needed else 0


def _of_text(path: Path, text: str, options: TableOptions, key: str) -> TextTable:
    if not options.columns and (table := headed_table(path, text, partial(_header_score, _NEEDED[key]))):
        return in_plain_columns(table, text, options, key)
    return _of_bare_rows(path, bare_rows(text, len(options.columns or ())), options, key)


def _of_bare_rows(
    path: Path, rows: list[tuple[int, list[str]]], options: TableOptions, key: str
) -> TextTable:
    header = list(options.columns or ())
    if not rows or (not header and key == POSITIONS):
        example = HEADER if key == POSITIONS else "amplitude,phase_deg"
        names = ", ".join(f'"{name}"' for name in example.split(",") if name != "element")
        raise InputError(
            f"{path}: found no header row that names the columns, or no numbers. Start the table with: "
            f"{example}; or name its columns in the design, as in {key} = {{ columns = [{names}] }}."
            + (" A file of weights alone goes in excitation.weights." if key == POSITIONS else "")
        )
    width = len(header) if len(header) > 1 else len(rows[0][1])
    for line, cells in rows:
        if len(cells) != width:
            source = f"{key}.columns names" if len(header) > 1 else "the first row has"
            raise InputError(
                f"{path}, line {line}: found {len(cells)} cells, but {source} {width}. Make them agree."
            )
    if len(header) > 1:
        return TextTable(path, header, rows)
    single = [(line, [cell]) for line, cells in rows for cell in cells]
    is_complex = any(cell.rstrip(")").endswith(("i", "j")) for _, (cell,) in single)
    return TextTable(path, header or ["weight" if is_complex else "amplitude"], single, (len(rows), width))


def _of_variables(path: Path, variables: Variables, options: TableOptions, key: str) -> TextTable:
    if {"format", "frequency_hz", "amplitude", "phase_deg", "weights"} <= set(variables):
        del variables["weights"]  # our own export gives them both ways
    # Settings and titles lie beside the arrays.
    most = max((values.size for values in variables.values()), default=0)
    arrays = {
        name: np.squeeze(values)
        for name, values in variables.items()
        if values.size > 1
        or values.dtype == object
        or (most == values.size == 1 and (not name or heading_of(name).role))
    }
    listing = ", ".join(f"{name or 'an array'} {values.shape}" for name, values in arrays.items())
    choose = f"Name those to read with {key} = {{ variables = [...] }}, or save them alone"
    if not arrays or any(values.dtype.kind not in "biufcU" or values.ndim > 2 for values in arrays.values()):
        raise InputError(
            f"{path}: expected vectors or matrices of numbers, not structs, cells or more dimensions; "
            f"found {listing or 'none'}. {choose}."
        )
    if len({values.shape for values in arrays.values()}) > 1:
        raise InputError(f"{path}: the variables differ in size: {listing}. {choose}.")
    name, first = next(iter(arrays.items()))
    if max(first.shape, default=1) > MAX_ELEMENTS:
        raise InputError(f"{path}: {listing} is over the limit of {MAX_ELEMENTS:,} elements. Use fewer.")
    if len(arrays) == 1 and (options.columns or heading_of(name).role in ("", "label")):
        if name not in ("", "arr_0") and not (options.columns or np.iscomplexobj(first)):
            raise InputError(
                f'{path}: the name "{name}" does not say what its numbers are. Name its columns, '
                f'as in {key} = {{ columns = ["amplitude"] }} or ["x_mm", "y_mm"].'
            )
        matrix, width = np.atleast_2d(first), len(options.columns or ())
        if first.ndim < 2 or (width > 1 and matrix.shape[1] != width and len(matrix) == width):
            matrix = matrix.T
        rows = [(line, _texts(row)) for line, row in enumerate(matrix, 1)]
        return replace(_of_bare_rows(path, rows, options, key), row_noun="row")
    header = list(options.columns or arrays)
    if len(header) != len(arrays):
        raise InputError(f"{path}: {key}.columns needs one name for each of {listing}.")
    for name in header:
        if not heading_of(name).role:
            raise InputError(f'{path}: unknown variable "{name}", which might hold weights. {choose}.')
    columns = zip(*map(_texts, arrays.values()), strict=True)
    rows = [(line, list(cells)) for line, cells in enumerate(columns, 1)]
    return TextTable(path, header, rows, first.shape, "row")


def _texts(values: np.ndarray) -> list[str]:
    """Python's text for a number reads back exactly."""
    if values.dtype.kind == "U":
        return values.ravel().tolist()
    return [str(value if value.imag else value.real) for value in values.astype(complex).ravel().tolist()]
