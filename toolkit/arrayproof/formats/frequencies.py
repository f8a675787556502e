"""Frequencies in other programs' files: in headers, titles and file names."""

import re
from collections.abc import Sequence
from pathlib import Path

from arrayproof.core.units import HERTZ

SAME_FREQUENCY = 1e-4  # relative
# CST's "(f=2.4)", in the project's unit, and "2.4GHz" or "2p4GHz".
FREQUENCY_TAG = re.compile(r"\bf=(\d+(?:[.,]\d+)?)|(\d+(?:[.,p]\d+)?) ?([kmgt]?hz)", re.IGNORECASE)


def is_same_frequency(stated: float, frequency: float) -> bool:
    return abs(stated / frequency - 1) <= SAME_FREQUENCY


def gigahertz(frequencies: Sequence[float | None]) -> str:
    """For a message: "2.4, 2.5 GHz", from hertz."""
    listed = [f"{each / 1e9:g}" for each in frequencies if each]
    return ", ".join(listed if len(listed) <= 20 else [*listed[:3], "...", listed[-1]]) + " GHz"


def frequency_tag(file: Path) -> re.Match[str] | None:
    """The frequency in the file's name, or else in its folder's."""
    return FREQUENCY_TAG.search(file.stem) or FREQUENCY_TAG.fullmatch(file.parent.name)


def is_tagged(file: Path, frequency: float) -> bool | None:
    """Whether the file's name, or its folder's, gives this frequency; None if they give none."""
    if (tag := frequency_tag(file)) is None:
        return None
    value = float(re.sub("[,pP]", ".", tag[1] or tag[2]))
    units = [HERTZ[tag[3].lower()]] if tag[3] else HERTZ.values()
    return any(is_same_frequency(value * unit, frequency) for unit in units)
