"""HFSS far-field data files, `.ffd`. They do not record the incident power."""

import re

import numpy as np

from arrayproof.formats.fields.far_field import FarField, as_rows, field_rows, floats_in, phasors

_COMMENT = re.compile(r"(#|!|//).*")


def is_ffd(text: str) -> bool:
    """Whether two lines of three numbers come before the frequencies, or before a field's four numbers."""
    lines = re.findall(r".*\S.*", _COMMENT.sub("", text[:5000]))[:3]
    try:
        counts = [4 if "frequenc" in line.lower() else len(floats_in(line)) for line in lines]
    except ValueError:
        return False
    return counts == [3, 3, 4]


def read_ffd(text: str) -> list[FarField]:
    head, *blocks = _COMMENT.sub("", text).lower().split("frequency")
    head, *announced = re.split("frequencies", head)
    values = floats_in(head)
    axes = as_rows(values[:6], 2, 3)
    rows, columns = (int(count) for count in axes[:, 2])
    if announced and floats_in(announced[0]).tolist() != [len(blocks)]:
        raise ValueError(f"it has {len(blocks)} frequencies, but announces {announced[0].strip()[:20]}")
    parts: list[tuple[float | None, np.ndarray]] = [(float(at[0]), at[1:]) for at in map(floats_in, blocks)]
    fields = []
    for frequency, data in parts or [(None, values[6:])]:
        volts = phasors(as_rows(data, rows * columns, 4)).reshape(rows, columns, 2)
        theta, phi = (np.linspace(start, stop, int(count)) for start, stop, count in axes)
        fields.append(FarField(theta, phi, volts, frequency))
    return fields


def ffd_text(far: FarField) -> str:
    axes = [f"{axis[0]:g} {axis[-1]:g} {len(axis)}" for axis in (far.theta_deg, far.phi_deg)]
    # Every digit: PyAEDT finds an index's powers by this very number, and otherwise takes them for 1 W.
    frequency = f"Frequency {far.frequency:.16e}"
    return "\n".join([*axes, "Frequencies 1", frequency, *field_rows(far.volts)]) + "\n"
