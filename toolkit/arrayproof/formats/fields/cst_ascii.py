"""CST's ASCII export of a far-field plot. It names no frequency."""

import re

import numpy as np

from arrayproof.formats.fields.far_field import (
    VOLTS_FOR_GAIN,
    FarField,
    from_ludwig3,
    gridded,
    numbers,
    table,
)

_COLUMN = re.compile(r"([^\[\]]+)\[([^\]]*)\]")
_CST_DRIVE_W = 0.5


def read_cst_ascii(text: str) -> list[FarField]:
    header, body = text.strip().split("\n", 1)
    columns = _COLUMN.findall(re.sub(r"\s", "", header).lower())
    names = [name.strip(",;") for name, _ in columns]
    if names[:2] != ["theta", "phi"] or len(names) < 7:
        raise ValueError("its first line does not name theta, phi, and two components with their phases")
    basis = names[3], names[5]
    if basis not in (("abs(theta)", "abs(phi)"), ("abs(horiz)", "abs(verti)")):
        raise ValueError(f"its components are {' and '.join(basis)}; expected Theta and Phi, or Ludwig 3")
    values = numbers(re.sub(r"-{3,}", "", body))
    rows = table(values, -(-len(values) // len(names)), len(names))
    quantity, unit, sizes = names[2][4:-1], columns[3][1], rows[:, [3, 5]]
    is_field = quantity in ("e", "v")
    if unit.startswith("db"):
        sizes = 10 ** (sizes / 20)
    elif (sizes < 0).any():
        raise ValueError("it has negative magnitudes, but no unit of dB")
    elif not (is_field or quantity == "h"):
        sizes = np.sqrt(sizes)
    volts = (sizes * np.exp(1j * np.radians(rows[:, [4, 6]]))).astype(complex)
    if basis[0] == "abs(horiz)":
        volts = from_ludwig3(volts[:, 0], volts[:, 1], rows[:, 1])
    if not is_field:
        volts *= VOLTS_FOR_GAIN * np.sqrt(_CST_DRIVE_W)
    grid, realized = gridded(rows[:, 0], rows[:, 1], volts), quantity == "grlz"
    return [FarField(*grid, incident_w=_CST_DRIVE_W if realized else None, absolute=is_field or realized)]
