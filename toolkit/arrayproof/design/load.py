"""From a file, a case name, an output folder or a dict to a validated design."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_set_index
from arrayproof.core.text import encoding_hint, read_text
from arrayproof.design.arguments import as_path, wrong_argument
from arrayproof.design.catalog import case_names, case_path
from arrayproof.design.keys import blaming, read_toml
from arrayproof.design.spec import Design
from arrayproof.design.table_spec import BINARY_SUFFIXES

_LAYOUT_SECTION = re.compile(r"^\s*(\[layout\]|layout\s*[=.])", re.MULTILINE)

DesignSource = Design | Mapping[str, Any] | str | Path
_A_DESIGN = (
    "a design file, a case name, an output folder, an element table, a dict of a design file's keys, or a "
    "loaded design, such as a result's `design`"
)


def load_design(source: DesignSource, *, frequency: str | float | None = None) -> Design:
    """Load a TOML file, a case by name, an earlier output folder, an element table, or a pattern set's index.

    A table or an index needs `frequency`. For the others it replaces the design's own.
    A dict is taken as by `design_from_dict`, and a loaded design as it is.
    """
    if isinstance(source, Design):
        if frequency is not None:
            raise InputError(
                "frequency: a loaded design has its lengths fixed. Give it to load_design with the file."
            )
        return source
    if isinstance(source, Mapping):
        return design_from_dict(source if frequency is None else {**source, "frequency": frequency})
    path = _locate(source)
    suffix = path.suffix.lower()
    if suffix == ".toml" or (suffix not in BINARY_SUFFIXES and _LAYOUT_SECTION.search(read_text(path))):
        try:
            return _of_file(path, read_toml(path), frequency)
        except InputError as error:
            raise InputError(f"{error}{encoding_hint(path)}") from None
    if frequency is None:
        raise InputError(
            f'{path}: an element table needs a frequency. Add one, such as --frequency "2.4 GHz".'
        )
    data = {"layout": {"kind": "table", "file": path.name}}
    if is_set_index(path):
        data["simulation"] = {"characterization": path.name}
    return _of_file(path, data, frequency)


def _of_file(path: Path, data: dict[str, Any], frequency: str | float | None) -> Design:
    if frequency is not None:
        data["frequency"] = frequency
    with blaming(path):
        return design_from_dict(data, path.parent)


design_from_dict = Design.from_dict


def changed(design: Design, **changes: Any) -> Design:
    """The same as `design.replace(**changes)`."""
    if not isinstance(design, Design):
        raise wrong_argument(
            "design", design, "a loaded design. Get one from load_design or design_from_dict"
        )
    return design.replace(**changes)


def _locate(source: str | Path) -> Path:
    path = as_path("design", source, _A_DESIGN)
    try:
        if path.is_file():
            return path
        # `verify demo -o demo` leaves a folder that must not hide the case; ./demo names the folder.
        if isinstance(source, str) and source in case_names():
            return case_path(source)
        if (path / "design.toml").is_file():
            return path / "design.toml"
        if path.is_dir():
            raise InputError(
                f"{path}: this folder has no design.toml. Name a design file or an output folder."
            )
    except OSError as error:
        raise InputError(f"{path}: cannot read this ({error.strerror}).") from None
    return path if path.suffix or len(path.parts) > 1 else case_path(str(path))
