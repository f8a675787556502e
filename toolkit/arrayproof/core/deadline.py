"""When a search must end. Costly loops on any floor call `checkpoint`, so no stage of a search runs on.

A search that is out of time first gets a short grace to finish in order; after it, `checkpoint` raises.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic

DEFAULT_LIMIT_S = 600.0
BEST_SO_FAR = "This is the best result so far, and another run may not repeat it."
_GRACE_S, _GRACE_SHARE = 0.7, 0.1


class OutOfTime(BaseException):
    """The grace has passed. Like an interrupt it is no `Exception`, so that no library swallows it."""


@dataclass(frozen=True)
class Deadline:
    """The end of one search."""

    limit_s: float  # as the design states it
    end: float  # on the monotonic clock

    @property
    def left_s(self) -> float:
        return self.end - monotonic()

    @property
    def left_with_grace_s(self) -> float:
        return self.left_s + max(_GRACE_S, _GRACE_SHARE * self.limit_s)


@dataclass
class SharedTime:
    """One limit for several searches. What happens between them, such as a solver's run, does not count."""

    limit_s: float
    searches: int | None  # still to come; where that is not known, each gets half of what is left
    used_s: float = 0.0
    reached: bool = False  # by one of the searches

    def next_share_s(self) -> float:
        """The next search's part of the time that is left. It counts that search as begun."""
        left, among = self.limit_s - self.used_s, 2
        if self.searches is not None:
            among, self.searches = max(self.searches, 1), self.searches - 1
        return min(left / among, left)


_deadline: ContextVar[Deadline | None] = ContextVar("deadline", default=None)
_shared: ContextVar[SharedTime | None] = ContextVar("shared", default=None)


def time_limit_note(limit_s: float) -> str:
    """The warning for a search that was cut short."""
    return (
        f"The search reached its time limit of {limit_s:g} s. {BEST_SO_FAR} "
        "Raise synthesis.time_limit_s to let it finish."
    )


def checkpoint() -> None:
    """Raise `OutOfTime` inside a search that is past its grace. Elsewhere, nothing."""
    if (deadline := _deadline.get()) is not None and deadline.left_with_grace_s < 0:
        raise OutOfTime


def seconds_to_stop() -> float | None:
    """For a library that has a time limit of its own; None outside a search."""
    deadline = _deadline.get()
    return None if deadline is None else max(deadline.left_with_grace_s, 1e-3)


@contextmanager
def time_limit(limit_s: float | None) -> Iterator[Deadline]:
    """The block is one search. A search within a search ends with the outer one."""
    if (outer := _deadline.get()) is not None:
        yield outer
        return
    shared = _shared.get() or SharedTime(limit_s or DEFAULT_LIMIT_S, 1)
    start = monotonic()
    deadline = Deadline(shared.limit_s, start + shared.next_share_s())
    token = _deadline.set(deadline)
    try:
        yield deadline
    finally:
        _deadline.reset(token)
        shared.used_s += monotonic() - start
        shared.reached |= deadline.left_s < 0


@contextmanager
def shared_time(limit_s: float | None, searches: int | None = None) -> Iterator[SharedTime]:
    """All searches of the block together keep to one limit."""
    shared = _shared.get() or SharedTime(limit_s or DEFAULT_LIMIT_S, searches)
    token = _shared.set(shared)
    try:
        yield shared
    finally:
        _shared.reset(token)


@contextmanager
def unhurried() -> Iterator[None]:
    """For the short work that turns a stopped search into its result."""
    token = _deadline.set(None)
    try:
        yield
    finally:
        _deadline.reset(token)
