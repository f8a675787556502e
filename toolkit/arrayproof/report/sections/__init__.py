"""The page's sections, in order. Each module's `section` returns None where it has nothing to show."""

from collections.abc import Callable

from arrayproof.report.blocks import Section
from arrayproof.report.outcome import Outcome
from arrayproof.report.sections import (
    board,
    front,
    match,
    methods,
    metrics,
    patterns,
    requirements,
    run,
    search,
    second,
)

SECTIONS: tuple[Callable[[Outcome], Section | None], ...] = (
    requirements.section,
    patterns.section,
    second.section,
    metrics.section,
    front.section,
    search.section,
    board.section,
    match.section,
    run.section,
    methods.section,
)
