"""Repair by moving or choosing elements: search on the network model, and correct it from each run."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.deadline import time_limit
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.fullwave.sources import Sources
from arrayproof.geometry.build import sketch_board
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.goals.error import FieldDifference
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.likeness import compared_directions
from arrayproof.patterns.metrics.scan import resteered
from arrayproof.patterns.models.coupled import CoupledArray
from arrayproof.patterns.sky import to_angles
from arrayproof.results.result import Result
from arrayproof.synthesis.choose import synthesize_array
from arrayproof.synthesis.figures import with_figures
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.shaped.layout import Correction, improve_layout
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.workflows.steps.attempts import rank
from arrayproof.workflows.steps.beam import coupled_model
from arrayproof.workflows.steps.full_wave import simulated
from arrayproof.workflows.steps.ideal import ideal_result

Layout = Literal["positions", "thinning"]
_REACHES = np.inf, 0.08, 0.04, 0.02  # wavelengths, for each run after the first: the correction is local


def layout_problem(planned: Result, given: Array, vary: Layout) -> tuple[Design, Array]:
    """The design of the search, and the array that its limits refer to.

    A design that varies something else, or nothing, keeps its weights, its outline and its count.
    """
    design, wanted = planned.design, planned.design.synthesis
    if wanted is not None and wanted.vary == vary and wanted.merge_within is None:
        objective = "gain" if wanted.objective == "gain" else "goal"
        own = {
            "model": "coupled",
            "objective": objective,
            "method": "auto",
            "population": None,
            "generations": None,
        }
        search = wanted.model_copy(update=own)
    else:
        given, count = planned.array, int(np.count_nonzero(planned.array.weights))
        active = count if vary == "thinning" and count < len(given) else None
        search = Synthesis(vary=vary, model="coupled", keep_ends=True, active=active)
        if vary == "positions" and wanted is not None:
            search = search.model_copy(update={"min_spacing": wanted.min_spacing})
    return design.model_copy(update={"synthesis": search, "goal": design.whole_goal}), given


def _judged(design: Design, given: Array, synthesis: Synthesized, sources: Sources) -> Result:
    board = sketch_board(design, synthesis.array)
    # What the model made of it is no news beside the verdict of a run.
    planned = ideal_result(
        design, synthesis.array, board, replace(with_figures(design, given, synthesis), notes=())
    )
    result = simulated(planned, sources.of(design, board))
    assert result.synthesized is not None
    return replace(
        result, synthesized=replace(result.synthesized, met=all(each.passed for each in result.requirements))
    )


def on_embedded_sites(design: Design, given: Array, sources: Sources) -> Iterator[Result]:
    """Thinning leaves terminated patches where they are, so embedded patterns are exact for any choice."""
    model = sources.of(design, sketch_board(design, given)).characterize().array
    yield _judged(design, given, synthesize_array(design, given, model, sources.progress), sources)


def on_the_network_model(design: Design, given: Array, before: Result, sources: Sources) -> Iterator[Result]:
    """Each try starts from the best so far. A goal with no limits has its sidelobes lowered in every run."""
    assert design.synthesis is not None
    results, too_tight = [before], False
    if design.synthesis.vary == "positions":
        spacing, positions = Spacing(design, given), before.array.positions
        too_tight = not np.allclose(
            spacing.array(spacing.nearest(positions)).positions, positions, 0, 0.01 * spacing.wavelength
        )
    for reach in _REACHES:
        # A layout that is tighter than the search allows is no start, and misleads the fit.
        known = (results[1:] if too_tight else results) or results
        best, model = min(known, key=rank), _fitted(coupled_model(design, given), known)
        correction = Correction(best.array, _residual(model, best), reach)
        with time_limit(design.synthesis.time_limit_s):
            seeded = design.synthesis.model_copy(update={"seed": design.synthesis.seed + len(results) - 1})
            problem = SynthesisProblem(
                design.model_copy(update={"synthesis": seeded}), given, model, sources.progress
            )
            synthesis = improve_layout(problem, before.array, correction)
        if len(results) > 1 and any(_same(synthesis.array, each.array) for each in results):
            return
        results.append(_judged(design, given, synthesis, sources))
        yield results[-1]
        if results[-1].requirements and results[-1].verdict == "pass":
            return


def _same(one: Array, other: Array) -> bool:
    return np.array_equal(one.weights == 0, other.weights == 0) and np.allclose(
        one.positions, other.positions, 0, 1e-7
    )


def _fitted(model: CoupledArray, results: list[Result]) -> CoupledArray:
    first = results[0]
    aperture = Aperture.of(first.ideal.pattern, first.array.positions, model.frequency)
    theta, phi = to_angles(compared_directions(aperture, first.design.excitation.steer.uv, 4))
    runs = [
        (each.array.positions, each.array.weights, each.judged.pattern.field(theta, phi)) for each in results
    ]
    return model.fitted(runs, theta, phi)


def _residual(model: CoupledArray, result: Result) -> Callable[[Steer], Pattern]:
    model, steer = replace(model, positions=result.array.positions), result.design.excitation.steer

    def of_beam(beam: Steer) -> Pattern:
        weights, pattern = resteered(model, result.array.weights, steer, beam.theta), result.judged.pattern
        if beam != steer:
            assert result.characterized is not None  # as for any goal with a scan range
            pattern = result.characterized.pattern(weights[result.board.elements])
        return FieldDifference(pattern, model.pattern(weights))

    return of_beam
