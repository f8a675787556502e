"""CST's array table and HFSS's source table, which keep their units outside the header."""

import math
import re
from dataclasses import replace

from arrayproof.core.errors import InputError
from arrayproof.core.units import plain
from arrayproof.design.table_spec import TableOptions
from arrayproof.formats.text_table import TextTable

_CST = ["element", "x", "y", "z", "magnitude", "phase", "phi", "theta", "gamma"]
_HFSS = ["source", "magnitude", "phase"]
_HFSS_TERMINAL = ["terminated", "resistance", "reactance"]
_CST_UNIT = re.compile(r"^\W*units?\s*:\s*(\w+)", re.IGNORECASE | re.MULTILINE)
_QUANTITY = re.compile(r"(.*[\d.])\s*([A-Za-z]*)")
_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "k": 1e3}
# Each suffix with the column that it belongs in, and its scale.
_MAGNITUDES = {
    prefix + unit: (column, scale)
    for unit, column in (("W", "power"), ("V", "amplitude"))
    for prefix, scale in _PREFIXES.items()
}
_PHASES = {"deg": ("phase_deg", 1.0), "rad": ("phase_deg", 180 / math.pi)}


def in_plain_columns(table: TextTable, text: str, options: TableOptions, key: str) -> TextTable:
    """The table with its units in the header. Any table but these two comes back as it is."""
    names = [plain(name) for name in table.header if name]
    if sorted(names) == sorted(_CST):
        return _cst(_led_by(table, _CST), text)
    if set(_HFSS) <= set(names) and (names[:3] == _HFSS or set(names) <= {*_HFSS, *_HFSS_TERMINAL}):
        return _hfss(_led_by(table, _HFSS), options, key)
    return table


def _led_by(table: TextTable, first: list[str]) -> TextTable:
    """With these columns first, and in this order."""
    names = list(map(plain, table.header))
    order = [*map(names.index, first), *(column for column, name in enumerate(names) if name not in first)]
    rows = [(line, [cells[column] for column in order]) for line, cells in table.rows]
    return replace(table, header=[table.header[column] for column in order], rows=rows)


def _cst(table: TextTable, text: str) -> TextTable:
    for column, angles in enumerate(table.numbers([6, 7, 8]), 6):
        for index, angle in enumerate(angles):
            if angle:
                raise table.fault(index, column, "expected 0, since all patches face the same way")
    unit = stated[1] if (stated := _CST_UNIT.search(text)) else ""
    header = ["Element", *(f"{axis} {unit}".strip() for axis in "XYZ"), "Magnitude", "Phase (deg)"]
    return TextTable(table.path, header, [(line, cells[:6]) for line, cells in table.rows])


def _hfss(table: TextTable, options: TableOptions, key: str) -> TextTable:
    for column, name in enumerate(table.header[3:], 3):
        for index, (_, cells) in enumerate(table.rows):
            if plain(name) == "terminated" and plain(cells[column]) not in ("", "0", "false", "no"):
                raise table.fault(index, column, "expected a driven source. Give it a magnitude of 0 instead")
    magnitude, magnitudes = _without_suffixes(table, 1, _MAGNITUDES)
    phase, phases = _without_suffixes(table, 2, _PHASES)
    if not magnitude and options.magnitude is None:
        raise InputError(
            f"{table.path}: the magnitudes have no unit, and HFSS means watts in a modal design but volts in "
            f'a terminal one. Set {key} = {{ magnitude = "power" }} for watts, or "linear" for volts.'
        )
    rows = [
        (line, [cells[0], repr(size), repr(angle)])
        for (line, cells), size, angle in zip(table.rows, magnitudes, phases, strict=True)
    ]
    header = ["Port", f"{magnitude} (linear)" if magnitude else "Magnitude", phase or "Phase"]
    return TextTable(table.path, header, rows)


def _without_suffixes(
    table: TextTable, column: int, units: dict[str, tuple[str, float]]
) -> tuple[str, list[float]]:
    """The column that the cells' suffixes name ("" if they have none), and the scaled values."""
    rows, suffixes = [], []
    for index, (line, cells) in enumerate(table.rows):
        match = _QUANTITY.fullmatch(cells[column])
        if match is None or (match[2] and match[2] not in units):
            reason = f"expected a number with one of {', '.join(units)}. Replace HFSS's variables by values"
            raise table.fault(index, column, reason)
        rows.append((line, [*cells[:column], match[1]]))
        suffixes.append(units.get(match[2], ("", 1.0)))
    (values,) = replace(table, rows=rows).numbers([column])
    name = next((name for name, _ in suffixes if name), "")
    for index, (value, (own, _)) in enumerate(zip(values, suffixes, strict=True)):
        if value and own != name:
            raise table.fault(index, column, "expected the same kind of unit as in the other rows")
    return name, [value.real * scale for value, (_, scale) in zip(values, suffixes, strict=True)]
