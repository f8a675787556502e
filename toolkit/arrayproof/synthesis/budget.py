"""What ends a search early, and the record of how it went."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import Any, Self

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core import deadline
from arrayproof.core.memory import SearchTooLargeError
from arrayproof.core.numeric import Floats
from arrayproof.core.progress import SILENT, Progress


class Budget:
    """A search ends by a count of work, so that a seed repeats. This is its safety net.

        with problem.budget("Thinning") as budget:
            for step in range(steps):
                ...
                budget.record(best_db, (step + 1) / steps)
                budget.keep(lambda: best_array, best_db)
                if budget.spent:
                    break
            return the result
        return cut_short(problem, budget, ...)

    The block is left wherever it is once the limit and its grace have passed, and likewise at the limit on
    memory, if there is a result to keep or the design asks for the best within a time.
    Inside the block, the first Ctrl-C only sets `spent`; a second one interrupts as usual.
    """

    def __init__(self, limit_s: float | None, progress: Progress = SILENT, task: str = "Searching") -> None:
        self._asked_s, self._progress, self._task = limit_s, progress, task
        self._start = deadline.monotonic()
        limit_s = limit_s or deadline.DEFAULT_LIMIT_S
        self._deadline = deadline.Deadline(limit_s, self._start + limit_s)
        self._history: list[tuple[float, float]] = []
        self._shown = 0.0
        self._exits = ExitStack()
        self._interrupted = self._timed_out = False
        self._too_large: str | None = None
        self.kept: Callable[[], Array] | None = None
        self._kept_score = np.inf

    def __enter__(self) -> Self:
        self._deadline = self._exits.enter_context(deadline.time_limit(self._asked_s))
        # Only the main thread gets signals, and a caller's own handler is theirs to keep.
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            self._exits.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, self._interrupt))
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, trace: Any) -> bool:
        self._exits.close()
        if self._history:
            self._history.append((self._elapsed, self._history[-1][1]))
        if isinstance(error, deadline.OutOfTime):
            self._timed_out = True
        elif isinstance(error, SearchTooLargeError) and (self.kept or self._asked_s):
            self._too_large = str(error).removeprefix("synthesis: ")
        elif error is not None:
            return False
        self._progress.advance(self._task, 1.0)
        return True

    @property
    def spent(self) -> bool:
        """Whether the search must end now, with its best so far."""
        self._timed_out = self._timed_out or self._deadline.left_s < 0
        return self._interrupted or self._timed_out

    def watch(self, _: Floats) -> None:
        """A callback that ends SciPy's `minimize` once the budget is spent."""
        if self.spent:
            raise StopIteration

    def ends_within(self, seconds: float) -> bool:
        """Whether the grace ends before a step of this length would. If so, the budget is spent."""
        late = seconds > self._deadline.left_with_grace_s
        self._timed_out = self._timed_out or late
        return late

    def keep(self, array: Callable[[], Array], score: float = -np.inf) -> None:
        """What to return if the block is left: the lowest score's, and of equal ones the last."""
        if score <= self._kept_score:
            self.kept, self._kept_score = array, score

    @contextmanager
    def keeping_nothing(self) -> Iterator[None]:
        """For a stage whose candidates break the design's limits."""
        before = self.kept, self._kept_score
        try:
            yield
        finally:
            self.kept, self._kept_score = before

    def record(self, objective_db: float, fraction: float) -> None:
        """A value that the search has reached, and how much of its work is done. Cheap in any loop."""
        if np.isfinite(objective_db) and (not self._history or objective_db < self._history[-1][1]):
            self._history.append((self._elapsed, float(objective_db)))
            self._progress.improve(float(objective_db))
        fraction = min(max(fraction, self._elapsed / max(self._deadline.end - self._start, 1e-9)), 0.99)
        if fraction >= self._shown + 0.005:
            self._shown = fraction
            self._progress.advance(self._task, fraction)

    @property
    def history(self) -> Floats | None:
        """For `Synthesized.history`."""
        return np.array(self._history) if self._history else None

    @property
    def notes(self) -> tuple[str, ...]:
        """For `Synthesized.notes`: why the search ended early, if it did."""
        if self._too_large:
            return (f"The search ended early, with the best result so far: {self._too_large}",)
        if self._interrupted:
            return (f"The search was interrupted. {deadline.BEST_SO_FAR}",)
        if self._timed_out:
            return (deadline.time_limit_note(self._deadline.limit_s),)
        return ()

    @property
    def _elapsed(self) -> float:
        return deadline.monotonic() - self._start

    def _interrupt(self, number: int, frame: FrameType | None) -> None:
        if self._interrupted:
            raise KeyboardInterrupt
        self._interrupted = True
