"""The usual keys of a design file, as fields. Keys that have no field pass through unchanged."""

import re
import tomllib
from collections.abc import Mapping
from copy import deepcopy
from typing import Any, get_args

from nicegui import ui
from nicegui.elements.mixins.value_element import ValueElement

from arrayproof.design.dump import design_toml
from arrayproof.design.load import changed, design_from_dict
from arrayproof.design.spec import Design, Quality
from arrayproof.design.synthesis_spec import Method, keys_unfit_for

_LAYOUTS = {
    "linear": "Linear",
    "grid": "Planar",
    "triangular": "Triangular",
    "cross": "Cross",
    "ring": "Rings",
    "table": "Table",
}
_KINDS = {
    "given": "Weights as given",
    "amplitude": "Weighted: amplitudes",
    "phase": "Weighted: phases",
    "complex": "Weighted: both",
    "thinning": "Thinned",
    "positions": "Non-uniformly spaced",
    "shared": "Shared aperture",
}
_NULL = {"theta": "Null θ (°)", "phi": "φ (°)", "width": "Width (°)", "depth_db": "Depth (dB)"}

Fields = Mapping[str, ValueElement[Any]]  # by the key that each gives


class Form:
    def __init__(self) -> None:
        self._data: dict[str, Any] = {}
        self._nulls: list[Fields] = []
        with ui.grid(columns=2).classes("w-full gap-y-0"):
            self._frequency = ui.input("Frequency")
            self._layout = ui.select(_LAYOUTS, label="Layout", on_change=self._fit_layout)
            self._count = ui.input("Elements (x, y)")
            self._spacing = ui.input("Spacing")
            self._kind = ui.select(_KINDS, label="Array").classes("col-span-2")
            self._limits: Fields = {
                "active": ui.number("Elements left on", precision=0).classes("col-span-2"),
                "min_spacing": ui.input("Least spacing").classes("col-span-2"),
            }
            self._second = {"frequency": ui.input("Second frequency").classes("col-span-2")}
            self._second_steer = {"theta": ui.number("Second steer θ (°)")}
            self._second_goal = {"sidelobe_db": ui.number("Second sidelobes (dB)")}
            self._method = ui.select(list(get_args(Method)), label="Optimizer")
            self._quality = ui.select(list(get_args(Quality)), label="Quality")
            self._steer = {"theta": ui.number("Steer θ (°)"), "phi": ui.number("Steer φ (°)")}
            self._goal = {
                "sidelobe_db": ui.number("Sidelobes (dB)"),
                "main_lobe_deg": ui.number("Main lobe (°)"),
            }
        self._null_grid = ui.grid(columns=len(_NULL)).classes("w-full gap-x-2 gap-y-0")
        ui.button("Add a null", icon="add", on_click=lambda: self._add_null({})).props("flat dense")
        self._limits["active"].bind_visibility_from(self._kind, "value", value="thinning")
        self._limits["min_spacing"].bind_visibility_from(self._kind, "value", value="positions")
        for second in (*self._second.values(), *self._second_steer.values(), *self._second_goal.values()):
            second.bind_visibility_from(self._kind, "value", value="shared")
        self._method.bind_enabled_from(self._kind, "value", lambda kind: kind != "given")
        for field in (self._count, self._spacing):
            field.bind_visibility_from(self._layout, "value", lambda kind: kind != "table")

    @property
    def frequency(self) -> str:
        return self._frequency.value or ""

    def show(self, design: Design) -> None:
        data = self._data = tomllib.loads(design_toml(design))
        goal, shared = data.get("goal", {}), data.get("shared", {})
        self._frequency.value = data["frequency"]
        self._layout.value = design.layout.kind
        self._count.value = _as_text(data["layout"].get("count", []))
        self._spacing.value = _as_text(data["layout"].get("spacing", []))
        self._kind.value = _kind_of(data)
        self._method.value = design.synthesis.method if design.synthesis else "auto"
        self._quality.value = design.simulation.quality
        _show(self._limits, data.get("synthesis", {}))
        _show(self._second, shared)
        _show(self._second_steer, shared.get("steer", {}))
        _show(self._second_goal, shared.get("goal", {}))
        _show(self._steer, data["excitation"]["steer"])
        _show(self._goal, goal)
        self._nulls.clear()
        self._null_grid.clear()
        for null in goal.get("nulls", ()):
            self._add_null(null)

    def design(self) -> Design:
        """Raises InputError, as for a file."""
        data = deepcopy(self._data)
        data["frequency"] = self._frequency.value
        data["excitation"]["steer"] = _filled({}, self._steer)
        self._set_layout(data)
        self._set_kind(data)
        nulls = [null for fields in self._nulls if (null := _filled({}, fields))]
        if goal := _filled(data.pop("goal", {}) | {"nulls": nulls or None}, self._goal):
            data["goal"] = goal
        design = design_from_dict(data)
        # A case's title describes the case, and would head the report of another array.
        is_changed = design.title and design != design_from_dict(self._data)
        title = f"Changed from: {design.title}" if is_changed else design.title
        return changed(design, title=title, simulation={"quality": self._quality.value})

    def _add_null(self, values: Mapping[str, Any]) -> None:
        with self._null_grid:
            self._nulls.append({key: ui.number(label, value=values.get(key)) for key, label in _NULL.items()})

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
            shown = {key: field for key, field in self._limits.items() if field.visible}
            data["synthesis"] = _filled(data["synthesis"], shown) | {"method": self._method.value}
            if self._method.value == "auto":
                data["synthesis"] |= {"population": None, "generations": None}
        if kind == "shared":
            shared = data["shared"] = _filled(data.get("shared", {}), self._second)
            shared["steer"] = _filled(shared.get("steer", {}), self._second_steer)
            shared["goal"] = _filled(shared.get("goal", {}), self._second_goal) or None


def _kind_of(data: dict[str, Any]) -> str:
    return "shared" if "shared" in data else data.get("synthesis", {}).get("vary", "given")


def _show(fields: Fields, section: Mapping[str, Any]) -> None:
    for key, field in fields.items():
        field.value = section.get(key)


def _filled(section: dict[str, Any], fields: Fields) -> dict[str, Any]:
    """An empty field removes its key."""
    merged = section | {key: field.value for key, field in fields.items()}
    return {key: value for key, value in merged.items() if value not in (None, "")}


def _as_text(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)


def _as_list(text: str | None) -> list[str]:
    """The comma of "62,5 mm" separates nothing; that of "4,4" does."""
    parts = re.split(r"[x×;]|,(?!\d+\s*[^\d\s,])", text or "")
    return [part.strip() for part in parts if part.strip()]
