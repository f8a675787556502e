"""The warning on a mismatched array, with what would cure it."""

from collections.abc import Iterator

from arrayproof.patterns.sky import decibels
from arrayproof.report import wording
from arrayproof.report.outcome import FullWave

MATCHED_DB = -10.0
TUNE_ADVICE = "`arrayproof tune` finds the length and feed point that match."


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
