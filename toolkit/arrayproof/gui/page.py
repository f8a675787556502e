"""One browser tab: the form, the buttons, and the panels that follow them."""

import asyncio
from collections.abc import Callable, MutableMapping
from functools import partial
from importlib.resources import files
from typing import Any

from nicegui import events, html, ui

from arrayproof.core.errors import InputError
from arrayproof.design.catalog import case_names, case_path
from arrayproof.gui.bench_panel import BenchPanel
from arrayproof.gui.design_files import open_design
from arrayproof.gui.entries import Entries
from arrayproof.gui.fields import QUALITY, Texts
from arrayproof.gui.form import Edit, Form
from arrayproof.gui.job_panel import JobPanel
from arrayproof.gui.jobs import Worker
from arrayproof.gui.preview_panel import PreviewPanel
from arrayproof.gui.result_panel import ResultPanel, save
from arrayproof.gui.runs import run
from arrayproof.gui.widgets import box, button, message, picker
from arrayproof.gui.workspace import Uploaded, Workspace
from arrayproof.plots import style

_USUAL = {
    "verify": "Simulate the board as it stands, and judge it against the goal",
    "build": "Tune the patch, repair the weights or the feed, verify, and write the Gerber files",
}
_SINGLE_STEPS = {
    "synthesize": "Run the optimizer to its end, and judge the ideal pattern. No solver",
    "tune": "Find the patch length and feed point that match 50 Ω",
    "compensate": "Find weights that meet the goal with coupling",
    "characterize": "Simulate every port, and then move the beam with sliders",
}
_COLORS = ("INK", "GRAY", "GRID", "BLUE", "ORANGE", "GREEN", "RED")


class Page:
    def __init__(
        self, workspace: Workspace, kept: MutableMapping[str, Any], solver: Worker, previews: Worker
    ) -> None:
        """`kept` outlives a reload of the tab, and takes the form's entries and the last result."""
        self._workspace, self._kept = workspace, kept
        self._entries = kept.get("entries") or open_design(case_path("demo")).edited({"title": "My array"})
        self._replaced: list[Entries] = []  # for Undo
        self._being_edited: set[str] = set()
        self._running = False
        with html.header().classes("top"):
            self._add_header()
        with html.main().classes("columns"):
            with box("left"), box("card form"):
                self._form = Form(self._edit, self._cure, self._attach)
            with box("right"):
                with box("card run"):
                    commands = box("stack")
                    self._jobs = JobPanel(solver, self._workspace)
                    self._bench = BenchPanel(self._jobs, self._workspace, self._start)
                self._result = ResultPanel(self._jobs, self._workspace, self._replace)
                self._preview = PreviewPanel(previews, self._workspace, self._form, self._cure)
        with commands:
            self._add_commands()
        if "run" in kept:
            self._result.show(kept["run"])
        self._show(self._entries)

    def _add_header(self) -> None:
        html.h1("arrayproof")
        self._case = ui.select(case_names(), label="Open a case", with_input=True, on_change=self._open_case)
        self._case.props("outlined dense options-dense").classes("case")
        picker("Open files", self._open_files, multiple=True).classes("open").tooltip(
            "A design file with the files that it names, a zip from this page, or an element table"
        )
        button("Save design", lambda: save(self._entries), icon="download")
        self._undo = button("Undo", self._go_back, "flat", "undo")
        self._file_fault = box("file-fault")

    def _add_commands(self) -> None:
        with box("commands"):
            self._form.add_input(QUALITY.key, QUALITY).classes("quality")
            for commands, look in ((_USUAL, "unelevated"), (_SINGLE_STEPS, "flat dense")):
                with box("buttons usual" if commands is _USUAL else "buttons steps"):
                    for name, purpose in commands.items():
                        made = button(name.capitalize(), partial(self._start, name), look).tooltip(purpose)
                        made.bind_enabled_from(self._jobs, "idle")
        ui.label(
            "Verify simulates the board in openEMS. Build also tunes and repairs it, ready to be made."
        ).classes("soft")

    def _show(self, entries: Entries) -> None:
        self._entries = self._kept["entries"] = entries
        self._form.show(entries)
        self._preview.follow(entries)
        self._follow_result()
        self._undo.enabled = bool(self._replaced)
        self._file_fault.clear()
        if self._jobs.idle:
            self._jobs.say()  # it was about the earlier design

    def _follow_result(self) -> None:
        self._result.follow(self._entries, running=self._running)
        self._bench.follow(self._entries, self._result.run)

    def _edit(self, edit: Edit) -> None:
        """The typing in one field is one step for Undo."""
        entries, old = edit(self._entries), self._entries.texts
        changed = {key for key, text in entries.texts.items() if old.get(key) != text}
        if changed & self._being_edited:
            self._show(entries)
        else:
            self._replace(entries)
        self._being_edited = changed

    def _replace(self, entries: Entries) -> None:
        self._replaced.append(self._entries)
        self._being_edited = set()
        self._show(entries)

    def _cure(self, changes: Texts) -> None:
        self._replace(self._entries.edited(changes))

    def _go_back(self) -> None:
        if self._replaced:
            self._being_edited = set()
            self._show(self._replaced.pop())

    async def _open_case(self, event: events.ValueChangeEventArguments) -> None:
        if name := event.value:
            self._case.value = None  # the form may soon be another design
            await self._load(lambda _: open_design(case_path(name)))

    async def _open_files(self, uploaded: Uploaded) -> None:
        await self._load(lambda entries: self._workspace.open(entries, uploaded))

    async def _attach(self, key: str, uploaded: Uploaded) -> None:
        await self._load(lambda entries: self._workspace.attach(entries, key, uploaded))

    async def _load(self, read: Callable[[Entries], Entries]) -> None:
        try:
            self._replace(await asyncio.to_thread(read, self._entries))
        except InputError as error:
            self._file_fault.clear()
            with self._file_fault:
                message(f"Not opened. {self._workspace.without_paths(str(error))}", "remark error")

    async def _start(self, command: str, **options: Any) -> None:
        if not self._jobs.idle:
            return
        entries = self._entries
        with self._jobs.explaining():
            entries.design()  # a fault need not wait for another tab's job
            self._running = True
            self._follow_result()
            try:
                job = partial(run, command, entries, self._workspace.new_folder(), **options)
                finished = self._kept["run"] = await self._jobs.run(command.capitalize(), job)
                self._result.show(finished)
            finally:
                self._running = False
                self._follow_result()


def add_style() -> None:
    ui.colors(primary=style.BLUE, negative=style.RED)
    colors = "".join(f"--{name.lower()}: {getattr(style, name)};" for name in _COLORS)
    sheet = (files("arrayproof.gui") / "page.css").read_text(encoding="utf-8")
    ui.add_head_html(f"<style>:root {{{colors}}}\n{sheet}</style>")
