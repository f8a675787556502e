"""One browser tab: the form, the buttons, and the job that they start."""

import asyncio
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

import numpy as np
from nicegui import events, ui

import arrayproof
from arrayproof.design.catalog import case_names
from arrayproof.design.dump import design_toml
from arrayproof.design.errors import ArrayproofError
from arrayproof.design.load import load_design
from arrayproof.design.progress import Progress
from arrayproof.gui.form import Form
from arrayproof.gui.jobs import Cancelled, Made, Watch, Worker
from arrayproof.gui.views import CONVERGENCE, View, show_picture
from arrayproof.report.blocks import Picture
from arrayproof.report.figures.convergence import convergence_figure
from arrayproof.workflows.output import REPORT
from arrayproof.workflows.result import Result
from arrayproof.workflows.steer import steered

_LARGEST_UPLOAD_MB = 50


class Page:
    def __init__(self, scratch: Path, worker: Worker) -> None:
        self._scratch, self._worker = scratch, worker
        self._watch: Watch | None = None
        self._drawn_steps = 0
        ui.label("arrayproof").classes("text-2xl font-bold")
        with ui.row().classes("w-full items-start md:flex-nowrap gap-8"):
            with ui.column().classes("w-full md:w-96 shrink-0 gap-2"):
                self._build_inputs()
            with ui.column().classes("w-full min-w-0 max-w-5xl"):
                self._build_outputs()
        self._load("demo")
        ui.timer(0.5, self._show_progress)
        ui.context.client.on_delete(self._cancel)

    def _build_inputs(self) -> None:
        self._case = ui.select(case_names(), label="Case", value="demo", with_input=True).classes("w-full")
        self._case.on_value_change(lambda event: self._load(event.value) if event.value else None)
        self._upload = ui.upload(
            label="Or upload a table or a design file",
            auto_upload=True,
            max_file_size=_LARGEST_UPLOAD_MB * 10**6,
            on_upload=self._take_upload,
            on_rejected=lambda: self._message.set_text(f"An upload may have up to {_LARGEST_UPLOAD_MB} MB."),
        )
        self._upload.props("flat bordered").classes("w-full")
        ui.add_css(".q-uploader__list { display: none }")
        self._title = ui.label().classes("design-title text-gray-600")
        self._form = Form()
        with ui.row().classes("gap-2"):
            self._buttons = [
                ui.button("Synthesize", on_click=lambda: self._run(arrayproof.synthesize)),
                ui.button("Verify", on_click=lambda: self._run(arrayproof.verify)),
                ui.button("Characterize", on_click=lambda: self._run(arrayproof.characterize)),
            ]
            ui.button("Design file", icon="download", on_click=self._download_design).props("outline")

    def _build_outputs(self) -> None:
        self._message = ui.label().classes("message text-red-800 text-base whitespace-pre-wrap")
        with ui.card().classes("w-full") as self._running:
            self._task = ui.label().classes("task")
            self._bar = ui.linear_progress(show_value=False)
            self._note = ui.label().classes("text-gray-600")
            self._convergence = ui.row().classes("w-full")
            ui.button("Cancel", on_click=self._cancel).props("outline")
        self._running.visible = False
        with ui.column().classes("w-full") as self._results:
            ui.label(
                "Synthesize shows the ideal pattern. Verify simulates the patches with openEMS. "
                "Characterize simulates every port, and then lets you move the beam."
            )

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        self._message.text = ""
        try:
            yield
        except Cancelled:
            self._message.text = "Cancelled."
        except ArrayproofError as error:
            self._message.text = str(error).replace(str(self._scratch / "uploads" / "_")[:-1], "")
        except Exception:
            self._message.text = "arrayproof met an internal error. The terminal has the details."
            raise

    def _load(self, source: str | Path, frequency: str | None = None) -> None:
        with self._explaining():
            design = load_design(source, frequency=frequency)
            self._form.show(design)
            self._title.text = design.title or Path(source).name

    async def _take_upload(self, event: events.UploadEventArguments) -> None:
        # One folder for them all, so that a design file finds the table that came before it.
        path = self._scratch / "uploads" / Path(event.file.name).name
        await event.file.save(path)
        self._upload.reset()
        self._case.value = None
        self._load(path, None if path.suffix.lower() == ".toml" else self._form.frequency)

    async def _work(self, task: str, job: Callable[[Progress], Made]) -> Made:
        watch = self._watch = Watch()
        self._drawn_steps = 0
        self._convergence.clear()
        self._set_busy(True)
        try:
            future = self._worker.start(task, job, watch)
            self._show_progress()
            return await asyncio.wrap_future(future)
        finally:
            self._watch = None
            self._set_busy(False)

    def _set_busy(self, busy: bool) -> None:
        self._running.visible = busy
        for button in self._buttons:
            button.enabled = not busy

    def _cancel(self) -> None:
        if self._watch:
            self._watch.cancelled = True

    def _show_progress(self) -> None:
        if (watch := self._watch) is None:
            return
        self._task.text = "Cancelling" if watch.cancelled else f"{watch.task}: {watch.fraction:.0%}"
        self._bar.value, self._note.text = watch.fraction, watch.last_note
        if len(history := list(watch.history)) > max(self._drawn_steps, 1):
            self._drawn_steps = len(history)
            self._convergence.clear()
            with self._convergence:
                show_picture(Picture(convergence_figure(np.array(history)), CONVERGENCE))

    async def _run(self, workflow: Callable[..., Result]) -> None:
        if self._watch:
            return
        with self._explaining():
            self._results.clear()  # an earlier verdict must not pass for this design's
            design, folder = self._form.design(), Path(mkdtemp(dir=self._scratch))
            view = await self._work(
                "Working", lambda watch: View.of(workflow(design, folder, progress=watch))
            )
            with self._results:
                view.show_verdict()
                with ui.row():
                    ui.button("Report", icon="download", on_click=lambda: _download(folder / REPORT))
                    ui.button("Exports", icon="download", on_click=lambda: self._export(folder))
                if view.result.characterized:
                    self._build_beam(view)
                else:
                    view.show_pattern()

    def _build_beam(self, view: View) -> None:
        steer = view.result.design.excitation.steer
        shown = (steer.theta, steer.phi % 360)

        def aimed(beam: tuple[float, float], _: Progress) -> View:
            return View.of(steered(view.result, *beam))

        async def move() -> None:
            # A move made during a job is not lost: the loop runs until the picture is of the sliders.
            nonlocal shown
            while self._watch is None and not pattern.is_deleted and shown != (theta.value, phi.value):
                shown = (theta.value or 0, phi.value or 0)
                with self._explaining():
                    pattern.classes("opacity-30")
                    try:
                        moved = await self._work("Steering", partial(aimed, shown))
                    finally:
                        pattern.clear()
                    with pattern.classes(remove="opacity-30"):
                        ui.label(
                            f"Steered to θ {shown[0]:g}°, φ {shown[1]:g}°. "
                            "The verdict and the downloads are of the design's own beam."
                        )
                        moved.show_pattern()

        with ui.grid(columns="auto 1fr").classes("w-full items-center pt-4 pr-4 gap-6"):
            ui.label("Beam θ (°)")
            theta = ui.slider(min=-80, max=80, value=shown[0]).classes("beam-theta")
            ui.label("Beam φ (°)")
            phi = ui.slider(min=0, max=360, step=5, value=shown[1])
        with ui.column().classes("w-full") as pattern:
            view.show_pattern()
        for slider in (theta, phi):
            slider.props("label-always")
        ui.timer(0.3, move)

    def _download_design(self) -> None:
        with self._explaining():
            design = self._form.design()
            table = design.layout.file
            uploaded = table.name if table and table.is_relative_to(self._scratch) else None
            ui.download.content(design_toml(design, table_file=uploaded), "design.toml")

    async def _export(self, folder: Path) -> None:
        def pack(progress: Progress) -> Path:
            done = arrayproof.export(folder, folder, "all", progress=progress)
            notes.extend(
                [*done.warnings, *(f"Not written: {name}: {why}" for name, why in done.skipped.items())]
            )
            return Path(shutil.make_archive(str(self._scratch / "arrayproof"), "zip", folder))

        notes: list[str] = []
        if self._watch is None:
            with self._explaining():
                _download(await self._work("Exporting", pack))
                self._message.text = "\n".join(notes)


def _download(path: Path) -> None:
    ui.download.file(path, path.name)
