"""Warnings about what a verdict does not cover: the match, grating lobes, a beam that points elsewhere."""

from collections.abc import Iterator

from arrayproof.patterns.sky import decibels
from arrayproof.report import wording
from arrayproof.report.outcome import Evaluation, FullWave, Outcome

MATCHED_DB = -10.0
TUNE_ADVICE = "`arrayproof tune` finds the length and feed point that match."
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


def match_cautions(full_wave: FullWave) -> Iterator[str]:
    if full_wave.reflection_db > MATCHED_DB:
        advice = "" if "imported" in full_wave.run else f" {_best_match(full_wave)} {TUNE_ADVICE}"
        yield (
            f"The array is mismatched at {wording.frequency(full_wave.driven.frequency)}: its total active "
            f"reflection is {full_wave.reflection_db:.1f} dB, which costs "
            f"{full_wave.mismatch_loss_db:.1f} dB of realized gain.{advice}"
        )


def _best_match(full_wave: FullWave) -> str:
    driven, resonance = full_wave.driven, full_wave.resonance_hz
    offset = resonance / driven.frequency - 1
    change = "Lengthen" if offset > 0 else "Shorten"
    if not driven.band[0] < resonance < driven.band[-1]:
        side = "above" if offset > 0 else "below"
        return (
            f"It has no resonance in the simulated band, and matches best at or {side} "
            f"{wording.frequency(resonance)}. {change} the patch, or leave its sizes out of [element]."
        )
    best = float(decibels(driven.total_reflection.min() ** 2))
    found = f"It resonates at {wording.frequency(resonance)}, where the reflection is {best:.1f} dB."
    cures = [f"{change} the patch by about {abs(offset):.1%}."] if abs(offset) >= 1e-3 else []
    if best > MATCHED_DB:
        cures.append("Move the feed (`feed_offset`) for a deeper match.")
    return " ".join([found, *cures])
