"""How long jobs tell their caller what they are doing."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_steps: dict[int, str] = {}  # by thread


class Progress:
    """Silent by default; a terminal or a page overrides what it shows."""

    def note(self, message: str) -> None:
        """One line of information, such as a run's estimated time."""

    def advance(self, task: str, fraction: float) -> None:
        """`task` is now `fraction` (0 to 1) done."""

    def improve(self, objective_db: float) -> None:
        """A search has reached a new best value."""


SILENT = Progress()


@contextmanager
def named_step(name: str) -> Iterator[None]:
    """Name a block or a function, for a display that has heard nothing for a while."""
    thread = threading.get_ident()
    outer = _steps.get(thread)
    _steps[thread] = name
    try:
        yield
    finally:
        if outer is None:
            del _steps[thread]
        else:
            _steps[thread] = outer


def current_step(thread: int) -> str | None:
    """The innermost `named_step` that this thread is in."""
    return _steps.get(thread)
