"""GRASP `.cut` files. |E|^2 is a gain. They name no frequency; further ones repeat the cuts."""

import numpy as np

from arrayproof.formats.fields.far_field import (
    VOLTS_FOR_GAIN,
    FarField,
    field_rows,
    from_circular,
    from_ludwig3,
    gridded,
    numbers,
    phasors,
    table,
)

_POLAR, _CONICAL = 1, 2
_SPHERICAL, _CIRCULAR, _LUDWIG3 = 1, 2, 3


def read_cut(text: str) -> list[FarField]:
    lines = [line for line in text.split("\n") if line.strip()]
    sets: list[dict[float, tuple[np.ndarray, ...]]] = [{}]
    at = 0
    while at < len(lines):
        at += not _is_header(lines[at])  # the line of free text may be blank
        start, step, count, constant, basis, kind, components = table(numbers(lines[at]), 1, 7)[0]
        if kind not in (_POLAR, _CONICAL) or basis not in (_SPHERICAL, _CIRCULAR, _LUDWIG3):
            raise ValueError(f"it has ICOMP {basis:g} and ICUT {kind:g}; expected 1 to 3, and 1 or 2")
        rows = lines[at + 1 : at + 1 + int(count)]
        volts = phasors(table(numbers(" ".join(rows)), int(count), 2 * int(components)))[:, :2]
        at += 1 + len(rows)
        swept, fixed = start + step * np.arange(count), np.full(len(rows), constant)
        theta, phi = (swept, fixed) if kind == _POLAR else (fixed, swept)
        if basis != _SPHERICAL:
            volts = (from_circular if basis == _CIRCULAR else from_ludwig3)(volts[:, 0], volts[:, 1], phi)
        if constant in sets[-1]:
            sets.append({})
        sets[-1][constant] = theta, phi, volts * VOLTS_FOR_GAIN
    return [
        FarField(*gridded(*map(np.concatenate, zip(*cuts.values(), strict=True))), absolute=False)
        for cuts in sets
    ]


def _is_header(line: str) -> bool:
    try:
        return len(numbers(line)) == 7
    except ValueError:
        return False


def cut_text(far: FarField) -> str:
    """Polar cuts of E_theta and E_phi, in which |E|^2 is the realized gain."""
    theta, lines = far.theta_deg, []
    gain = far.volts / (VOLTS_FOR_GAIN * np.sqrt(far.incident_w or 1))
    for column, phi in enumerate(far.phi_deg[far.phi_deg < 360]):
        header = f"{theta[0]:g} {theta[1] - theta[0]:g} {len(theta)} {phi:g} {_SPHERICAL} {_POLAR} 2"
        lines += ["Field data in cuts", header, *field_rows(gain[:, column])]
    return "\n".join(lines) + "\n"
