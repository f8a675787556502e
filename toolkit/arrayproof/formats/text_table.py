"""Delimited text as people save it, for tables of elements and of far fields alike."""

import csv
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import dropwhile, islice
from pathlib import Path

from arrayproof.core.errors import InputError
from arrayproof.core.units import AMBIGUOUS_COMMA, plain

_BLANKS = " "
_SEPARATORS = ("\t", ";", ",", "|", _BLANKS)
_COMMENTS = ("#", "%", "//", "!", "```")
# A spreadsheet's failed formula starts as a comment does, but its row must not vanish.
_ERROR_CELL = re.compile(r'#(N/A|NV\b|REF|DIV|NAME\?|(VALUE|NUM|NULL)!|[A-Z¡¿]+[!?]"?[\t;,|])')
LINES_BEFORE_HEADER = 200
# Between blanks, a unit in brackets stays with its name: `X [mm]  Y [mm]`.
_BLANK_SEPARATED = re.compile(r'"([^"]*)"|(\S+(?:\s+[(\[][^\d()\[\]]*0?[)\]])?)')
_COMPLEX_BLANKS = re.compile(r"(?<=[\d.])\s+([+-])\s+(?=[\d.,]+(?:e[+-]?\d+)?[ij]\b)", re.IGNORECASE)
_NUMBER = re.compile(r"[(']?[+-]?[.,]?\d[\d.,e+\-ij*() ]*|nan|[+-]?inf")
_UNIT_ROW_CELL = re.compile(r"[(\[]?[^\d()\[\]]{0,12}[)\]]?")


@dataclass(frozen=True)
class TextTable:
    """Cells under their headers, still as text, with the place of each row for messages."""

    path: Path
    header: list[str]
    rows: list[tuple[int, list[str]]]  # line number and cells, as many as the header has
    shape: tuple[int, ...] = ()  # of the matrix whose cells, row by row, are the rows here
    row_noun: str = "line"

    def numbers(self, columns: list[int], *, complex_column: int | None = None) -> list[list[complex]]:
        """The values of some columns, which must agree on what a comma in a number means."""
        cells = [[plain(row[column]).lstrip("'") for _, row in self.rows] for column in columns]
        with_comma = [cell for column in cells for cell in column if "," in cell]
        with_point = any("." in cell for column in cells for cell in column)
        decimal_comma = not with_point and not all(AMBIGUOUS_COMMA.fullmatch(cell) for cell in with_comma)
        return [
            [
                self._number(cell, index, column, decimal_comma, column == complex_column)
                for index, cell in enumerate(texts)
            ]
            for column, texts in zip(columns, cells, strict=True)
        ]

    def fault(self, index: int, column: int, reason: str) -> InputError:
        """An error about one cell."""
        line, row = self.rows[index]
        shown = f'"{row[column][:40]}"' if row[column] else "an empty cell"
        return InputError(
            f'{self.path}, {self.row_noun} {line}, column "{self.header[column]}": found {shown}; {reason}.'
        )

    def _number(self, cell: str, index: int, column: int, decimal_comma: bool, is_complex: bool) -> complex:
        if "," in cell and not decimal_comma:
            reason = "the comma may be a decimal mark or a thousands separator. Use decimal points throughout"
            raise self.fault(index, column, reason)
        if not cell:
            reason = "expected a number. Fill it in, with 0 if that is meant, or delete the row"
            if self.path.suffix.lower() in (".xlsx", ".xlsm"):
                reason += ". A formula has no value until a spreadsheet program has saved it"
            raise self.fault(index, column, reason)
        text = cell.replace(",", ".").replace("_", "?")
        try:
            value = _complex(text) if is_complex else float(text)
        except ValueError:
            expected = "a number such as 0.5-0.2j" if is_complex else "a plain number; units go in the header"
            raise self.fault(index, column, f"expected {expected}") from None
        if math.isnan(abs(value)):
            raise self.fault(index, column, "expected a number, not NaN")
        return value


def _complex(text: str) -> complex:
    text = re.sub(r"[\s*()]", "", text).replace("i", "j").replace("+-", "-")
    return complex(re.sub(r"j([\d.].*)", r"\1j", text))


