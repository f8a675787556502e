"""From a file, a case name, an output folder or a dict to a validated design."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_set_index
from arrayproof.core.text import encoding_hint, read_text, resolve_path
from arrayproof.core.units import parse_frequency
from arrayproof.design.arguments import as_path, plain_data, wrong_argument
from arrayproof.design.catalog import case_names, case_path, geometry_names, geometry_path
from arrayproof.design.fields import Reading, Spec
from arrayproof.design.spec import FORMAT, BoardSpec, Design, Element
from arrayproof.design.table_spec import BINARY_SUFFIXES
from arrayproof.design.validation import validated

# Nobody means a tab by the \t of "data\table.csv": such a path is read as it stands.
_WINDOWS_PATH = re.compile(
    r"""(\b(?:file|weights|use|characterization|pattern)\s*=\s*)"([^"\n]*?[^"\\\n]\\[^"\\\n][^"\n]*)\""""
)
# Text copied from a web page or a PDF has no-break spaces, which TOML allows only in strings.
_BEFORE_QUOTES = re.compile(r"""^[^"'\n]+""", re.MULTILINE)
_LAYOUT_SECTION = re.compile(r"^\s*(\[layout\]|layout\s*[=.])", re.MULTILINE)

DesignSource = Design | Mapping[str, Any] | str | Path
_A_DESIGN = (
    "a design file, a case name, an output folder, an element table, a dict of a design file's keys, or a "
    "loaded design, such as a result's `design`"
)


class _Geometry(Spec):
    title: str = ""
    element: Element = Element()
    board: BoardSpec = BoardSpec()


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
            return _of_file(path, _read_toml(path), frequency)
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
    with _blaming(path):
        return design_from_dict(data, path.parent)


def design_from_dict(data: Mapping[str, Any], folder: str | Path | None = None) -> Design:
    """A design from the content of a design file. Paths in it start at `folder`, or the current one."""
    if not isinstance(data, Mapping):
        raise wrong_argument("data", data, "a dict of a design file's keys. For a file, use load_design")
    start = None if folder is None else as_path("folder", folder, "the path of a folder")
    return _design(_without_format(plain_data(data)), start, bare_meters=False)


def changed(design: Design, **changes: Any) -> Design:
    """A validated copy: `changed(design, simulation={"quality": "fine"})`.

    A dict changes only the keys it names; a spec or None replaces the section. Bare lengths are meters.
    """
    if not isinstance(design, Design):
        raise wrong_argument(
            "design", design, "a loaded design. Get one from load_design or design_from_dict"
        )
    kept, changes = design.as_given(), plain_data(changes)
    if isinstance(changes.get("element"), Mapping) and "use" in changes["element"]:
        # The old sizes would override every key of the new geometry.
        del kept["element"], kept["board"]
    return _design(_merged(kept, changes), None, bare_meters=True)


def _design(data: dict[str, Any], folder: Path | None, *, bare_meters: bool) -> Design:
    reading = Reading(_frequency(data), bare_meters)
    element = data.get("element")
    if isinstance(element, Mapping) and "use" in element:
        own = {key: value for key, value in element.items() if key != "use"}
        data = _merged(_geometry(element["use"], folder, reading), {**data, "element": own})
    if isinstance(element, Mapping):
        data = {**data, "element": _with_pattern_path(data["element"], folder)}
    for name, key in (("layout", "file"), ("excitation", "weights"), ("simulation", "characterization")):
        section = data.get(name)
        if isinstance(section, Mapping) and isinstance(section.get(key), str | Path):
            data = _merged(data, {name: {key: resolve_path(str(section[key]), folder)}})
    shared = data.get("shared")
    if isinstance(shared, Mapping) and isinstance(shared.get("element"), Mapping):
        own_reading = Reading(
            _frequency(shared) if shared.get("frequency") else reading.frequency, bare_meters
        )
        data = _merged(data, {"shared": {"element": _second_element(shared["element"], folder, own_reading)}})
    return validated(Design, data, reading)


def _with_pattern_path(element: Mapping[str, Any], folder: Path | None) -> dict[str, Any]:
    pattern = element.get("pattern")
    return {
        **element,
        **({"pattern": resolve_path(str(pattern), folder)} if isinstance(pattern, str | Path) else {}),
    }


def _second_element(keys: Mapping[str, Any], folder: Path | None, reading: Reading) -> Element:
    """Read apart from the design, since its wavelength is the second subarray's."""
    own = _with_pattern_path(keys, folder)
    with _blaming("shared.element"):
        used = _geometry(own.pop("use"), folder, reading).get("element", {}) if "use" in own else {}
        return validated(Element, used | own, reading)


def _frequency(data: Mapping[str, Any]) -> float:
    try:
        return parse_frequency(data.get("frequency"))
    except ValueError:
        # Validation reports the frequency; a stand-in keeps lengths in wavelengths from being blamed too.
        return 1e9


def _geometry(use: object, folder: Path | None, reading: Reading) -> dict[str, Any]:
    if not isinstance(use, str | Path):
        raise InputError(f'element.use: found {use!r}; expected a name such as "thesis-patch", or a path.')
    with _blaming("element.use"):
        path, name = resolve_path(str(use), folder), str(use).strip().lower()
        if name in geometry_names() or not (path.suffix or path.is_file()):
            path = geometry_path(name)
        data = _read_toml(path)
        with _blaming(path):
            data = _without_format(data)
            validated(_Geometry, data, Reading(reading.frequency, bare_meters=False))
    if "element" in data:
        data["element"] = _with_pattern_path(data["element"], path.parent)
    return {key: data[key] for key in ("element", "board") if key in data}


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


def _read_toml(path: Path) -> dict[str, Any]:
    text = _WINDOWS_PATH.sub(lambda match: match[0].replace("\\", "/"), read_text(path))
    text = _BEFORE_QUOTES.sub(lambda match: match[0].replace("\u00a0", " "), text)
    text = re.sub(r"^```.*", "", text, flags=re.MULTILINE)  # copied from a page with its fences
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: the brackets are nested too deeply for a design file.") from None
    except ValueError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.rstrip().split("\n")[-1] if place is None else text.split("\n")[int(place[1]) - 1]
        raise InputError(
            f"{path}: not valid TOML: {error}: {line.strip()[:120]!r}. "
            'Give each key once, put words and values with units in straight quotes ("2.4 GHz"), '
            "and write numbers as -0.5."
        ) from None


def _without_format(data: Mapping[str, Any]) -> dict[str, Any]:
    version = data.get("format", FORMAT)
    if type(version) is not int or version < 1:
        raise InputError(f"format: found {version!r}; expected {FORMAT}, or leave the key out.")
    if version > FORMAT:
        raise InputError(
            f"format: found {version}, but this arrayproof reads up to {FORMAT}. Upgrade arrayproof."
        )
    return {key: value for key, value in data.items() if key != "format"}


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        old = merged.get(key)
        # A taper's or layout's keys belong to its kind, so a new kind starts afresh.
        blend = isinstance(value, Mapping) and isinstance(old, Mapping) and "kind" not in value
        merged[key] = _merged(merged[key], value) if blend else value
    return merged


@contextmanager
def _blaming(place: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError("\n".join(f"{place}: {line}" for line in str(error).split("\n"))) from None
