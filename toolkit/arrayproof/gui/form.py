"""The usual keys of a design file, as fields. Keys that have no field pass through unchanged."""

import re
import tomllib
from copy import deepcopy
from typing import Any, get_args

from nicegui import ui

from arrayproof.design.dump import design_toml
from arrayproof.design.load import design_from_dict
from arrayproof.design.spec import Design, Quality
from arrayproof.design.synthesis_spec import Method, keys_unfit_for

_LAYOUTS = {"linear": "Linear", "grid": "Planar", "cross": "Cross", "ring": "Rings", "table": "Table"}
_KINDS = {
    "given": "Weights as given",
    "amplitude": "Weighted: amplitudes",
    "phase": "Weighted: phases",
    "complex": "Weighted: both",
    "thinning": "Thinned",
    "positions": "Non-uniformly spaced",
    "shared": "Shared aperture",
}
_NULL = {"theta": "Null at θ (°)", "width": "Null width (°)", "depth_db": "Null depth (dB)"}


class Form:
    def __init__(self) -> None:
        self._data: dict[str, Any] = {}
        with ui.grid(columns=2).classes("w-full gap-y-0"):
            self._frequency = ui.input("Frequency")
            self._layout = ui.select(_LAYOUTS, label="Layout", on_change=self._fit_layout)
            self._count = ui.input("Elements (x, y)")
            self._spacing = ui.input("Spacing")
            self._kind = ui.select(_KINDS, label="Array").classes("col-span-2")
            self._second = ui.input("Second frequency").classes("col-span-2")
            self._method = ui.select(list(get_args(Method)), label="Optimizer")
            self._quality = ui.select(list(get_args(Quality)), label="Quality")
            self._steer = {"theta": ui.number("Steer θ (°)"), "phi": ui.number("Steer φ (°)")}
            self._goal = {
                "sidelobe_db": ui.number("Sidelobes (dB)"),
                "main_lobe_deg": ui.number("Main lobe (°)"),
            }
        with ui.grid(columns=3).classes("w-full"):
            self._null = {key: ui.number(label) for key, label in _NULL.items()}
        self._second.bind_visibility_from(self._kind, "value", value="shared")
        self._method.bind_enabled_from(self._kind, "value", lambda kind: kind != "given")
        for field in (self._count, self._spacing):
            field.bind_visibility_from(self._layout, "value", lambda kind: kind != "table")

    @property
    def frequency(self) -> str:
        return self._frequency.value or ""

    def show(self, design: Design) -> None:
        data = self._data = tomllib.loads(design_toml(design))
        goal = data.get("goal", {})
        self._frequency.value = data["frequency"]
        self._layout.value = design.layout.kind
        self._count.value = _as_text(data["layout"].get("count", []))
        self._spacing.value = _as_text(data["layout"].get("spacing", []))
        self._kind.value = _kind_of(data)
        self._second.value = data.get("shared", {}).get("frequency", "")
        self._method.value = design.synthesis.method if design.synthesis else "auto"
        self._quality.value = design.simulation.quality
        for fields, values in (
            (self._steer, data["excitation"]["steer"]),
            (self._goal, goal),
            (self._null, (goal.get("nulls") or [{}])[0]),
        ):
            for key, field in fields.items():
                field.value = values.get(key)

    def design(self) -> Design:
        """Raises InputError, as for a file."""
        data = deepcopy(self._data)
        data["frequency"] = self._frequency.value
        data["simulation"]["quality"] = self._quality.value
        data["excitation"]["steer"] = _filled({}, self._steer)
        self._set_layout(data)
        self._set_kind(data)
        goal = _filled(data.pop("goal", {}), self._goal)
        first, *others = goal.pop("nulls", None) or [{}]
        if nulls := others if self._null["theta"].value is None else [_filled(first, self._null), *others]:
            goal["nulls"] = nulls
        return design_from_dict(data | ({"goal": goal} if goal else {}))

    def _fit_layout(self) -> None:
        if self._layout.value == "linear":
            for field in (self._count, self._spacing):
                field.value = "".join(_as_list(field.value)[:1])

    def _set_layout(self, data: dict[str, Any]) -> None:
        if self._layout.value != data["layout"]["kind"]:
            data["layout"] = {"kind": self._layout.value, "unused": data["layout"]["unused"]}
        if self._layout.value != "table":
            counts = [int(each) if each.isdecimal() else each for each in _as_list(self._count.value)]
            data["layout"] |= {"count": counts, "spacing": _as_list(self._spacing.value)}

    def _set_kind(self, data: dict[str, Any]) -> None:
        kind = self._kind.value
        if kind != _kind_of(data):
            data.pop("shared", None)
            old = data.pop("synthesis", {})
            if kind != "given":
                vary = "thinning" if kind == "shared" else kind
                dropped = {"objective", *keys_unfit_for(vary)}
                data["synthesis"] = {key: old[key] for key in old.keys() - dropped} | {"vary": vary}
        if "synthesis" in data:
            data["synthesis"]["method"] = self._method.value
        if kind == "shared":
            data.setdefault("shared", {})["frequency"] = self._second.value or None


def _kind_of(data: dict[str, Any]) -> str:
    return "shared" if "shared" in data else data.get("synthesis", {}).get("vary", "given")


def _filled(section: dict[str, Any], fields: dict[str, ui.number]) -> dict[str, Any]:
    merged = section | {key: field.value for key, field in fields.items()}
    return {key: value for key, value in merged.items() if value is not None}


def _as_text(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)


def _as_list(text: str | None) -> list[str]:
    """The comma of "62,5 mm" separates nothing; that of "4,4" does."""
    parts = re.split(r"[x×;]|,(?!\d+\s*[^\d\s,])", text or "")
    return [part.strip() for part in parts if part.strip()]
