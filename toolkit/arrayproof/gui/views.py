"""A result on the page, in the report's own words and pictures."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from nicegui import ui

from arrayproof.report.blocks import Picture, Table
from arrayproof.report.sections import board
from arrayproof.report.sections.patterns import cut_gallery
from arrayproof.report.sections.search import convergence_picture
from arrayproof.report.tables import metrics_table, requirements_table
from arrayproof.results.result import Result

_COLORS = {"pass": "text-green-800", "fail": "text-red-800", "unresolved": "text-amber-800"}


@dataclass(frozen=True)
class View:
    """A result with its pictures, as the page shows it."""

    result: Result
    pictures: Sequence[Picture]

    @classmethod
    def of(cls, result: Result) -> Self:
        """Draws the pictures, which takes too long for the page's thread."""
        subarrays = filter(None, (result, result.second))
        pictures = [
            each for part in subarrays for each in (*cut_gallery(part).pictures, *board.pictures(part))
        ]
        if result.synthesized and result.synthesized.history is not None:
            pictures.append(convergence_picture(result.synthesized.history))
        return cls(result, pictures)

    def show_verdict(self) -> None:
        result = self.result
        ui.label(result.design.title).classes("text-lg")
        ui.label(result.verdict.upper()).classes(f"verdict text-3xl font-bold {_COLORS[result.verdict]}")
        ui.label(result.reason).classes("reason text-base")
        ui.label(result.subject).classes("text-gray-600")
        for warning in result.warnings:
            ui.label(warning).classes("bg-amber-50 p-2 w-full")
        if result.requirements:
            _show_table(requirements_table(result))

    def show_pattern(self) -> None:
        with ui.row().classes("w-full"):
            for picture in self.pictures:
                show_picture(picture)
        _show_table(metrics_table(self.result))


def show_picture(picture: Picture) -> None:
    with ui.column().classes("gap-0 w-full" + ("" if picture.wide else " lg:w-[48%]")):
        source = f"data:image/svg+xml;base64,{b64encode(picture.drawing.svg).decode()}"
        ui.element("img").classes("w-full").props.update(src=source, alt=picture.caption)
        ui.label(picture.caption).classes("text-gray-600")


def _show_table(table: Table) -> None:
    columns = [
        {"name": str(index), "field": str(index), "label": label, "align": "right" if index else "left"}
        for index, label in enumerate(table.header)
    ]
    rows = [{str(index): cell for index, cell in enumerate(row)} for row in table.rows]
    ui.table(columns=columns, rows=rows, row_key="0").props("dense flat").classes("w-full")
