"""Which files of a user's folder make up a set of per-port patterns."""

import re
from collections.abc import Sequence
from pathlib import Path

from arrayproof.design.errors import InputError
from arrayproof.design.imports import is_set_index
from arrayproof.design.text import read_text
from arrayproof.formats.fields.set_index import Port, SetIndex, read_index
from arrayproof.formats.touchstone import is_touchstone


def find_index(path: Path) -> SetIndex:
    """Of an index file, or of a folder with or without one."""
    folder = path if path.is_dir() else path.parent
    if path.is_dir():
        files = sorted(filter(_is_visible, folder.iterdir()), key=_natural)
        # PyAEDT's metadata has more than the text index beside it.
        listed = [file for file in files if is_set_index(file)]
        listed = [file for file in listed if file.suffix.lower() == ".json"] or listed
        indexes = [read_index(file) for file in listed]
        if len(indexes) > 1 and not all(each.is_own for each in indexes):
            raise InputError(f"{path}: this folder has several indexes. Name one: {_names(listed)}.")
        index = indexes[0] if indexes else _unindexed(path, files)
    else:
        index = read_index(path)
    if index.touchstone is not None and index.touchstone.is_file():
        return index
    beside = [] if index.is_own else sorted(filter(is_touchstone, filter(_is_visible, folder.iterdir())))
    if len(beside) > 1:
        raise InputError(f"{folder}: there are several Touchstone files ({_names(beside)}). Keep one.")
    return SetIndex(index.ports, beside[0] if beside else None)


def _is_visible(file: Path) -> bool:
    return file.is_file() and not file.name.startswith(".")


def _natural(file: Path) -> list[str]:
    """Port 2 comes before port 10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", file.name.lower())]


def _names(files: Sequence[Path]) -> str:
    return ", ".join(file.name for file in files)


def _unindexed(folder: Path, files: Sequence[Path]) -> SetIndex:
    for suffix in (".ffs", ".ffd", ".cut", ".txt"):
        found = [file for file in files if file.suffix.lower() == suffix]
        if suffix == ".txt":
            found = [file for file in found if read_text(file).lstrip().lower().startswith("theta")]
        if found:
            return SetIndex([Port("", file) for file in found])
    raise InputError(
        f"{folder}: this folder has no far-field files. Put one .ffs or .ffd for each port in it, or name a "
        "characterization.h5 itself."
    )
