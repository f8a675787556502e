"""What the headers of an element table mean."""

import re
from dataclasses import dataclass

from arrayproof.core.text import by_word
from arrayproof.core.units import plain

# What a label's header says that the column holds, the most telling first.
LABEL_KINDS = by_word(
    cell="row col column",
    port="port source",
    name="name label",
    element="element elements elem el antenna",
    count="n no nr num number index idx i id #",
)
_ROLES = dict.fromkeys(LABEL_KINDS, "label") | by_word(
    x="x xpos posx",
    y="y ypos posy",
    z="z zpos posz",
    amplitude="amplitude amplitudes amp ampl magnitude mag abs modulus voltage",
    power="power",
    phase="phase phases pha ph angle ang arg",
    real="real re",
    imaginary="imaginary imag im",
    weight="weight weights w complex excitation",
    filler="position pos coordinate coord location center centre part shift value",
)
_NOTES = {"note", "notes", "comment", "comments", "remark", "remarks", "unnamed"}
_CODES = (["attenuator", "code"], ["phase", "code"])  # exported beside the weights that they stand for
_WORDS = re.compile(r"[^\W_]+|[°%]")


@dataclass(frozen=True)
class Heading:
    """What a column's header says."""

    role: str  # such as "x", "phase" or "label"; "" if the header names none
    unit: str


def _words(header: str) -> list[str]:
    return _WORDS.findall(plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", header)))


def is_note(header: str) -> bool:
    return any(word in _NOTES for word in _words(header)[:1])


def heading_of(header: str) -> Heading:
    """Split a header such as `X [mm]`, `x_lambda`, `Mag (dB)` or `Re(w)` into its role and its unit."""
    words = _words(header)
    if not words or is_note(header) or words in _CODES:
        return Heading("label", "")
    words = [word for word in words if _ROLES.get(word) != "filler"]
    roles = {_ROLES[word] for word in words if word in _ROLES}
    units = [word for word in words if word not in _ROLES]
    if len(units) > 1 and units[0] == "in":
        units = units[1:]
    # "Element phase" and "weight (real)" are named by their most specific word.
    for general in ("label", "weight"):
        roles = roles - {general} or roles
    if roles == {"label"} and units:
        return Heading("", "")  # "element gain" is no label
    return Heading(roles.pop() if len(roles) == 1 else "", "".join(dict.fromkeys(units)))
