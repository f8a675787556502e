"""The header and the numbers of a pattern's table, as solvers and spreadsheets save it."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from arrayproof.core.numeric import Complexes
from arrayproof.core.units import plain
from arrayproof.formats.fields.column_names import Column, column_of, is_unit
from arrayproof.formats.text_table import TextTable, bare_rows, headed_table, is_comment, splittings

_TOP_LINES = 220  # the header lies within these
_LONGEST_NAME = 400
_NOT_MEASURED = ("", "nan", "-nan", "n/a", "#n/a", "na")
# The blanks within a solver's names: `Abs(Phi  )[dBi   ]`, `dB(GainTotal) [] - Freq='2GHz' Phi='0deg'`.
_PADDING = re.compile(r"(?<! ) +(?=[)\]])|(?<=[a-zA-Z.)]) +(?=\[)")
_BEFORE_SETTING = re.compile(r"(?<=\]) +- +(?=[$\w]+=')|(?<=') (?=[$\w]+=')")
_BARE_HEADER = ("angle", "level")
_NARROWEST_DEG = 45  # of a cut with no header; less may be a sweep of frequency
_NUMERIC_ROW = re.compile(r"(?i)\W*\d(?:[\d\We]|nan|inf|n/a|deg|dbi?|m?v|[ij])*")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_STATED = re.compile(
    r"(?i)\W*(freq[a-z]*|phi)\W*?\s*(?:[\[(](\w+)[\])])?\s*[:=,;\t ]\s*([-+]?\d[\d.,]*)\s*(\w*)\W*"
)


def has_header(text: str) -> bool:
    """Whether a line near the top names an angle and another column."""
    return any(map(_is_header, _closed_up(text.split("\n", _TOP_LINES)[:_TOP_LINES])))


def read_columns(path: Path, text: str) -> tuple[list[Column], Complexes, list[str]]:
    """The columns, their values (rows, columns) with NaN for an empty cell, and what was assumed."""
    if not has_header(text):
        return _bare(path, text)
    lines = _closed_up(text.split("\n"))
    start, widths = _header_and_widths(lines[:_TOP_LINES])

    def score(cells: list[str]) -> int:
        # Names may hold blanks and commas, so the numbers tell the separator.
        return (named := _score(cells)) and named + 50 * bool(_widths(cells) & widths)

    def table_until(end: int | None) -> TextTable | None:
        return headed_table(path, "\n" * start + "\n".join(lines[start:end]), score)

    if (table := table_until(_TOP_LINES)) is None:
        return _bare(path, text)
    columns = _columns(table.header)
    used = [index for index, column in enumerate(columns) if column.axis or _may_hold_values(table, index)]
    if (more := _plain_rows(lines[_TOP_LINES:], len(columns))) is None:
        table, more = table_until(None) or table, np.empty((0, len(columns)), complex)
    values = np.concatenate([_values(table, used), more[:, used]])
    return *_with_stated([columns[index] for index in used], values, lines[:start]), []


def _bare(path: Path, text: str) -> tuple[list[Column], Complexes, list[str]]:
    rows = bare_rows(text, len(_BARE_HEADER))
    is_pairs = rows and all(len(cells) == len(_BARE_HEADER) for _, cells in rows)
    values = _values(TextTable(path, [*_BARE_HEADER], rows if is_pairs else []), [0, 1])
    angles = values[:, 0].real
    if not (is_pairs and np.abs(angles).max() <= 360 and np.ptp(angles) >= _NARROWEST_DEG):
        raise ValueError(
            "no line names its columns. Start it with a header such as theta_deg,phi_deg,gain_db, or "
            "give a .ffs, .ffd, .ffe, .cut or .msi file"
        )
    note = "has no header that names an angle, so its two columns were taken for an angle and a level."
    return [*map(column_of, _BARE_HEADER)], values, [note]


def _is_header(line: str) -> bool:
    return not _NUMERIC_ROW.fullmatch(line) and any(map(_score, splittings(line)))


def _widths(cells: list[str]) -> set[int]:
    return {len(cells), sum(map(bool, cells))}


def _header_and_widths(lines: list[str]) -> tuple[int, set[int]]:
    """The header is the last such line above the numbers: a title may name an angle too."""
    start = next(index for index, line in enumerate(lines) if _is_header(line))
    for index, line in enumerate(lines[start + 1 :], start + 1):
        if _NUMERIC_ROW.fullmatch(line) and not is_comment(line):
            cells = next((each for each in splittings(line) if len(each) > 1 and " " not in each[0]), [])
            return start, _widths(cells)
        is_units = index == start + 1 and all(map(is_unit, re.findall(r"[^\W_]+", line)))
        if _is_header(line) and not is_units and (is_comment(lines[start]) or not is_comment(line)):
            start = index
    if len(lines) < _TOP_LINES and not any(re.search(r"\d", line) for line in lines[start + 1 :]):
        raise ValueError("there are no numbers under its header")
    return start, set()


def _with_stated(
    columns: list[Column], values: Complexes, above: list[str]
) -> tuple[list[Column], Complexes]:
    """A line such as `Frequency: 2.4 GHz` or `Phi = 90` above the header stands for a column."""
    for stated in filter(None, map(_STATED.fullmatch, above)):
        column = column_of(f"{stated[1]} {stated[2] or stated[4]}")
        named = {each.axis for each in columns} | {name for each in columns for name, _ in each.fixed}
        if column.axis and column.axis not in named:
            value = float(stated[3].rstrip(",").replace(",", "."))
            columns, values = [*columns, column], np.column_stack([values, np.full(len(values), value)])
    return columns, values


def _closed_up(lines: list[str]) -> list[str]:
    return [_BEFORE_SETTING.sub("~", _PADDING.sub("", line)) if "[" in line else line for line in lines]


def _score(cells: list[str]) -> int:
    """How many of these cells name a known column; 0 unless they can be a header."""
    named = [cell for cell in cells[:40] if len(cell) < _LONGEST_NAME and re.search(r"[^\W\d_eE]|°", cell)]
    columns = list(map(column_of, named))
    if sum(map(bool, cells)) < 2 or not any(column.axis not in ("", "frequency") for column in columns):
        return 0
    is_matrix = len(cells) > 3 and len(named) == 1
    known = sum(
        bool(each.axis or each.quantity or each.component or each.unit or each.fixed) for each in columns
    )
    return known if len(named) > 1 or is_matrix else 0


def _columns(header: list[str]) -> list[Column]:
    """A matrix has one angle down its first column, and the other along its header."""
    columns = list(map(column_of, header))
    across = {"theta": "phi", "phi": "theta", "elevation": "azimuth", "azimuth": "elevation"}
    corner = re.findall("|".join(across), plain(header[0]))
    if len(corner) == 2 and all(re.fullmatch(r"[-+]?[\d.,]+°?", cell) for cell in header[1:]):
        others = [replace(column_of(f"level {across[corner[0]]}={cell}"), header=cell) for cell in header[1:]]
        return [columns[0], *others]
    return columns


def _may_hold_values(table: TextTable, index: int) -> bool:
    """Not remarks, times or row numbers."""
    column = column_of(table.header[index])
    if column.quantity or column.component or column.is_db or column.fixed:
        return bool(column.part)
    cells = (row[index] for _, row in table.rows[:5])
    return bool(column.part and column.header) and all(re.fullmatch(r"[-+\d.,eE]*", cell) for cell in cells)


def _plain_rows(lines: list[str], width: int) -> Complexes | None:
    """A solver's many rows, at NumPy's speed; None if they need a closer look."""
    if not any(map(str.strip, lines)):
        return np.empty((0, width), complex)
    for separator in (None, ",", ";"):
        try:
            rows = np.loadtxt(lines, delimiter=separator, comments=None, ndmin=2)
        except ValueError:
            continue
        if rows.shape[1] == width:
            return rows.astype(complex)
    return None


def _values(table: TextTable, used: list[int]) -> Complexes:
    """(rows, used columns). The numbers that cannot have thousands show which mark is the decimal one."""
    columns = {index: column_of(table.header[index]) for index in used}
    marks = {
        mark
        for index, column in columns.items()
        for _, cells in table.rows
        if not (column.may_have_thousands and _GROUPED.fullmatch(cells[index]))
        for mark in re.findall(r"[.,](?=\d)", cells[index])
    }
    values = np.empty((len(table.rows), len(used)), complex)
    for place, (index, column) in enumerate(columns.items()):
        values[:, place] = [_number(table, row, index, column, marks) for row in range(len(values))]
    return values


def _number(table: TextTable, row: int, index: int, column: Column, decimal_marks: set[str]) -> complex:
    text = table.rows[row][1][index]
    if (grouped := _GROUPED.fullmatch(text)) and (column.may_have_thousands or grouped[3]):
        mark, more_groups, decimals = grouped.groups()
        if more_groups or decimals or decimal_marks == {".", ","} - {mark}:
            text = text.replace(mark, "")
        elif (decimal_marks or {"."}) != {mark}:
            cause = "the table has both decimal marks" if decimal_marks else "no decimal mark shows elsewhere"
            raise table.fault(row, index, f"{cause}, so this may be thousands. Use points throughout")
    try:
        return float(text)
    except ValueError:
        text = re.sub(rf"\s|^'|(°|deg|db|{column.unit})$", "", plain(text)).replace(",", ".")
    text = re.sub(r"^\(([\d.]+(?:e[-+]?\d+)?)\)$|^([\d.]+)-$", r"-\1\2", text)  # an accountant's minus
    try:
        return np.nan if text in _NOT_MEASURED else complex(re.sub(r"i$", "j", text))
    except ValueError:
        raise table.fault(row, index, "expected a number") from None
