"""CST far-field source files, `.ffs` version 3.0."""

import re

import numpy as np

from arrayproof.formats.fields.far_field import FarField, as_rows, field_rows, floats_in, gridded, phasors


def is_ffs(text: str) -> bool:
    return bool(re.match(r"(?i)\s*[\d.]+\s+(farfield|multipoles)\s", re.sub(r"(//|#).*", "", text[:5000])))


def read_ffs(text: str) -> list[FarField]:
    # Other writers reword the comments, so only the order of the values counts.
    version, kind, rest = re.sub(r"(//|#).*", "", text).split(maxsplit=2)
    if not version.startswith("3") or kind.lower() != "farfield":
        raise ValueError(f"it is version {version[:20]}, type {kind[:20]}; expected 3.0 and Farfield")
    values = floats_in(rest)
    count, origin, axes = int(values[0]), values[1:4], values[4:10]
    if not np.allclose(axes, [0, 0, 1, 1, 0, 0], atol=1e-6):
        raise ValueError("its axes are turned; expected zAxis 0 0 1 and xAxis 1 0 0")
    fields, at = [], 10 + 4 * count
    for *powers, frequency in as_rows(values[10:at], count, 4).tolist():
        size = int(values[at] * values[at + 1])
        rows = as_rows(values[at + 2 : at + 2 + 6 * size], size, 6)
        at += 2 + 6 * size
        radiated, accepted, incident = (power if power > 0 else None for power in powers)
        grid = gridded(rows[:, 1], rows[:, 0], phasors(rows[:, 2:]))
        fields.append(FarField(*grid, frequency, incident, accepted, radiated, origin))
    if at != len(values):
        raise ValueError("it has more numbers than its header announces")
    return fields


def ffs_text(far: FarField) -> str:
    """The file of one frequency. A power that is not known is written as -1."""
    powers = [f"{power or -1:.7e}" for power in (far.radiated_w, far.accepted_w, far.incident_w)]
    sections = {
        "Version:": "3.0",
        "Data Type": "Farfield",
        "#Frequencies": "1",
        "Position": " ".join(f"{value:z.9e}" for value in far.origin),
        "zAxis": "0.000000e+00 0.000000e+00 1.000000e+00",
        "xAxis": "1.000000e+00 0.000000e+00 0.000000e+00",
        "Radiated/Accepted/Stimulated Power , Frequency": "\n".join([*powers, f"{far.frequency:.11e}", ""]),
        ">> Total #phi samples, total #theta samples": f"{len(far.phi_deg)} {len(far.theta_deg)}",
    }
    angles = (f"{phi:.3f} {theta:.3f}" for phi in far.phi_deg.tolist() for theta in far.theta_deg.tolist())
    lines = [
        "// CST Farfield Source File\n",
        *(f"// {name}\n{value}\n" for name, value in sections.items()),
        "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):",
        *map(" ".join, zip(angles, field_rows(far.volts.swapaxes(0, 1)), strict=True)),
    ]
    return "\n".join(lines) + "\n"
