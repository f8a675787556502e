"""The warning on a mismatched array, with what would cure it."""

from collections.abc import Iterator

import numpy as np

from arrayproof.core import wording
from arrayproof.core.numeric import LIGHT_SPEED, MATCHED_DB, neighbor_distances
from arrayproof.design.spec import Design
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import patch_of
from arrayproof.geometry.elements import matching
from arrayproof.geometry.elements.patch import Patch
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.network.ports import mean_reflection
from arrayproof.patterns.sky import decibels
from arrayproof.results.records import FullWave
from arrayproof.results.tuning import TuningRun
from arrayproof.workflows.steps.tuning import crowding, longest_patch, next_step


def match_cautions(full_wave: FullWave, design: Design, *, tunable: bool = True) -> Iterator[str]:
    """`tunable` says whether `tune` takes the design."""
    if full_wave.reflection_db > MATCHED_DB:
        advice = (
            ""
            if full_wave.imported
            else f" {_resonance(full_wave.driven)} {_cure(full_wave, design, tunable)}"
        )
        yield (
            f"The array is mismatched at {wording.frequency(full_wave.driven.frequency)}: its total active "
            f"reflection is {full_wave.reflection_db:.1f} dB, which costs "
            f"{full_wave.mismatch_loss_db:.1f} dB of realized gain.{advice}"
        )


def unlike_ports(driven: DrivenArray, board: Board) -> str:
    """Cause and cure where the ports' spread is the mismatch. It names only what this array has."""
    waves = driven.incident[driven.design_index]
    shares = waves / waves[np.argmax(np.abs(waves))]
    spacing = neighbor_distances(board.centers).min() * driven.frequency / LIGHT_SPEED
    is_steered = np.abs(np.angle(shares[np.abs(shares) > 0.05])).max() > 0.1
    # The widest that is free of grating lobes, with room to spare.
    widest = 0.5 if is_steered else 0.7
    cures = [f'a wider `layout.spacing`, such as "{widest} lambda"'] if spacing < 0.95 * widest else []
    if is_steered:
        cures.append("less steering")
    if np.abs(shares).min() < 0.7:
        cures.append("a milder taper")
    cures = cures or ["a thinner board, which couples the patches less"]
    return (
        "The ports' active impedances differ too much for one patch to match them all. "
        f"Use {', or '.join(cures)}."
    )


def _resonates(driven: DrivenArray) -> bool:
    return bool(driven.band[0] < driven.resonance < driven.band[-1])


def _resonance(driven: DrivenArray) -> str:
    resonance = wording.frequency(driven.resonance)
    if not _resonates(driven):
        side = "above" if driven.resonance > driven.frequency else "below"
        return f"It has no resonance in the simulated band, and matches best at or {side} {resonance}."
    best = float(decibels(driven.total_reflection.min() ** 2))
    return f"It resonates at {resonance}, where the reflection is {best:.1f} dB."


def _spread_db(driven: DrivenArray) -> float:
    """The total reflection that would be left with the ports' mean matched, where that mean is least."""
    mean = np.abs(mean_reflection(driven.incident, driven.reflected))
    at = np.argmin(mean)
    return float(decibels(max(driven.total_reflection[at] ** 2 - mean[at] ** 2, 1e-12)))


def _cure(full_wave: FullWave, design: Design, tunable: bool) -> str:
    driven, board, patch = full_wave.driven, full_wave.board, patch_of(design)
    frequency, substrate = driven.frequency, board.substrate
    if design.feed and design.feed.kind == "drawn":
        return "Check the laminate's permittivity, and the patches' lengths in the drawing."
    if design.feed:
        return "`arrayproof build` tunes the patches and matches the input."
    if _spread_db(driven) > MATCHED_DB:
        return unlike_ports(driven, board)
    single = " --single" if design.layout.arms == "multiplied" else ""
    tune = f" `arrayproof tune{single}` finds the length and feed point that match." if tunable else ""
    if not isinstance(patch, Patch):
        return tune.strip()
    sized = matching.matched_patch(frequency, substrate, patch)
    if sized is None or not _resonates(driven) or matching.is_center_fed(patch):
        # The run shows too little of a resonance to be fitted.
        if sized is not None and sized.length > longest_patch(board):
            return crowding(longest_patch(board))
        return matching.sizing_cure(frequency, substrate, patch) + tune * (sized not in (None, patch))
    step = next_step([TuningRun(patch, driven)], board, frequency)
    if step.obstacle and step.reflection_db > MATCHED_DB:
        return step.obstacle
    assert isinstance(step.patch, Patch)
    cause = matching.margin_cause(frequency, substrate, patch, board.margin)
    return f"{cause}Set {matching.sizes_to_set(step.patch)}.{tune}"
