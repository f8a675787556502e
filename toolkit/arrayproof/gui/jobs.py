"""Workflows run in a thread of their own, where the page can watch and cancel them."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from time import monotonic
from typing import Self, TypeVar
from weakref import WeakSet

from arrayproof.core.progress import Progress

Returned = TypeVar("Returned")


class Cancelled(Exception):
    """Unwinds the workflow, which stops its solver on the way."""


class JobProgress(Progress):
    """Written by the job, read by the page."""

    def __init__(self) -> None:
        self.task, self.fraction = "Waiting for another tab's job", 0.0
        self.last_note = ""
        self.history: list[tuple[float, float]] = []
        self.cancelled = False
        self._start = monotonic()

    def note(self, message: str) -> None:
        self.last_note = message

    def advance(self, task: str, fraction: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.task, self.fraction = task, fraction

    def improve(self, objective_db: float) -> None:
        self.history.append((monotonic() - self._start, objective_db))


class Worker:
    """One job at a time, since one uses every core. Leaving the block stops them all."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._started: WeakSet[JobProgress] = WeakSet()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for progress in self._started:
            progress.cancelled = True
        self._thread.shutdown()

    def start(
        self, task: str, job: Callable[[Progress], Returned], progress: JobProgress
    ) -> Future[Returned]:
        """`job` runs after any earlier one, and reports to `progress`."""

        def run() -> Returned:
            progress.advance(task, 0)
            return job(progress)

        self._started.add(progress)
        return self._thread.submit(run)
