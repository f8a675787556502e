"""Adding the full-wave pattern, with its error, to an ideal result."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Complexes
from arrayproof.core.progress import named_step
from arrayproof.design.spec import Design, Goal
from arrayproof.fullwave.source import Bench, Driven
from arrayproof.openems.error_laws import ERRORS, lowest_beam_deg, next_error, widened
from arrayproof.patterns.goals.error import (
    FieldDifference,
    NormalizedField,
    PatternError,
    UpperBound,
    with_error,
)
from arrayproof.patterns.goals.judge import REFLECTION
from arrayproof.patterns.goals.tolerance import ToleranceStudy
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.models.corrected import SubarrayModel
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.patterns.models.mills import arms
from arrayproof.patterns.network.active_match import total_reflection, worst_scattering
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.records import Requirement
from arrayproof.patterns.sky import decibels
from arrayproof.results.cautions import back_lobe_caution, beam_cautions
from arrayproof.results.records import Evaluation, FullWave
from arrayproof.results.result import Result
from arrayproof.workflows.ideal import combined, element_of, evaluate, evaluate_pattern
from arrayproof.workflows.match_advice import match_cautions
from arrayproof.workflows.steps import warned


class _Runs:
    """Each set of weights is driven once: a Mills cross has two, and every frequency shares them."""

    def __init__(self, drive: Callable[[Complexes], Driven]) -> None:
        self._drive = drive
        self._made: dict[bytes, Driven] = {}

    @property
    def first(self) -> Driven:
        return next(iter(self._made.values()))

    def of(self, weights: Complexes) -> DrivenArray:
        if weights.tobytes() not in self._made:
            self._made[weights.tobytes()] = self._drive(weights)
        return self._made[weights.tobytes()][0]

    def reflection_db(self, design: Design, frequency: float) -> float:
        """The total active reflection of the worst run so far."""
        runs = (driven for driven, _ in self._made.values())
        return max(
            (each if frequency == design.frequency else each.at(frequency)).reflection_db for each in runs
        )

    def pattern(self, design: Design, array: Array, frequency: float) -> Pattern:
        def radiate(weights: Complexes) -> Pattern:
            driven = self.of(weights)
            return driven.pattern if frequency == design.frequency else driven.other_patterns[frequency]

        return combined(design, array, radiate)


def _stray(result: Result, runs: _Runs, frequency: float) -> NormalizedField:
    """The pulses give the weights exactly at the design frequency alone. What they miss by radiates too."""
    design, array = result.design, result.array
    model = ElementArray(array.positions, frequency, element_of(design))

    def as_driven(weights: Complexes) -> Pattern:
        driven = runs.of(weights).at(frequency)
        return SubarrayModel(model, result.board.elements).pattern(driven.incident[driven.design_index])

    missed = FieldDifference(combined(design, array, as_driven), combined(design, array, model.pattern))
    return NormalizedField(missed, result.ideal.metrics.peak_field)


def _levels(evaluation: Evaluation) -> NormalizedField:
    return NormalizedField(evaluation.pattern, evaluation.metrics.peak_field)


def _error(measured: Evaluation, finer: Evaluation | None, moved: float, result: Result) -> PatternError:
    design, array = result.design, result.array
    quality, weights = design.simulation.quality, array.weights
    beam = lowest_beam_deg(result.array_factor.metrics, design.goal)
    law = next_error(quality) if finer else ERRORS[quality]
    law = widened(law, result.board, design.frequency, beam, moved)
    if design.layout.arms == "multiplied":
        # Either arm's error enters the product.
        law, weights = law.times(2), weights * min(arms(array.positions), key=sum)
    factor, peak = ArrayFactor(array.positions, design.frequency), result.array_factor.metrics.peak
    factor_peak = abs(factor.pattern(weights).field(*np.radians([peak.theta_deg, peak.phi_deg])).item())
    finer_levels = _levels(finer) if finer else None
    return PatternError(_levels(measured), law, weights, finer_levels, factor_peak=factor_peak)


def _bounded(measured: Evaluation, error: PatternError, design: Design, array: Array) -> Evaluation:
    """The same, with each requirement's error."""
    if not measured.requirements:
        return measured
    ceiling = evaluate_pattern("full_wave", UpperBound(error), design, array)
    offset = 20 * np.log10(ceiling.metrics.peak_field)
    requirements = (
        with_error(each, error, None if worst.value_db is None else worst.value_db + offset)
        for each, worst in zip(measured.requirements, ceiling.requirements, strict=True)
    )
    return replace(measured, requirements=tuple(requirements))


