"""The index of a set of per-port patterns: HFSS's text, or PyAEDT's metadata, which we write too."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED, Floats, Ints
from arrayproof.core.text import read_exported, resolve_path
from arrayproof.core.units import HERTZ, parse_scaled, plain
from arrayproof.formats.fields.far_field import FarField
from arrayproof.formats.fields.pattern_file import read_far_fields
from arrayproof.formats.frequencies import is_same_frequency
from arrayproof.formats.port_names import listed, repeated

FORMAT = 1
SAME_PLACE_WAVELENGTHS = 1 / 500
_OWN_KEY = "arrayproof_format"
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_POWERS = ("incident_power", "accepted_power", "radiated_power")


@dataclass(frozen=True, eq=False)
class PortFile:
    """One port's far-field file, and what an index says of the port."""

    name: str
    file: Path
    location: Floats | None = None  # (3,), meters
    powers: Mapping[str, Mapping[float, float]] = field(default_factory=dict)  # watts, by frequency

    @cached_property
    def fields(self) -> list[FarField]:
        """One for each frequency in its file."""
        return read_far_fields(self.file)

    def power(self, kind: str, frequency: float) -> float | None:
        """The "incident", "accepted" or "radiated" watts that the index states at this frequency."""
        stated = self.powers.get(f"{kind}_power", {}).items()
        return next((w for at, w in stated if is_same_frequency(at, frequency)), None)


@dataclass(frozen=True, eq=False)
class SetIndex:
    """A set's ports, in its own order. `is_own` if arrayproof wrote it."""

    ports: Sequence[PortFile]
    touchstone: Path | None = None
    is_own: bool = False

    @property
    def locations(self) -> Floats | None:
        """(N, 3), in meters; None for a folder with no index."""
        return None if self.ports[0].location is None else np.array([port.location for port in self.ports])

    def ports_at(self, positions: Floats, frequency: float) -> Ints | None:
        """The port at each of `positions` (N, 2), if each has its own. The two origins may differ."""
        from scipy.spatial import KDTree

        if (locations := self.locations) is None or len(locations) != len(positions):
            return None
        theirs, ours = (each - each.mean(axis=0) for each in (locations[:, :2], positions))
        slack = SAME_PLACE_WAVELENGTHS * LIGHT_SPEED / frequency
        if np.linalg.norm(ours - theirs, axis=1).max() <= slack:
            return np.arange(len(positions))
        misses, order = KDTree(theirs).query(ours)
        return order if misses.max() <= slack and len(set(order)) == len(order) else None


def read_index(path: Path) -> SetIndex:
    """The patterns' own files are not read until a port's `fields` are asked for."""
    text = read_exported(path)
    try:
        index = (
            _from_metadata(text, path.parent) if text.lstrip()[:1] == "{" else _from_text(text, path.parent)
        )
        locations = index.locations
        if locations is None or locations.shape[1:] != (3,) or not np.isfinite(locations).all():
            raise ValueError("a location is not three numbers")
        for each in ([port.name for port in index.ports], [str(port.file) for port in index.ports]):
            if len(set(each)) < len(each):
                raise ValueError(f"{listed([Path(repeated(each) or '').name])} is there twice")
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError) as error:
        causes: dict[type, str] = {KeyError: f"{error} is missing", IndexError: "it lists no patterns"}
        cause = causes.get(type(error), error)
        raise InputError(
            f"{path}: cannot read this as the index of a pattern set ({cause}). Export the set again."
        ) from None
    return index


def _from_text(text: str, folder: Path) -> SetIndex:
    ports = []
    for line in text.strip().split("\n")[1:]:
        if not line.strip(' \t,;"') or line.lstrip().startswith(("#", "!")):
            continue
        # Only tabs and quotes can tell a blank in a file's name from one in the source's.
        cells = [cell.strip(' "') for cell in line.strip().split("\t") if cell.strip()]
        words = cells if len(cells) == 5 else [quoted or bare for quoted, bare in _WORD.findall(line)]
        if len(words) < 5:
            raise ValueError(f"expected a source, a file and x, y, z in {line[:80]!r}")
        *name, stem = words[:-3]
        file = stem if stem.lower().endswith(".ffd") else f"{stem}.ffd"
        location = np.array([plain(word).replace(",", ".") for word in words[-3:]], dtype=float)
        ports.append(PortFile(" ".join(name), resolve_path(file, folder), location))
    return SetIndex(ports)


def _from_metadata(text: str, folder: Path) -> SetIndex:
    data = json.loads(text)
    if data.get(_OWN_KEY, FORMAT) > FORMAT:
        raise ValueError(f"its format is {data[_OWN_KEY]}, which needs a newer arrayproof")
    ports = [
        PortFile(
            name,
            resolve_path(entry["file_name"], folder),
            np.array(entry["location"], dtype=float),
            {kind: _by_frequency(entry.get(kind) or {}) for kind in _POWERS},
        )
        for name, entry in data["element_pattern"].items()
    ]
    touchstone = data.get("touchstone_file")
    return SetIndex(ports, resolve_path(touchstone, folder) if touchstone else None, _OWN_KEY in data)


def _by_frequency(stated: Mapping[str, Any]) -> dict[float, float]:
    """What is no positive, finite number counts as not stated."""
    return {_hertz(at): float(watts) for at, watts in stated.items() if watts and 0 < float(watts) < np.inf}


def _hertz(text: str) -> float:
    return parse_scaled(text, HERTZ | {"": 1}, f"a frequency, not {text[:40]!r}")


def metadata_json(index: SetIndex) -> str:
    """PyAEDT needs every kind of power, and a text for the Touchstone file: what is unknown is empty."""
    patterns = {
        port.name: {
            "file_name": port.file.name,
            "location": np.asarray(port.location).tolist(),
            **{kind: port.powers.get(kind, {}) for kind in _POWERS},
        }
        for port in index.ports
    }
    touchstone = index.touchstone.name if index.touchstone else ""
    data = {_OWN_KEY: FORMAT, "element_pattern": patterns, "touchstone_file": touchstone}
    return json.dumps(data, indent=2) + "\n"
