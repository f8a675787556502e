"""The header and the numbers of a pattern's table, as solvers and spreadsheets save it."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from arrayproof.design.numeric import Complexes
from arrayproof.design.units import plain
from arrayproof.formats.fields.column_names import Column, column_of
from arrayproof.formats.tables.text import TextTable, bare_rows, headed_table

_TOP_LINES = 220  # the header lies within these
_LONGEST_NAME = 400
_NOT_MEASURED = ("", "nan", "-nan", "n/a", "#n/a", "na")
# The blanks within a solver's names: `Abs(Phi  )[dBi   ]`, `dB(GainTotal) [] - Freq='2GHz' Phi='0deg'`.
_PADDING = re.compile(r"(?<! ) +(?=[)\]])|(?<=[a-zA-Z.)]) +(?=\[)")
_BEFORE_SETTING = re.compile(r"(?<=\]) +- +(?=[$\w]+=')|(?<=') (?=[$\w]+=')")
BARE_HEADER = ("angle", "level")


def has_header(text: str) -> bool:
    """Whether a line near the top names an angle and another column."""
    lines = _top(text)[0].split("\n")
    return any(_score(re.split(marks, line)) for line in lines for marks in (r"[\t;,|]", r"\s+"))


def read_columns(path: Path, text: str) -> tuple[list[Column], Complexes, bool]:
    """The columns, their values (rows, columns) with NaN for an empty cell, and whether there is a header."""
    top, rest = _top(text)
    table = headed_table(path, top, _score) if has_header(text) else None
    if table is None:
        rows = bare_rows(text, 0)
        if not rows or any(len(cells) != len(BARE_HEADER) for _, cells in rows):
            raise ValueError(
                "no line names its columns. Start it with a header such as theta_deg,phi_deg,gain_db, or "
                "give a .ffs, .ffd, .ffe, .cut or .msi file"
            )
        return [*map(column_of, BARE_HEADER)], _values(TextTable(path, [*BARE_HEADER], rows), [0, 1]), False
    columns = _columns(table.header)
    used = [index for index, column in enumerate(columns) if column.axis or _may_hold_values(table, index)]
    more = _plain_rows(rest, len(columns))
    if more is None:
        table, more = (
            headed_table(path, f"{top}\n{rest}", _score) or table,
            np.empty((0, len(columns)), complex),
        )
    return [columns[index] for index in used], np.concatenate([_values(table, used), more[:, used]]), True


def _top(text: str) -> tuple[str, str]:
    lines = text.split("\n", _TOP_LINES)
    rest = lines.pop() if len(lines) > _TOP_LINES else ""
    return "\n".join(map(_closed_up, lines)), "\n".join(
        map(_closed_up, rest.split("\n"))
    ) if "[" in rest else rest


def _closed_up(line: str) -> str:
    return _BEFORE_SETTING.sub("~", _PADDING.sub("", line)) if "[" in line else line


def _score(cells: list[str]) -> int:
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


def _plain_rows(text: str, width: int) -> Complexes | None:
    """A solver's many rows, at NumPy's speed; None if they need a closer look."""
    if not text.strip():
        return np.empty((0, width), complex)
    for separator in (None, ",", ";"):
        try:
            rows = np.loadtxt(text.split("\n"), delimiter=separator, ndmin=2)
        except ValueError:
            continue
        if rows.shape[1] == width:
            return rows.astype(complex)
    return None


def _values(table: TextTable, used: list[int]) -> Complexes:
    values = np.empty((len(table.rows), len(used)), complex)
    for index, (_, cells) in enumerate(table.rows):
        for place, column in enumerate(used):
            try:
                values[index, place] = float(cells[column])
            except ValueError:
                values[index, place] = _number(table, index, column)
    return values


def _number(table: TextTable, index: int, column: int) -> complex:
    # No angle or level has thousands, so a comma within a cell is a decimal mark.
    text = re.sub(r"\s|^'|(°|deg|dbi?)$", "", plain(table.rows[index][1][column])).replace(",", ".")
    try:
        return np.nan if text in _NOT_MEASURED else complex(re.sub(r"i$", "j", text))
    except ValueError:
        raise table.fault(index, column, "expected a number") from None
