"""Notes and progress bars on standard error."""

import threading
from importlib import import_module
from time import monotonic
from typing import Self

from rich import progress as bars

from arrayproof.cli.console import plain_console
from arrayproof.core.progress import Progress, current_step

_LOGGED_STEPS = 4
_LONGEST_SILENCE_S = 5.0
_BEAT_S = 0.5


class TerminalProgress(Progress):
    """Live bars on a terminal; in a log, one line for each quarter of a task.

    Where nothing has been shown for a while, a heartbeat names the current step and the time so far.
    """

    def __init__(self) -> None:
        self._console = plain_console(stderr=True)
        self._bars = bars.Progress(
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.TaskProgressColumn(),
            bars.TimeElapsedColumn(),
            console=self._console,
            transient=True,
            refresh_per_second=4,
            redirect_stdout=False,
        )
        self._tasks: dict[str, bars.TaskID] = {}
        self._logged: dict[str, int] = {}
        self._pulse = self._bars.add_task("", total=None, visible=False)
        self._worker, self._unfinished = threading.get_ident(), list[str]()
        self._began = self._spoke = monotonic()
        self._ended = threading.Event()
        self._heart = threading.Thread(target=self._keep_beating, daemon=True)

    def __enter__(self) -> Self:
        self._heart.start()
        if self._console.is_interactive:
            self._bars.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._ended.set()
        self._heart.join()
        if self._console.is_interactive:
            self._bars.stop()

    def note(self, message: str) -> None:
        self._spoke = monotonic()
        self._console.print(message, soft_wrap=True)

    def advance(self, task: str, fraction: float) -> None:
        self._unfinished = [each for each in self._unfinished if each != task] + [task] * (fraction < 1)
        if self._console.is_interactive:
            if task not in self._tasks:
                self._tasks[task] = self._bars.add_task(task, total=1)
            self._bars.update(self._tasks[task], completed=fraction)
        elif (step := int(fraction * _LOGGED_STEPS)) > self._logged.get(task, 0):
            self._logged[task] = step
            self.note(f"{task}: {fraction:.0%}")
        if task == "openEMS":
            import_module("arrayproof.report.page")  # matplotlib takes a second, and this thread only waits

    def beat(self) -> None:
        """Show that the job goes on, if nothing else does."""
        now, unfinished = monotonic(), self._unfinished
        step = unfinished[-1] if unfinished else current_step(self._worker) or "Working"
        if self._console.is_interactive:
            # An unfinished bar has a running clock of its own.
            idle = not unfinished and now - self._began > _BEAT_S
            self._bars.update(self._pulse, description=step, visible=idle)
        elif now - self._spoke >= _LONGEST_SILENCE_S:
            self.note(f"{step} ({now - self._began:.0f} s since the start)")

    def _keep_beating(self) -> None:
        while not self._ended.wait(_BEAT_S):
            self.beat()
