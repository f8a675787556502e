"""A user's far-field file of any kind, read and checked."""

from collections.abc import Callable, Sequence
from pathlib import Path

from arrayproof.design.errors import InputError
from arrayproof.design.numeric import Complexes
from arrayproof.design.text import read_exported
from arrayproof.formats.fields.cst_ascii import read_cst_ascii
from arrayproof.formats.fields.far_field import FarField, radiated_w
from arrayproof.formats.fields.ffd import read_ffd
from arrayproof.formats.fields.ffs import read_ffs
from arrayproof.formats.fields.grasp_cut import read_cut
from arrayproof.formats.fields.msi import read_msi
from arrayproof.patterns.sampled import is_resolved

POWER_SLACK = 0.07  # solvers' own fields and powers differ by up to 6 %
SAME_FREQUENCY = 1e-4

READERS: dict[str, tuple[str, Callable[[str], list[FarField]]]] = {
    ".ffs": ("CST far-field source", read_ffs),
    ".ffd": ("HFSS far-field", read_ffd),
    ".cut": ("GRASP cut", read_cut),
    ".txt": ("CST ASCII far-field", read_cst_ascii),
    ".msi": ("MSI", read_msi),
    ".pln": ("MSI", read_msi),
}


def read_far_fields(path: Path) -> list[FarField]:
    """One for each frequency in the file."""
    text = read_exported(path)
    if path.suffix.lower() not in READERS:
        raise InputError(f"{path}: expected a far-field file, whose name ends in {', '.join(READERS)}.")
    kind, read = READERS[path.suffix.lower()]
    try:
        fields = read(text)
    except (ValueError, IndexError, TypeError, OverflowError) as error:
        is_short = not isinstance(error, ValueError) or "unpack" in str(error)
        cause = "it is cut short" if is_short else str(error)[:200]
        raise InputError(f"{path}: cannot read this as a {kind} file: {cause}. Export it again.") from None
    return fields


def gigahertz(frequencies: Sequence[float | None]) -> str:
    return ", ".join(f"{each / 1e9:g}" for each in frequencies if each) + " GHz"


def at_frequency(path: Path, fields: Sequence[FarField], frequency: float) -> FarField:
    """A file that names no frequency is taken to be of this one."""
    if fields[0].frequency is None and len(fields) > 1:
        raise InputError(
            f"{path}: it holds {len(fields)} patterns and names no frequency. Export only the one at "
            f"{gigahertz([frequency])}."
        )
    for far in fields:
        if far.frequency is None or abs(far.frequency / frequency - 1) <= SAME_FREQUENCY:
            if not far.volts.any():
                raise InputError(f"{path}: its field is zero everywhere. Export it with the port driven.")
            return far
    raise InputError(
        f"{path}: it has patterns at {gigahertz([far.frequency for far in fields])}, but the design is at "
        f"{gigahertz([frequency])}. Choose one of those, or export the pattern at this frequency."
    )


def whole_sphere(path: Path, far: FarField) -> Complexes:
    sphere = far.sphere()
    if sphere is None:
        raise InputError(
            f"{path}: its directions do not cover the sphere evenly. Export theta from 0 to 180 and phi "
            "from 0 to 360 degrees, in steps of 5 or less."
        )
    return sphere


def excess(sphere: Complexes, incident_w: float | None) -> float | None:
    """Radiated over incident power, where that is more than an antenna can give."""
    ratio = radiated_w(sphere) / incident_w if incident_w else 0
    return ratio if ratio > 1 + POWER_SLACK else None


def cautions(path: Path, sphere: Complexes, incident_w: float | None, stated_w: float | None) -> list[str]:
    """Doubts about a pattern. One that gives more power than it gets is an InputError."""
    if ratio := excess(sphere, incident_w):
        raise InputError(
            f"{path}: this file is faulty: it radiates {ratio:.2f} times its incident power. Export it again."
        )
    found = []
    if stated_w and abs((ratio := radiated_w(sphere) / stated_w) - 1) > POWER_SLACK:
        found.append(
            f"{path.name} may be faulty: its field carries {ratio:.2f} times the stated radiated power."
        )
    if not is_resolved(sphere):
        found.append(
            f"{path.name} has detail as fine as its angle steps, so levels between samples are uncertain. "
            "Export it in finer steps."
        )
    return found
