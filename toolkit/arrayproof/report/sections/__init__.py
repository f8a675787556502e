"""The page's sections, in order. Each module's `section` returns None where it has nothing to show."""

from collections.abc import Callable

from arrayproof.report.blocks import Section
from arrayproof.report.sections import (
    board,
    compensation,
    coupling,
    frequencies,
    front,
    match,
    methods,
    metrics,
    patterns,
    polarization,
    requirements,
    run,
    scan,
    search,
    second,
    tolerance,
    tuning,
)
from arrayproof.results.result import Result

SECTIONS: tuple[Callable[[Result], Section | None], ...] = (
    tuning.section,
    requirements.section,
    compensation.section,
    patterns.section,
    second.section,
    metrics.section,
    front.section,
    search.section,
    board.section,
    match.section,
    frequencies.section,
    polarization.section,
    coupling.section,
    coupling.embedded_section,
    scan.section,
    tolerance.section,
    run.section,
    methods.section,
)
