"""Notes and progress bars on standard error."""

from typing import Self

from rich import progress as bars

from arrayproof.cli.console import plain_console
from arrayproof.design.progress import Progress

_LOGGED_STEPS = 4


class TerminalProgress(Progress):
    """Live bars on a terminal; in a log, one line for each quarter of a task."""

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

    def __enter__(self) -> Self:
        if self._console.is_interactive:
            self._bars.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._console.is_interactive:
            self._bars.stop()

    def note(self, message: str) -> None:
        self._console.print(message, soft_wrap=True)

    def advance(self, task: str, fraction: float) -> None:
        if self._console.is_interactive:
            if task not in self._tasks:
                self._tasks[task] = self._bars.add_task(task, total=1)
            self._bars.update(self._tasks[task], completed=fraction)
        elif (step := int(fraction * _LOGGED_STEPS)) > self._logged.get(task, 0):
            self._logged[task] = step
            self.note(f"{task}: {fraction:.0%}")
