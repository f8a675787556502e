"""GRASP `.cut` files. |E|^2 is a gain. Further frequencies repeat the cuts, seldom with a name."""

import re
from itertools import pairwise

import numpy as np

from arrayproof.formats.fields.bases import from_circular, from_ludwig3
from arrayproof.formats.fields.column_names import frequency_in
from arrayproof.formats.fields.far_field import (
    VOLTS_FOR_GAIN,
    FarField,
    as_rows,
    field_rows,
    floats_in,
    gridded,
    phasors,
)

_POLAR, _CONICAL = 1, 2
_SPHERICAL, _CIRCULAR, _LUDWIG3 = 1, 2, 3


def is_cut(text: str) -> bool:
    """Whether a line of seven numbers near the top is followed by one of a field's four or six."""
    counts = [_count(line) for line in re.findall(r".*\S.*", text[:5000])[:12]]
    return any(pair in ((7, 4), (7, 6)) for pair in pairwise(counts))


def read_cut(text: str) -> list[FarField]:
    lines = [line for line in text.split("\n") if line.strip()]
    sets: list[dict[float, tuple[np.ndarray, ...]]] = [{}]
    frequencies: list[float | None] = []
    at = 0
    while at < len(lines):
        title = ""
        while not (width := _count(lines[at])) or (not title and width != 7):  # the title may be blank
            title, at = title + lines[at], at + 1
            if at == len(lines) and sets[0]:
                return _fields(sets, frequencies)
        start, step, count, constant, basis, kind, components = as_rows(floats_in(lines[at]), 1, 7)[0]
        if kind not in (_POLAR, _CONICAL) or basis not in (_SPHERICAL, _CIRCULAR, _LUDWIG3):
            raise ValueError(f"it has ICOMP {basis:g} and ICUT {kind:g}; expected 1 to 3, and 1 or 2")
        rows = lines[at + 1 : at + 1 + int(count)]
        volts = phasors(as_rows(floats_in(" ".join(rows)), int(count), 2 * int(components)))[:, :2]
        at += 1 + len(rows)
        swept, fixed = start + step * np.arange(count), np.full(len(rows), constant)
        theta, phi = (swept, fixed) if kind == _POLAR else (fixed, swept)
        if basis != _SPHERICAL:
            volts = (from_circular if basis == _CIRCULAR else from_ludwig3)(volts[:, 0], volts[:, 1], phi)
        if constant in sets[-1]:
            sets.append({})
        if not sets[-1]:
            frequencies.append(frequency_in(title))
        sets[-1][constant] = theta, phi, volts * VOLTS_FOR_GAIN
    return _fields(sets, frequencies)


def _fields(sets: list[dict[float, tuple[np.ndarray, ...]]], named: list[float | None]) -> list[FarField]:
    # A title that is the same for all, such as the model's name, tells no frequency from another.
    frequencies = named if None not in named and len(set(named)) == len(named) > 1 else [None] * len(sets)
    return [
        FarField(*gridded(*map(np.concatenate, zip(*cuts.values(), strict=True))), frequency, absolute=False)
        for cuts, frequency in zip(sets, frequencies, strict=True)
    ]


def _count(line: str) -> int:
    try:
        return len(floats_in(line))
    except ValueError:
        return 0


def cut_text(far: FarField) -> str:
    """Polar cuts of E_theta and E_phi, in which |E|^2 is the realized gain."""
    theta, lines = far.theta_deg, []
    gain = far.volts / (VOLTS_FOR_GAIN * np.sqrt(far.incident_w or 1))
    for column, phi in enumerate(far.phi_deg[far.phi_deg < 360]):
        header = f"{theta[0]:g} {theta[1] - theta[0]:g} {len(theta)} {phi:g} {_SPHERICAL} {_POLAR} 2"
        lines += ["Field data in cuts", header, *field_rows(gain[:, column])]
    return "\n".join(lines) + "\n"
