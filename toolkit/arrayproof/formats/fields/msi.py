"""MSI Planet files: two cuts with no phase. Boresight is +z and up is +y."""

import re

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.formats.fields.far_field import VOLTS_FOR_GAIN, FarField, as_rows, floats_in

# Horizontal angles run clockwise as seen from above, toward -x; vertical ones run down, toward -y.
PLANES_DEG = {"HORIZONTAL": 180.0, "VERTICAL": 270.0}
ANGLES_DEG = np.arange(360.0)
_DIPOLE_DBI = 2.15
_FLAGS = re.MULTILINE | re.IGNORECASE


def is_msi(text: str) -> bool:
    return bool(re.search(r"^[ \t]*(HORIZONTAL|VERTICAL)[ \t]+\d+[ \t]*$", text[:5000], _FLAGS))


def read_msi(text: str) -> list[FarField]:
    """The total field stands in the place of E_theta."""
    stated = re.search(r"^\s*GAIN\s+([-+.\d]+)\s*(dBi)?", text, _FLAGS)
    gain = float(stated[1]) + (0 if stated[2] else _DIPOLE_DBI) if stated else 0
    tuned = re.search(r"^\s*FREQUENCY\s+([.\d]+)[ \t]*(GHz|MHz)?[ \t]*$", text, _FLAGS)
    frequency = float(tuned[1]) * (1e9 if (tuned[2] or "").lower() == "ghz" else 1e6) if tuned else None
    volts = np.zeros((len(ANGLES_DEG), 2, 2), complex)
    for column, name in enumerate(PLANES_DEG):
        block = re.search(rf"^\s*{name}\s+(\d+)\s([-+.\d\s]*)", text, _FLAGS)
        if block is None:
            raise ValueError(f"it has no {name} block")
        angle, loss = as_rows(floats_in(block[2]), int(block[1]), 2).T
        level = gain - np.interp(ANGLES_DEG, angle, loss, period=360)
        volts[:, column, 0] = VOLTS_FOR_GAIN * 10 ** (level / 20)
    planes = np.array(list(PLANES_DEG.values()))
    return [FarField(ANGLES_DEG, planes, volts, frequency, absolute=False, known="power")]


def msi_text(name: str, frequency: float, gain_dbi: Floats) -> str:
    """The file for `gain_dbi`, (2, 360), in `PLANES_DEG` at `ANGLES_DEG`. `frequency` is in hertz."""
    peak = gain_dbi.max()
    lines = [f"NAME {' '.join(name.split())}", f"FREQUENCY {frequency / 1e6:.10g}", f"GAIN {peak:z.2f} dBi"]
    for plane, gains in zip(PLANES_DEG, gain_dbi, strict=True):
        lines.append(f"{plane} {len(ANGLES_DEG)}")
        lines += [f"{angle:g} {peak - gain:z.2f}" for angle, gain in zip(ANGLES_DEG, gains, strict=True)]
    return "\n".join(lines) + "\n"
