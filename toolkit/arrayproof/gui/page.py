"""One browser tab: the form, the buttons, and the jobs that they start."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

from nicegui import events, ui

import arrayproof
from arrayproof.core.progress import Progress
from arrayproof.design.catalog import case_names
from arrayproof.design.dump import design_toml
from arrayproof.design.load import load_design
from arrayproof.gui.form import Form
from arrayproof.gui.job_panel import JobPanel
from arrayproof.gui.jobs import Worker
from arrayproof.gui.steering import SteeringSliders
from arrayproof.gui.views import View
from arrayproof.results.result import Result
from arrayproof.workflows.steps.output import REPORT

_LARGEST_UPLOAD_MB = 50
_WORKFLOWS = ("synthesize", "verify", "characterize", "compensate")
_INTRODUCTION = (
    "Synthesize shows the ideal pattern. Verify simulates the patches with openEMS. Characterize simulates "
    "every port, and then lets you move the beam. Compensate finds weights that meet the goal with coupling."
)


class Page:
    def __init__(self, scratch: Path, worker: Worker) -> None:
        # One folder for all uploads, so that a design file finds the table that came before it.
        self._scratch, self._uploads = scratch, scratch / "uploads"
        ui.label("arrayproof").classes("text-2xl font-bold")
        with ui.row().classes("w-full items-start md:flex-nowrap gap-8"):
            inputs = ui.column().classes("w-full md:w-96 shrink-0 gap-2")
            with ui.column().classes("w-full min-w-0 max-w-5xl"):
                self._jobs = JobPanel(worker, self._uploads)
                with ui.column().classes("w-full") as self._results:
                    ui.label(_INTRODUCTION)
        with inputs:
            self._build_inputs()
        self._load("demo")

    def _build_inputs(self) -> None:
        self._case = ui.select(case_names(), label="Case", value="demo", with_input=True).classes("w-full")
        self._case.on_value_change(lambda event: self._load(event.value) if event.value else None)
        too_large = f"An upload may have up to {_LARGEST_UPLOAD_MB} MB."
        self._upload = ui.upload(
            label="Or upload a table or a design file",
            auto_upload=True,
            max_file_size=_LARGEST_UPLOAD_MB * 10**6,
            on_upload=self._take_upload,
            on_rejected=lambda: self._jobs.message.set_text(too_large),
        )
        self._upload.props("flat bordered").classes("w-full")
        ui.add_css(".q-uploader__list { display: none }")
        self._title = ui.label().classes("design-title text-gray-600")
        self._form = Form()
        with ui.row().classes("gap-2"):
            for name in _WORKFLOWS:
                button = ui.button(name.capitalize(), on_click=partial(self._run, name))
                button.bind_enabled_from(self._jobs, "idle")
            ui.button("Design file", icon="download", on_click=self._download_design).props("outline")

    def _load(self, source: str | Path, frequency: str | None = None) -> None:
        with self._jobs.explaining():
            design = load_design(source, frequency=frequency)
            self._form.show(design)
            self._title.text = design.title or Path(source).name

    async def _take_upload(self, event: events.UploadEventArguments) -> None:
        path = self._uploads / Path(event.file.name).name
        await event.file.save(path)
        self._upload.reset()
        self._case.value = None
        self._load(path, None if path.suffix.lower() == ".toml" else self._form.frequency)

    async def _run(self, name: str) -> None:
        def job(progress: Progress) -> View:
            workflow: Callable[..., Result] = getattr(arrayproof, name)
            return View.of(workflow(design, folder, progress=progress))

        if not self._jobs.idle:
            return
        with self._jobs.explaining():
            self._results.clear()  # an earlier verdict must not pass for this design's
            design, folder = self._form.design(), Path(mkdtemp(dir=self._scratch))
            view = await self._jobs.run("Working", job)
            with self._results:
                view.show_verdict()
                with ui.row():
                    ui.button("Report", icon="download", on_click=lambda: _download(folder / REPORT))
                    ui.button("Exports", icon="download", on_click=lambda: self._export(folder))
                if view.result.characterized:
                    SteeringSliders(view, self._jobs)
                else:
                    view.show_pattern()

    def _download_design(self) -> None:
        with self._jobs.explaining():
            design = self._form.design()
            named = design.layout.file, design.excitation.weights_file, design.simulation.characterization
            uploads = self._uploads.resolve()
            table, weights, stored = (at.name if at and at.is_relative_to(uploads) else None for at in named)
            text = design_toml(design, table_file=table, weights_file=weights, characterization=stored)
            ui.download.content(text, "design.toml")

    async def _export(self, folder: Path) -> None:
        def pack(progress: Progress) -> tuple[Path, list[str]]:
            done = arrayproof.export(folder, folder, "all", progress=progress)
            archive = shutil.make_archive(str(self._scratch / "arrayproof"), "zip", folder)
            return Path(archive), [*done.omissions, *done.warnings]

        if self._jobs.idle:
            with self._jobs.explaining():
                archive, notes = await self._jobs.run("Exporting", pack)
                _download(archive)
                self._jobs.message.text = "\n".join(notes)


def _download(path: Path) -> None:
    ui.download.file(path, path.name)
