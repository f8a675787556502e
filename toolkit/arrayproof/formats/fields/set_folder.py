"""Which files of a user's folder make up a set of per-port patterns at one frequency."""

import re
from collections.abc import Sequence
from pathlib import Path

from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_set_index
from arrayproof.core.text import read_text
from arrayproof.formats.fields.pattern_file import holds_far_field
from arrayproof.formats.fields.set_index import PortFile, SetIndex, read_index
from arrayproof.formats.frequencies import (
    FREQUENCY_TAG,
    frequency_tag,
    gigahertz,
    is_same_frequency,
    is_tagged,
)
from arrayproof.formats.output_folder import is_own_file
from arrayproof.formats.port_names import listed, numbers, numerical_order, repeated
from arrayproof.formats.touchstone import is_touchstone, read_touchstone

_SUFFIXES = (".ffs", ".ffd", ".ffe", ".cut", ".txt", ".csv")  # the most telling first
_CST_PORT = re.compile(r"\[(\d+)(?:\(1\))?\]$")
_CST_EXCITATION = re.compile(r"\[.*\]$")  # such as [AC1], or the combined [1[1,0]+2[1,90]]


def find_index(path: Path, frequency: float) -> SetIndex:
    """Of an index file, or of a folder with or without one."""
    return listed_index(path, frequency) or SetIndex(_unindexed(path, frequency))


def listed_index(path: Path, frequency: float) -> SetIndex | None:
    """The index that `path` is, or that the folder holds for this frequency; None if it holds none."""
    if not path.is_dir():
        return read_index(path)
    # PyAEDT's metadata has more than the text index beside it.
    files = [file for file in _files_in(path) or _files_below(path) if is_set_index(file)]
    files = [file for file in files if file.suffix.lower() == ".json"] or files
    indexes = [read_index(file) for file in files]
    if len(indexes) > 1:
        indexes = [each for each in indexes if _is_at(each.ports[0], frequency)] or indexes
    if len(indexes) > 1 and not all(each.is_own for each in indexes):
        raise InputError(f"{path}: this folder has several indexes. Name one: {_names(files)}.")
    return indexes[0] if indexes else None


def touchstone_beside(path: Path, index: SetIndex, frequency: float) -> Path | None:
    """The set's own Touchstone file: the one that its index names, or that lies with it."""
    if index.touchstone is not None and index.touchstone.is_file():
        return index.touchstone
    if index.is_own:
        return None
    for folder in (path if path.is_dir() else path.parent, index.ports[0].file.parent):
        files = list(filter(is_touchstone, _visible(folder)))
        if len(files) > 1:
            files = [file for file in files if _fits(file, len(index.ports), frequency)] or files
        if len(files) > 1:
            raise InputError(f"{folder}: there are several Touchstone files ({_names(files)}). Keep one.")
        if files:
            return files[0]
    return None


def touchstones_above(path: Path, index: SetIndex) -> list[Path]:
    """Those of as many ports one folder up, where CST puts them. Our own results are not the set's."""
    above = (path if path.is_dir() else path.parent).resolve().parent
    suffixes = () if index.is_own else (f".s{len(index.ports)}p", ".ts")
    return [file for file in _visible(above) if file.suffix.lower() in suffixes and not is_own_file(file)]


def _fits(path: Path, ports: int, frequency: float) -> bool:
    if path.suffix.lower() not in (f".s{ports}p", ".ts"):
        return False
    file = read_touchstone(path)
    nearest = min(max(frequency, file.band[0]), file.band[-1])
    return file.scattering.shape[1] == ports and bool(is_same_frequency(nearest, frequency))


def _visible(folder: Path) -> list[Path]:
    """PortFile 2 comes before port 10."""
    try:
        entries = [each for each in folder.iterdir() if not each.name.startswith((".", "~$", "__MACOSX"))]
    except OSError:
        return []
    return sorted(
        entries,
        key=lambda file: [
            part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", file.stem.lower())
        ],
    )


def _files_in(folder: Path) -> list[Path]:
    """Its patterns and indexes."""

    def counts(file: Path) -> bool:
        if (suffix := file.suffix.lower()) not in (".txt", ".csv", ".json"):
            return suffix in _SUFFIXES
        is_table = suffix != ".json" and not file.name.endswith("cuts.csv")  # ours, of the total pattern
        return is_set_index(file) or (is_table and holds_far_field(read_text(file)))

    return [file for file in _visible(folder) if file.is_file() and counts(file)]


def _files_below(folder: Path) -> list[Path]:
    return [file for each in _visible(folder) if each.is_dir() for file in _files_in(each)]


def _names(files: Sequence[Path]) -> str:
    return ", ".join(file.name for file in files)


def _unindexed(folder: Path, frequency: float) -> list[PortFile]:
    files = _files_in(folder) or _files_below(folder)
    kinds = [alike for suffix in _SUFFIXES if (alike := [f for f in files if f.suffix.lower() == suffix])]
    if not kinds:
        raise InputError(
            f"{folder}: this folder has no far-field files. Put one .ffs or .ffd for each port in it, or "
            "name a characterization.h5 itself."
        )
    every = [PortFile(_port_name(file), file) for file in _of_single_ports(kinds[0])]
    # Where the names tell, the files of other frequencies are not even read.
    tagged = [port for port in every if is_tagged(port.file, frequency)]
    ports = [port for port in tagged or every if _is_at(port, frequency)]
    if not ports:
        stated = sorted({far.frequency for port in tagged or every for far in port.fields if far.frequency})
        tags = dict.fromkeys(tag[0] for port in every if (tag := frequency_tag(port.file)))
        raise InputError(
            f"{folder}: it has patterns at {gigahertz(stated) if stated else ', '.join(tags)}, but the "
            f"design is at {gigahertz([frequency])}. Choose one of those, or export them at this frequency."
        )
    ports += [port for port in tagged if port not in ports and port.name not in {p.name for p in ports}]
    if len(folders := {port.file.parent for port in ports}) > 1:
        raise InputError(
            f"{folder}: there are patterns in several folders. Name one: {_names(sorted(folders))}."
        )
    names = [port.name for port in ports]
    if twice := repeated(names):
        files = [port.file for port in ports if port.name.casefold() == twice.casefold()]
        raise InputError(f"{folder}: several files are of port {listed([twice])}: {_names(files)}. Keep one.")
    return [ports[row] for row in numerical_order(names)]


def _of_single_ports(files: Sequence[Path]) -> Sequence[Path]:
    """Without the total patterns that CST and our exports put beside those of the ports."""
    if any(_CST_PORT.search(file.stem) for file in files):
        return [f for f in files if _CST_PORT.search(f.stem) or not _CST_EXCITATION.search(f.stem)]
    others = [file for file in files if file.stem != "pattern"]
    return others if others and numbers([file.stem for file in others]) else files


def _port_name(file: Path) -> str:
    """CST's port number; otherwise the file's name, without its frequency."""
    match = _CST_PORT.search(file.stem)
    return match[1] if match else FREQUENCY_TAG.sub("", file.stem).strip(" _-()") or file.stem


def _is_at(port: PortFile, frequency: float) -> bool:
    """What a file states outranks its name."""
    if stated := [far.frequency for far in port.fields if far.frequency]:
        return any(is_same_frequency(each, frequency) for each in stated)
    return is_tagged(port.file, frequency) is not False