def _scanned_reflection_db(result: Result, bench: Bench) -> float:
    """The worst over the goal's scan range."""
    design, weights = result.design, result.array.weights[result.board.elements]
    assert design.goal is not None
    worst = worst_scattering(
        bench.characterize().array, weights, design.excitation.steer, design.goal.scan_deg
    )
    return float(decibels(total_reflection(worst, weights) ** 2))


def _on_reflection(limit_db: float, level_db: float, finer_db: float | None) -> Requirement:
    """No law gives its error. A finer run does: the true level is taken to lie as near to that one."""
    if finer_db is None:
        return Requirement(REFLECTION, limit_db, level_db, None)
    apart = abs(level_db - finer_db)
    return Requirement(
        REFLECTION, limit_db, level_db, None, low_db=finer_db - apart, high_db=finer_db + apart
    )


def _tolerance(result: Result, bench: Bench) -> ToleranceStudy | None:
    design, known = result.design, bench.characterization
    if known is None or bench.stands_for_a_run or design.layout.arms == "multiplied":
        return None
    goal = (design.goal or Goal()).model_copy(update={"max_reflection_db": design.max_reflection_db})
    weights = result.array.weights[result.board.elements]
    return ToleranceStudy(known.array, weights, goal, design.excitation.steer, design.tolerance)


@named_step("Measuring the full-wave pattern")
def simulated(result: Result, bench: Bench) -> Result:
    design, board, array = result.design, result.board, result.array
    scanned = design.goal is not None and design.goal.scan_deg is not None
    if scanned:
        bench.characterize()  # a driven run shows one steering angle, and the goal is for all of them
    runs, finer_runs = _Runs(bench.drive), _Runs(bench.drive_finer)

    def full_wave_at(frequency: float) -> FullWave:
        pattern, detuned = (
            runs.pattern(design, array, frequency),
            design.model_copy(update={"frequency": frequency}),
        )
        if scanned:
            ports = Array(board.centers, array.weights[board.elements])
            measured = evaluate("full_wave", bench.characterize().array, design, ports)
        else:
            measured = evaluate_pattern("full_wave", pattern, detuned, array)
        finer = None
        if design.simulation.converge:
            finer = evaluate_pattern(
                "full_wave", finer_runs.pattern(design, array, frequency), detuned, array
            )
        driven, run = runs.first
        error = None  # another solver's is not ours to state
        if not bench.imported:
            moved = (finer_runs if finer else runs).first[1]["largest_snap_m"]
            error = _error(measured, finer, moved, result)
            if frequency != design.frequency:
                error = replace(error, drive_error=_stray(result, runs, frequency))
        judged = _bounded(measured, error, design, array) if error else measured
        if (limit_db := design.max_reflection_db) is not None:
            level_db = (
                _scanned_reflection_db(result, bench) if scanned else runs.reflection_db(design, frequency)
            )
            finer_db = finer_runs.reflection_db(design, frequency) if finer else None
            on_reflection = _on_reflection(limit_db, level_db, finer_db)
            judged = replace(judged, requirements=(*judged.requirements, on_reflection))
        return FullWave(
            **vars(judged),
            board=board,
            driven=driven if frequency == design.frequency else driven.at(frequency),
            run=run,
            characterized=bench.characterization.array if bench.characterization else None,
            error=error,
            stands_for_a_run=bench.stands_for_a_run,
            tolerance=_tolerance(result, bench) if judged.requirements else None,
        )

    full_wave = full_wave_at(design.frequency)
    result = replace(
        result,
        full_wave=full_wave,
        other_frequencies=tuple(map(full_wave_at, full_wave.driven.other_patterns)),
        solver_runs=bench.solver_runs,
        versions={
            **result.versions,
            **({} if bench.imported else {"openems": full_wave.run["solver_version"]}),
        },
    )
    return warned(
        result,
        *match_cautions(full_wave, design),
        *beam_cautions(full_wave),
        back_lobe_caution(full_wave),
        *bench.warnings,
    )
