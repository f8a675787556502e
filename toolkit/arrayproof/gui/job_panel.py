"""One tab's job: its progress while it runs, and the message if it ends badly."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from nicegui import ui

from arrayproof.core.errors import ArrayproofError
from arrayproof.core.progress import Progress
from arrayproof.gui.jobs import Cancelled, JobProgress, Returned, Worker
from arrayproof.gui.views import show_picture
from arrayproof.report.sections.search import convergence_picture


class JobPanel:
    def __init__(self, worker: Worker, uploads: Path) -> None:
        """Messages leave out the folder `uploads`, which the user has never seen."""
        self._worker, self._uploads = worker, uploads
        self._progress: JobProgress | None = None
        self._drawn_steps = 0
        self.message = ui.label().classes("message text-red-800 text-base whitespace-pre-wrap")
        with ui.card().classes("w-full").bind_visibility_from(self, "idle", value=False):
            self._task = ui.label().classes("task")
            self._bar = ui.linear_progress(show_value=False)
            self._note = ui.label().classes("text-gray-600")
            self._convergence = ui.row().classes("convergence w-full")
            ui.button("Cancel", on_click=self._cancel).props("outline")
        ui.timer(0.5, self._show_progress)
        ui.context.client.on_delete(self._cancel)

    @property
    def idle(self) -> bool:
        return self._progress is None

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Show what ends the block early as the tab's message."""
        self.message.text = ""
        try:
            yield
        except Cancelled:
            self.message.text = "Cancelled."
        except ArrayproofError as error:
            self.message.text = str(error).replace(str(self._uploads / "_")[:-1], "")
        except Exception:
            self.message.text = "arrayproof met an internal error. The terminal has the details."
            raise

    async def run(self, task: str, job: Callable[[Progress], Returned]) -> Returned:
        """In the worker's thread; `task` is shown until the job names its own."""
        progress = self._progress = JobProgress()
        self._drawn_steps = 0
        self._convergence.clear()
        try:
            future = self._worker.start(task, job, progress)
            self._show_progress()
            return await asyncio.wrap_future(future)
        finally:
            self._progress = None

    def _cancel(self) -> None:
        if self._progress:
            self._progress.cancelled = True

    def _show_progress(self) -> None:
        if (progress := self._progress) is None:
            return
        self._task.text = "Cancelling" if progress.cancelled else f"{progress.task}: {progress.fraction:.0%}"
        self._bar.value, self._note.text = progress.fraction, progress.last_note
        if len(history := list(progress.history)) > max(self._drawn_steps, 1):
            self._drawn_steps = len(history)
            self._convergence.clear()
            with self._convergence:
                show_picture(convergence_picture(np.array(history)))
