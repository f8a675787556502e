"""Which of a repair's tries is closest to the pattern that the user's own weights were meant to give."""

from collections.abc import Iterable

from arrayproof.core.wording import number
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.metrics.likeness import largest_difference_db
from arrayproof.patterns.sky import degrees_to_uv
from arrayproof.results.result import Result
from arrayproof.workflows.steps.attempts import best_of

RESIDUAL_TRIES = 3
_WORTHWHILE_DB = 1.0


def difference_db(result: Result, before: Result) -> float:
    """Of the result's full-wave pattern from the ideal one of the weights `before` the repair."""
    wanted, pattern = before.ideal, result.judged.pattern
    aperture = Aperture.of(pattern, before.array.positions, before.design.frequency)
    peak = degrees_to_uv(wanted.metrics.peak.theta_deg, wanted.metrics.peak.phi_deg)
    return largest_difference_db(pattern, wanted.pattern, aperture, peak)


def closest(before: Result, tries: Iterable[Result]) -> Result:
    """Of those that keep the limits; `before` where it does, and no other is much closer."""
    tries = list(tries)
    if not (passing := [each for each in (before, *tries) if each.verdict == "pass"]):
        return best_of(before, tries)
    best = min(passing, key=lambda each: difference_db(each, before) - _WORTHWHILE_DB * (each is before))
    if best is not before:
        return best
    return before.warned(
        f"A repair would not help, so the weights are as they were. Their full-wave pattern is within "
        f"{number(difference_db(before, before), 'dB')} of the ideal one, and no others that keep the limits "
        f"come {_WORTHWHILE_DB:g} dB closer."
    )