def headed_table(path: Path, text: str, header_score: Callable[[list[str]], int]) -> TextTable | None:
    """Read the table under the line that `header_score` rates highest; 0 means that it is no header."""
    lines = _lines(text)
    best, start, separator = 0, 0, ","
    for index, (_, line) in enumerate(islice(lines, LINES_BEFORE_HEADER)):
        commented = is_comment(line)
        for candidate in _SEPARATORS:
            # NumPy writes its header as a comment, but any header that is no comment goes first.
            cells = _split(_uncommented(line), candidate)
            score = header_score(cells)
            if score and candidate == _BLANKS and score * 2 < len(cells):
                continue  # prose that happens to hold a column's name
            score *= 1 if commented else 100
            if score > best or (score and score == best and commented and index > start):
                best, start, separator = score, index, candidate
    if not best:
        return None
    header_line = lines[start][1]
    body = [(number, line) for number, line in lines[start + 1 :] if not is_comment(line)]
    header = _split(_uncommented(header_line), separator)
    if body and len(header) > 1 and separator not in body[0][1]:
        # A hand-written header may be separated differently from the numbers under it.
        separator = next((other for other in _SEPARATORS if other in body[0][1].strip()), separator)
    if len(header) == 1 and not any("," in line and "." in line for _, line in body):
        separator = ";"  # one column has no separator, so its commas are decimal marks
    rows = [(number, _split(line.split(" #")[0], separator)) for number, line in body]
    rows = [(number, cells) for number, cells in rows if not _is_filler(cells) and cells != header]
    if rows and len(rows[0][1]) == len(header) and _is_unit_row(rows[0][1]):
        header = [f"{name} {unit}".strip() for name, unit in zip(header, rows.pop(0)[1], strict=True)]
    if not rows:
        raise InputError(f"{path}: there are no rows under the header. Give one row for each element.")
    return TextTable(path, header, [(number, _fitted(path, number, cells, header)) for number, cells in rows])


def bare_rows(text: str, columns: int) -> list[tuple[int, list[str]]]:
    """The line numbers and cells of a table with no header, of which the user has named `columns` columns.

    A line of words above it may say what the numbers are, so it is skipped only if the columns are named.
    """
    lines = [(number, line.split(" #")[0]) for number, line in _lines(text) if not is_comment(line)]
    lines = [(number, re.sub(r"[\[\]]", "", line)) for number, line in lines if line.strip(' \t,;"[]')]
    if columns:
        lines = list(dropwhile(lambda each: not _holds_numbers(each[1]), lines))
    if not lines or not _holds_numbers(lines[0][1]):
        return []
    body = "\n".join(line.rstrip().removesuffix(";") for _, line in lines)
    separator = next((each for each in "\t;," if each in body), _BLANKS)
    if separator == "," and not re.search(r'[."]|, ', body):
        if re.search(r"\d +\S", body):
            separator = _BLANKS
        elif columns == 1 and all(line.count(",") < 2 for _, line in lines):
            separator = ";"  # the commas are decimal marks
    rows = [(number, _split(line.rstrip().rstrip(";,"), separator)) for number, line in lines]
    margin = min(next((index for index, cell in enumerate(cells) if cell), 0) for _, cells in rows)
    return [(number, cells[margin:]) for number, cells in rows]


def _holds_numbers(line: str) -> bool:
    cells = [cell for cell in re.split(r'[\s;,"]+', plain(line)) if cell.strip("+-")]
    return 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) >= max(len(cells), 1)


def _lines(text: str) -> list[tuple[int, str]]:
    return [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def is_comment(line: str) -> bool:
    start = line.lstrip(' \t"')
    return start.startswith(_COMMENTS) and not _ERROR_CELL.match(start)


def _uncommented(line: str) -> str:
    """A header without its comment mark. A lone `#` before a separator is the name of a column."""
    return line if re.match(r'\s*"?#"?[\t;,|]', line) else re.sub(r"^\s*(#+|%+|//|!)\s*", "", line)


def splittings(line: str) -> list[list[str]]:
    """The line's cells, without quotes and padding, for each separator that a table may have."""
    return [_split(line, separator) for separator in _SEPARATORS]


def _split(line: str, separator: str) -> list[str]:
    if separator == _BLANKS:
        return [quoted or bare for quoted, bare in _BLANK_SEPARATED.findall(_COMPLEX_BLANKS.sub(r"\1", line))]
    if '"' not in line or len(line) > csv.field_size_limit():
        return [cell.strip() for cell in line.split(separator)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _is_filler(cells: list[str]) -> bool:
    """An empty row, or a rule drawn under the header."""
    return all(not cell or (len(cell) > 2 and not cell.strip("-=:+")) for cell in cells)


def _is_unit_row(cells: list[str]) -> bool:
    return all(_UNIT_ROW_CELL.fullmatch(cell) and plain(cell) not in ("nan", "inf") for cell in cells)


def _fitted(path: Path, line: int, cells: list[str], header: list[str]) -> list[str]:
    named = max(index for index, name in enumerate(header) if name) + 1
    if len(cells) < named or any(cells[named:]):
        raise InputError(
            f"{path}, line {line}: found {len(cells)} cells under a header of {named}. Give each row "
            "one cell for each column, separate cells with semicolons if numbers have decimal commas, "
            "and start notes with #."
        )
    return (cells + [""] * len(header))[: len(header)]
