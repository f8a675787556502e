"""A design's final array with its ideal patterns: all of a result that needs no solver."""

import platform
from collections.abc import Callable
from importlib.metadata import version

from arrayproof import __version__
from arrayproof.arrays.array import Array
from arrayproof.arrays.taper_check import taylor_caution
from arrayproof.core.numeric import Complexes
from arrayproof.core.progress import Progress, named_step
from arrayproof.design.spec import Design
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import patch_of
from arrayproof.patterns.goals.judge import judge
from arrayproof.patterns.interface import ArrayModel, Pattern
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.metrics.scan import measure_array
from arrayproof.patterns.models.cavity import CavityPatch
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.patterns.models.mills import Multiplied, arms
from arrayproof.results.records import Evaluation, Kind
from arrayproof.results.result import Result
from arrayproof.synthesis.figures import with_figures
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.workflows.imported import element_pattern, has_phase


def element_of(design: Design, *, needs_phase: bool = False) -> Pattern:
    """Where it is to be added to a simulated field, the cavity model stands in for a file of power alone."""
    if design.element.pattern is not None:
        imported = element_pattern(design.element.pattern, design.frequency)[0]
        if not needs_phase or has_phase(imported):
            return imported
    patch, board = patch_of(design), design.board
    return CavityPatch(design.frequency, patch.length, patch.width, board.thickness, board.permittivity)


def synthesis_model(design: Design, array: Array) -> ArrayModel:
    if design.synthesis is not None and design.synthesis.model == "array-factor":
        return ArrayFactor(array.positions, design.frequency)
    return ElementArray(array.positions, design.frequency, element_of(design))


@named_step("Synthesizing")
def synthesized(design: Design, array: Array, progress: Progress) -> Synthesized | None:
    if design.synthesis is None:
        return None
    if design.layout.arms == "multiplied":
        from arrayproof.synthesis.mills_arms import weight_arms

        element = None if design.synthesis.model == "array-factor" else element_of(design)
        return with_figures(design, array, weight_arms(design, array, element, progress))
    from arrayproof.synthesis.choose import synthesize_array

    return with_figures(
        design, array, synthesize_array(design, array, synthesis_model(design, array), progress)
    )


def combined(design: Design, array: Array, radiate: Callable[[Complexes], Pattern]) -> Pattern:
    """The pattern of the weights; for a Mills cross, the product of each arm's."""
    if design.layout.arms == "multiplied":
        return Multiplied(*(radiate(array.weights * on_arm) for on_arm in arms(array.positions)))
    return radiate(array.weights)


def _reference(kind: Kind, design: Design, array: Array) -> ArrayModel | None:
    """The model whose main lobe the others share: the one that synthesis works on. None for that one."""
    model = synthesis_model(design, array)
    return None if kind == ("array_factor" if isinstance(model, ArrayFactor) else "ideal") else model


def evaluate_pattern(kind: Kind, pattern: Pattern, design: Design, array: Array) -> Evaluation:
    model = _reference(kind, design, array)
    reference = combined(design, array, model.pattern) if model else None
    steer = design.excitation.steer
    metrics = measure(pattern, array.positions, design.frequency, design.goal, steer, reference)
    return Evaluation(kind, pattern, metrics, judge(metrics, design.goal))


def evaluate(kind: Kind, model: ArrayModel, design: Design, array: Array) -> Evaluation:
    """Over the goal's scan range, if it has one."""
    pattern = combined(design, array, model.pattern)
    if design.goal is None or design.goal.scan_deg is None:
        return evaluate_pattern(kind, pattern, design, array)
    reference = _reference(kind, design, array)
    metrics = measure_array(model, array.weights, design.goal, design.excitation.steer, reference)
    return Evaluation(kind, pattern, metrics, judge(metrics, design.goal))


@named_step("Measuring the ideal patterns")
def ideal_result(design: Design, array: Array, board: Board, found: Synthesized | None) -> Result:
    positions, frequency = array.positions, design.frequency
    libraries = ("numpy", "scipy", *(("clarabel", "pymoo") if found else ()))
    own = {"arrayproof": __version__, "python": platform.python_version()}
    doubts = element_pattern(design.element.pattern, frequency)[1] if design.element.pattern else []
    taper = design.excitation.taper if design.synthesis is None else None
    short_taper = taylor_caution(taper, positions) if taper else None
    return Result(
        design=design,
        array=array,
        board=board,
        array_factor=evaluate("array_factor", ArrayFactor(positions, frequency), design, array),
        ideal=evaluate("ideal", ElementArray(positions, frequency, element_of(design)), design, array),
        synthesized=found,
        warnings=(*(found.notes if found else ()), *doubts, *filter(None, [short_taper])),
        versions=own | {name: version(name) for name in libraries},
    )
