"""A design as the TOML text that loads back to it."""

from pathlib import Path
from typing import Any

import tomli_w

from arrayproof.core.printable import CONTROLS
from arrayproof.core.units import frequency_text, length_text
from arrayproof.design.keys import FORMAT
from arrayproof.design.spec import Design

_LENGTHS = {
    *(
        "spacing",
        "radius",
        "positions",
        "length",
        "width",
        "feed_offset",
        "probe_radius",
        "thickness",
        "margin",
    ),
    *("min_spacing", "max_shift", "max_length", "merge_within"),
    *("inset_depth", "inset_gap", "line_width", "min_width", "min_gap", "port"),
}
_SECTIONS_WITH_LENGTHS = {"layout", "element", "feed", "board", "synthesis", "shared.element"}


def design_toml(
    design: Design,
    *,
    table_file: str | None = None,
    weights_file: str | None = None,
    characterization: str | None = None,
    drawing: str | None = None,
) -> str:
    """The design with every default filled in. The keywords replace the paths that it holds."""
    data = design.as_given(exclude_none=True)
    data["frequency"] = frequency_text(design.frequency)
    if characterization or design.simulation.characterization:
        data["simulation"]["characterization"] = characterization or str(design.simulation.characterization)
    if design.simulation.frequencies:
        data["simulation"]["frequencies"] = tuple(map(frequency_text, design.simulation.frequencies))
    if weights_file and design.excitation.weights_file:
        data["excitation"]["weights"] = weights_file
    if drawing:
        data["feed"]["file"] = drawing
    layout = data["layout"]
    if design.layout.file is not None:
        layout["file"] = table_file or design.layout.file.as_posix()
    data["layout"] = {
        key: value[0] if isinstance(value, tuple) and len(value) == 1 and key != "positions" else value
        for key, value in layout.items()
        if value != ()
    }
    if design.shared is not None:
        if design.shared.frequency is not None:
            data["shared"]["frequency"] = frequency_text(design.shared.frequency)
        if design.shared.element is not None:
            data["shared.element"] = data["shared"].pop("element")
    lines = [f"format = {FORMAT}"]
    for name, content in data.items():
        if not isinstance(content, dict):
            lines.append(f"{name} = {_inline(content)}")
            continue
        lines += ["", f"[{name}]"]
        for key, value in content.items():
            if name in _SECTIONS_WITH_LENGTHS and key in _LENGTHS:
                value = _with_unit(value, design.frequency)
            lines.append(f"{key} = {_inline(value)}")
    return "\n".join(lines) + "\n"


def _with_unit(value: Any, frequency: float) -> Any:
    if isinstance(value, tuple):
        return tuple(_with_unit(length, frequency) for length in value)
    return length_text(value, frequency)


def _inline(value: Any) -> str:
    """One value on one line, as people write it; tomli_w alone spreads lists and tables over many."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(item)}" for key, item in value.items()) + " }"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_inline, value)) + "]"
    if isinstance(value, Path):
        value = value.as_posix()
    if isinstance(value, complex):
        value = f"{value.real!r}{value.imag:+}j" if value.imag else value.real
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    written = tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")
    # As TOML's own escapes, so that a path still names its file.
    return CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04x}", written)
