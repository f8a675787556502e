"""Warnings about what a verdict does not cover: grating lobes, a beam that points elsewhere."""

from collections.abc import Iterator

from arrayproof.report import wording
from arrayproof.report.outcome import Evaluation, Outcome

_NOTICED_BEAMWIDTHS = 0.1


def beam_cautions(evaluation: Evaluation) -> Iterator[str]:
    metrics = evaluation.metrics
    if lobes := metrics.grating_lobes:
        yield (
            f"The pattern has {wording.counted(len(lobes), 'grating lobe')}, as at "
            f"{wording.direction(lobes[0])}. Reduce the spacing or the steering angle."
        )
    if metrics.hpbw_deg is not None and metrics.pointing_error_deg > metrics.hpbw_deg / 2:
        yield (
            f"The pattern's peak ({wording.direction(metrics.peak)}) is {metrics.pointing_error_deg:.1f}° "
            "from the steering direction. If the weights aim there on purpose, say so with `steer` "
            "in [excitation]."
        )


def moved_beam_caution(before: Outcome, after: Outcome) -> str | None:
    """A table's phases may aim elsewhere than `steer`, which is where a repair puts the beam."""
    # Either pattern alone may be off `steer` with weights meant for it, since the element pulls the beam.
    moved = min(
        old.metrics.pointing_error_deg - new.metrics.pointing_error_deg
        for old, new in ((before.array_factor, after.array_factor), (before.ideal, after.ideal))
    )
    given = before.array_factor.metrics
    if given.hpbw_deg is None or moved < _NOTICED_BEAMWIDTHS * given.hpbw_deg:
        return None
    return (
        f"The beam has moved: the given weights aim at {wording.direction(given.peak)}, and the repaired "
        f"ones at the design's `steer`. To keep it, set `steer = {{ theta = {given.peak.theta_deg:.1f}, "
        f"phi = {round(given.peak.phi_deg) % 360} }}` in [excitation]."
    )
