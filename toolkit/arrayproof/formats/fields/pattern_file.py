"""A user's far-field file of any kind, read and checked."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes
from arrayproof.core.text import read_exported
from arrayproof.formats.fields.far_field import FarField, radiated_w, with_decimal_points
from arrayproof.formats.fields.ffd import is_ffd, read_ffd
from arrayproof.formats.fields.ffe import is_ffe, read_ffe
from arrayproof.formats.fields.ffs import is_ffs, read_ffs
from arrayproof.formats.fields.grasp_cut import is_cut, read_cut
from arrayproof.formats.fields.msi import is_msi, read_msi
from arrayproof.formats.fields.pattern_table import fields_of
from arrayproof.formats.fields.table_text import has_header, read_columns
from arrayproof.formats.frequencies import SAME_FREQUENCY, gigahertz
from arrayproof.patterns.models.sampled import is_resolved

POWER_SLACK = 0.07  # solvers' own fields and powers differ by up to 6 %
COARSE = (
    "has detail as fine as its angle steps, so levels between samples are uncertain. "
    "Export it in finer steps."
)

# Each format but the tables, by its usual suffix: its name, its test and its reader.
_READERS: dict[str, tuple[str, Callable[[str], bool], Callable[[str], list[FarField]]]] = {
    ".ffs": ("a CST far-field source", is_ffs, read_ffs),
    ".ffe": ("a FEKO far field", is_ffe, read_ffe),
    ".msi": ("an MSI file", is_msi, read_msi),
    ".ffd": ("an HFSS far field", is_ffd, read_ffd),
    ".cut": ("a GRASP cut file", is_cut, read_cut),
}


def read_far_fields(path: Path) -> list[FarField]:
    """One for each frequency in the file. The content tells the format; the suffix, only a damaged one."""
    text = read_exported(path)
    pointed = with_decimal_points(text)
    reader = next((each for each in _READERS.values() if each[1](pointed)), None)
    if reader is None and not has_header(text):
        reader = _READERS.get(path.suffix.lower())
    try:
        fields = reader[2](pointed) if reader else fields_of(*read_columns(path, text))
    except InputError:
        raise
    except (ValueError, IndexError, TypeError, OverflowError) as error:
        is_short = not isinstance(error, ValueError) or "unpack" in str(error)
        cause = "it is cut short" if is_short else str(error)[:400]
        kind, cure = (reader[0], " Export it again.") if reader else ("a table of a far field", "")
        raise InputError(f"{path}: cannot read this as {kind}: {cause}.{cure}") from None
    if sum(far.frequency == fields[0].frequency for far in fields) > 1:
        which = "of one frequency" if fields[0].frequency else "and names no frequency for them"
        note = f"holds several patterns {which}, so the first was used. For another, export that one alone."
        fields = [replace(far, notes=(*far.notes, note)) for far in fields]
    return fields


def holds_far_field(text: str) -> bool:
    """Whether this starts as any of the formats does."""
    pointed = with_decimal_points(text)
    return any(is_it(pointed) for _, is_it, _ in _READERS.values()) or has_header(text)


def assumptions(path: Path, far: FarField) -> list[str]:
    """Warnings of what the reader had to assume."""
    return [f"{path.name} {note}" for note in far.notes]


def at_frequency(
    path: Path, fields: Sequence[FarField], frequency: float, within: float = SAME_FREQUENCY
) -> FarField:
    """The nearest, if `within` this share. A file that names no frequency is taken to be of this one."""
    if fields[0].frequency is None and len(fields) > 1:
        raise InputError(
            f"{path}: it holds {len(fields)} patterns and names no frequency. Export only the one at "
            f"{gigahertz([frequency])}."
        )
    far = min(fields, key=lambda each: abs((each.frequency or frequency) - frequency))
    if abs((far.frequency or frequency) / frequency - 1) <= within:
        if not far.folded()[2].any():
            raise InputError(f"{path}: its field is zero everywhere. Export it with the port driven.")
        return far
    raise InputError(
        f"{path}: it has patterns at {gigahertz([far.frequency for far in fields])}, but the design is at "
        f"{gigahertz([frequency])}. Choose one of those, or export the pattern at this frequency."
    )


def whole_sphere(path: Path, far: FarField) -> Complexes:
    """`FarField.sphere` of a port's pattern, which is to be added to others; or an InputError."""
    if far.known == "power":
        raise InputError(
            f"{path}: it gives power alone, and ports' patterns cannot be added without their phase and "
            "polarization. Export the theta and phi components, each with its phase."
        )
    sphere = far.sphere()
    if sphere is None:
        raise InputError(
            f"{path}: its directions do not cover the sphere evenly. Export theta from 0 to 180 and phi "
            "from 0 to 360 degrees, in steps of 5 or less."
        )
    return sphere


def excess_power(sphere: Complexes, incident_w: float | None) -> float | None:
    """Radiated over incident power, where that is more than an antenna can give."""
    ratio = radiated_w(sphere) / incident_w if incident_w else 0
    return ratio if ratio > 1 + POWER_SLACK else None


def pattern_warnings(
    path: Path, sphere: Complexes, incident_w: float | None, stated_w: float | None
) -> list[str]:
    """Of a sphere that is coarse, or misses its stated power. One that radiates too much is refused."""
    if ratio := excess_power(sphere, incident_w):
        raise InputError(
            f"{path}: this file is faulty: it radiates {ratio:.2f} times its incident power. Export it again."
        )
    warnings = []
    if stated_w and abs((ratio := radiated_w(sphere) / stated_w) - 1) > POWER_SLACK:
        warnings.append(
            f"{path.name} may be faulty: its field carries {ratio:.2f} times the stated radiated power."
        )
    if not is_resolved(sphere):
        warnings.append(f"{path.name} {COARSE}")
    return warnings
