"""This machine's cores, and a second process for work that Python's threads cannot share."""

import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")
_may_fork = ContextVar("may_fork", default=False)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def forking(jobs: int | None) -> Iterator[None]:
    """Lets `on_two_cores` fork. For our own process only: another program's threads may hold any lock."""
    token = _may_fork.set(sys.platform == "linux" and min(jobs or 2, usable_cores()) > 1)
    try:
        yield
    finally:
        _may_fork.reset(token)


def on_two_cores(work: Callable[[_Item], _Answer], items: Sequence[_Item]) -> list[_Answer]:
    """`work` on each item. It must not print, and its only effect must be its answer."""
    if not _may_fork.get():
        return list(map(work, items))
    with _in_a_fork(lambda: list(map(work, items[::2]))) as collect:
        odd = list(map(work, items[1::2]))
        even = collect()
    return [(even, odd)[index % 2][index // 2] for index in range(len(items))]


@contextmanager
def _in_a_fork(work: Callable[[], _Answer]) -> Iterator[Callable[[], _Answer]]:
    """Gives a function that waits for the answer. If the fork fails in any way, that does the work itself."""
    reading, writing = os.pipe()
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of the progress thread
            child = os.fork()
    except OSError:
        child = None
    if child == 0:
        try:
            os.close(reading)
            with os.fdopen(writing, "wb") as pipe:
                pipe.write(pickle.dumps(work()))
        finally:
            os._exit(0)
    os.close(writing)

    def collect() -> _Answer:
        try:
            answer: _Answer = pickle.load(answers)
        except (EOFError, pickle.UnpicklingError):
            return work()
        return answer

    try:
        with os.fdopen(reading, "rb") as answers:
            yield collect
    finally:
        if child:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
