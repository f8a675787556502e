"""A design's final array with its ideal patterns: all of a result that needs no solver."""

import platform
from functools import cache
from importlib.metadata import version

from arrayproof import __version__
from arrayproof.arrays.array import Array
from arrayproof.arrays.taper_check import taylor_caution
from arrayproof.core.progress import Progress, named_step
from arrayproof.design.combinations import COUPLED
from arrayproof.design.spec import Design
from arrayproof.geometry.board import Board
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.results.result import Result
from arrayproof.synthesis.figures import with_figures
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.workflows.steps.beam import Beam, coupled_model, element_of, synthesis_model
from arrayproof.workflows.steps.single_pattern import element_pattern

_version = cache(version)


@named_step("Synthesizing")
def synthesized(design: Design, array: Array, progress: Progress) -> Synthesized | None:
    """On a model that needs no solver. None if the design asks for no synthesis."""
    if design.synthesis is None:
        return None
    if design.layout.arms == "multiplied":
        from arrayproof.synthesis.mills_arms import weight_arms

        element = None if design.synthesis.model == "array-factor" else element_of(design)
        return with_figures(design, array, weight_arms(design, array, element, progress))
    from arrayproof.synthesis.choose import synthesize_array

    model = (coupled_model if design.synthesis.model == "coupled" else synthesis_model)(design, array)
    return with_figures(design, array, synthesize_array(design, array, model, progress))


@named_step("Measuring the ideal patterns")
def ideal_result(design: Design, array: Array, board: Board, synthesis: Synthesized | None = None) -> Result:
    """`synthesis` is the one that gave `array`."""
    beam, positions, frequency = Beam(design, array), array.positions, design.frequency
    libraries = ("numpy", "scipy", *(("clarabel", "pymoo") if synthesis else ()))
    own = {"arrayproof": __version__, "python": platform.python_version()}
    on_element = element_pattern(design.element.pattern, frequency)[1] if design.element.pattern else []
    taper = design.excitation.taper if design.synthesis is None else None
    return Result(
        design=design,
        array=array,
        board=board,
        array_factor=beam.evaluate("array_factor", ArrayFactor(positions, frequency)),
        ideal=beam.evaluate("ideal", ElementArray(positions, frequency, element_of(design))),
        coupled=beam.evaluate("coupled", coupled_model(design, array))
        if COUPLED in design.features
        else None,
        synthesized=synthesis,
        versions=own | {name: _version(name) for name in libraries},
    ).warned(
        *(synthesis.notes if synthesis else ()),
        *on_element,
        taylor_caution(taper, positions) if taper else None,
    )
