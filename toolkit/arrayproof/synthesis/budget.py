"""What ends a search early, and the record of how it went."""

import signal
import threading
import time
from types import FrameType
from typing import Any, Self

import numpy as np

from arrayproof.design.numeric import Floats
from arrayproof.design.progress import SILENT, Progress

DEFAULT_LIMIT_S = 600.0


class Budget:
    """A search ends by a count of work, so that a seed repeats. This is its safety net.

        with Budget(spec.time_limit_s, progress, "Thinning") as budget:
            for step in range(steps):
                ...
                budget.record(best_db, (step + 1) / steps)
                if budget.spent:
                    break

    Inside the block, the first Ctrl-C only sets `spent`; a second one interrupts as usual.
    """

    def __init__(self, limit_s: float | None, progress: Progress = SILENT, task: str = "Searching") -> None:
        self._limit_s = limit_s or DEFAULT_LIMIT_S
        self._progress, self._task = progress, task
        self._start = time.monotonic()
        self._history: list[tuple[float, float]] = []
        self._shown = 0.0
        self._handler: Any = None
        self._interrupted = self._timed_out = False

    def __enter__(self) -> Self:
        # Only the main thread gets signals, and a caller's own handler is theirs to keep.
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            self._handler = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, kind: type[BaseException] | None, *rest: object) -> None:
        if self._handler is not None:
            signal.signal(signal.SIGINT, self._handler)
        if self._history:
            self._history.append((self._elapsed, self._history[-1][1]))
        if kind is None:
            self._progress.advance(self._task, 1.0)

    @property
    def spent(self) -> bool:
        """Whether the search must end now, with its best so far."""
        self._timed_out = self._timed_out or self._elapsed > self._limit_s
        return self._interrupted or self._timed_out

    def record(self, objective_db: float, fraction: float) -> None:
        """A value that the search has reached, and how much of its work is done. Cheap in any loop."""
        if np.isfinite(objective_db) and (not self._history or objective_db < self._history[-1][1]):
            self._history.append((self._elapsed, float(objective_db)))
            self._progress.improve(float(objective_db))
        fraction = min(max(fraction, self._elapsed / self._limit_s), 0.99)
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
        kept = "This is the best result so far, and another run may not repeat it."
        if self._interrupted:
            return (f"The search was interrupted. {kept}",)
        if self._timed_out:
            return (
                f"The search reached its time limit of {self._limit_s:g} s. {kept} "
                "Raise synthesis.time_limit_s to let it finish.",
            )
        return ()

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._start

    def _interrupt(self, number: int, frame: FrameType | None) -> None:
        if self._interrupted:
            raise KeyboardInterrupt
        self._interrupted = True
