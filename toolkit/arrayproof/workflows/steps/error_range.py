"""The error of a simulated pattern, and the range that it gives each requirement."""

from dataclasses import replace

import numpy as np

from arrayproof.core.numeric import Complexes
from arrayproof.fullwave.source import FullWaveSource
from arrayproof.openems.error_law import error_law
from arrayproof.patterns.goals.error import (
    FieldDifference,
    LowerBound,
    NormalizedField,
    PatternError,
    UpperBound,
    with_error,
)
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.models.corrected import SubarrayModel
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.patterns.network.run_record import RunRecord
from arrayproof.patterns.records import Requirement
from arrayproof.patterns.sky import decibels, power
from arrayproof.results.records import Evaluation
from arrayproof.results.result import Result
from arrayproof.workflows.steps.beam import Beam, cavity_of, element_of

_LEAST_ELEMENT_LEVEL = 0.25  # toward the horizon a real board radiates more than the cavity model


def beam_field(result: Result, weights: Complexes) -> float:
    """The array factor's peak, times the element's level in the weakest beam, over that at broadside.

    Errors radiate as the element does, so they stand higher beside a low beam.
    """
    design, peak, beam = result.design, result.array_factor.metrics.peak, result.ideal.metrics.peak
    factor = ArrayFactor(result.array.positions, design.frequency).pattern(weights)
    scanned = [(theta, design.excitation.steer.phi) for theta in Beam(design, result.array).scan_deg or ()]
    powers = power(cavity_of(design), *np.radians([(0, 0), (beam.theta_deg, beam.phi_deg), *scanned]).T)
    level = max(np.sqrt(powers[1:].min() / powers[0]), _LEAST_ELEMENT_LEVEL)
    return float(level * abs(factor.field(*np.radians([peak.theta_deg, peak.phi_deg])).item()))


def pattern_error(
    measured: Evaluation, finer: Evaluation | None, run: RunRecord, result: Result
) -> PatternError:
    """By the law of the design's quality, or of the next with `finer`. `run` is that of the finest."""
    design, drives = result.design, Beam(result.design, result.array).drives
    law = error_law(design.simulation.quality, result.board, design.frequency, run, finer=finer is not None)
    # Either arm's error enters a Mills cross's product, and the shorter arm's is the larger.
    weights = min(drives, key=np.count_nonzero)
    own = NormalizedField(measured.pattern, measured.metrics.peak_field)
    best = NormalizedField(finer.pattern, finer.metrics.peak_field) if finer else None
    return PatternError(own, law.times(len(drives)), weights, best, factor_peak=beam_field(result, weights))


def drive_error(beam: Beam, source: FullWaveSource, result: Result) -> NormalizedField:
    """The pulses give the weights exactly at the design frequency alone. What they miss by radiates too."""
    model = ElementArray(beam.array.positions, beam.design.frequency, element_of(result.design))

    def as_driven(weights: Complexes) -> Pattern:
        driven = source.drive(weights).driven
        return SubarrayModel(model, result.board.elements).pattern(driven.incident[driven.design_index])

    missed = FieldDifference(beam.pattern(as_driven), beam.pattern(model.pattern))
    return NormalizedField(missed, result.ideal.metrics.peak_field)


def with_ranges(
    measured: Evaluation, finer: Evaluation | None, error: PatternError, beam: Beam
) -> Evaluation:
    """The same, with the range in which each requirement's true level lies."""
    if not measured.requirements:
        return measured
    count = len(measured.requirements) - len(measured.metrics.masks)
    levels, masks = measured.requirements[:count], measured.requirements[count:]
    if beam.scan_deg:  # a worst level is of another beam than the error's, and a mask has moved with it
        estimated = [_by_the_law(each, error, beam) for each in (finer or measured).requirements]
        if finer:
            pairs = zip(measured.requirements, estimated, strict=True)
            return replace(measured, requirements=tuple(_beside_a_finer(*pair) for pair in pairs))
        ranged = estimated[count:]
    else:
        ends = (beam.mask_levels_db(each(error)) if masks else [] for each in (LowerBound, UpperBound))
        ranged = [
            replace(each, error_db=with_error(each, error, None).error_db, low_db=low, high_db=high)
            for each, low, high in zip(masks, *ends, strict=True)
        ]
    highest = zip(levels, beam.worst_levels_db(UpperBound(error)), strict=True)
    return replace(measured, requirements=(*(with_error(each, error, top) for each, top in highest), *ranged))


def _by_the_law(requirement: Requirement, error: PatternError, beam: Beam) -> Requirement:
    """At its worst direction. A sloped limit's value has the slope taken off, which its error must share."""
    assert beam.design.goal is not None
    limit = next((each for each in beam.design.goal.mask_limits if each.name == requirement.name), None)
    drop_db = 0.0 if limit is None else limit.limit_db - float(limit.curve_db(limit.mask.theta).min())
    law = replace(error.law, scattered=error.law.scattered * 10 ** (drop_db / 20))
    ranged = with_error(requirement, replace(error, finer=None, law=law), None)
    return (
        replace(ranged, high_db=min(ranged.high_db, 0))
        if limit and ranged.high_db and not drop_db
        else ranged
    )


def _beside_a_finer(own: Requirement, finer: Requirement) -> Requirement:
    """The two worst levels may be of different beams, so they are compared, and not the patterns."""
    if own.value_db is None or finer.value_db is None or finer.error_db is None:
        return own
    level, best, rest = 10 ** (np.array([own.value_db, finer.value_db, finer.error_db]) / 20)
    size = abs(level - best) + rest
    low, high, error_db = decibels(np.maximum([level - size, level + size, size], 0) ** 2).tolist()
    return replace(own, error_db=error_db, low_db=low, high_db=high)
