"""FEKO far fields, `.ffe`: a table of r E in volts for each frequency and request."""

import re
from dataclasses import replace

import numpy as np

from arrayproof.formats.fields.column_names import Column, column_of
from arrayproof.formats.fields.far_field import FarField, as_rows, floats_in
from arrayproof.formats.fields.pattern_table import fields_of

_HEADER = re.compile(r'^[ \t]*#[ \t]*(".*")[ \t]*$', re.MULTILINE)
_SETTING = re.compile(r"^[ \t]*#+([^:\n]+):(.*)", re.MULTILINE)
_COMMENT = re.compile(r"(#|\*\*).*")
_AXES = {"u-vector": (1, 0, 0), "v-vector": (0, 1, 0)}


def is_ffe(text: str) -> bool:
    return bool(re.search(r"(?i)##\s*File Type:|#\s*No\. of \w+ Samples:", text[:5000]))


def read_ffe(text: str) -> list[FarField]:
    above, *parts = _HEADER.split(text)
    if not parts:
        raise ValueError("no line names its columns")
    fields = []
    for header, body in zip(parts[::2], parts[1::2], strict=True):
        settings = {key.strip().lower(): value.strip() for key, value in _SETTING.findall(above)}
        _check(settings)
        columns = [_column(name) for name in re.findall(r'"([^"]*)"', header)]
        rows = int(settings["no. of theta samples"]) * int(settings["no. of phi samples"])
        values = as_rows(floats_in(_COMMENT.sub("", body)), rows, len(columns)).astype(complex)
        frequency = float(settings["frequency"]) if "frequency" in settings else None
        fields += [
            replace(far, frequency=frequency, origin=_vector(settings.get("origin", "0 0 0")))
            for far in fields_of(columns, values, [])
        ]
        above = body  # the next block's settings follow these numbers
    return fields


def _column(name: str) -> Column:
    """Angles are in degrees, and gains in decibels."""
    column = column_of(name)
    is_gain = column.quantity in ("realized", "gain", "directivity")
    return replace(column, unit="deg" if column.axis else "db" if is_gain else column.unit)


def _vector(text: str) -> np.ndarray:
    return as_rows(floats_in(text.strip("()")), 1, 3)[0]


def _check(settings: dict[str, str]) -> None:
    if (kind := settings.get("file type", "far field")).lower() != "far field":
        raise ValueError(f"it holds {kind[:40]}; expected a far field")
    if settings.get("result type", "").lower() == "rcs":
        raise ValueError("it holds a radar cross section; expected an antenna's field")
    if not {"no. of theta samples", "no. of phi samples"} <= set(settings):
        raise ValueError("it states no counts of theta and phi samples; expected spherical coordinates")
    if any(key in settings and not np.allclose(_vector(settings[key]), axis) for key, axis in _AXES.items()):
        raise ValueError("its axes are turned; expected a request in the model's own axes")
