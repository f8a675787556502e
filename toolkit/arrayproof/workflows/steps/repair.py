"""Weights that meet the goal with coupling: on the embedded patterns, or by a few driven runs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Complexes, Ints
from arrayproof.core.progress import Progress
from arrayproof.design.spec import Design
from arrayproof.fullwave.source import FullWaveSource
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.models.corrected import CorrectedModel, SubarrayModel
from arrayproof.patterns.models.ideal import ElementArray
from arrayproof.patterns.network.active_match import worst_scattering
from arrayproof.synthesis.choose import synthesize_array
from arrayproof.synthesis.figures import with_figures
from arrayproof.synthesis.problem import OwnPattern
from arrayproof.synthesis.reflection import ReflectionLimit
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.workflows.steps.beam import element_of


def _on_rows(
    design: Design,
    array: Array,
    rows: Ints,
    model: ArrayModel,
    progress: Progress,
    reflection: ReflectionLimit | None = None,
    near: Complexes | None = None,
    keep_pattern: bool = False,
) -> Synthesized:
    some = Array(array.positions[rows], array.weights[rows])
    own = None
    if keep_pattern:
        own = OwnPattern(ElementArray(some.positions, design.frequency, element_of(design)), some.weights)
    synthesis = with_figures(
        design,
        some,
        synthesize_array(design, some, model, progress, reflection=reflection, near=near, own=own),
    )
    weights = np.zeros_like(array.weights)
    weights[rows] = synthesis.array.weights
    return replace(synthesis, array=Array(array.positions, weights))


def on_embedded_patterns(
    design: Design,
    array: Array,
    rows: Ints,
    source: FullWaveSource,
    progress: Progress,
    keep_pattern: bool = False,
) -> Synthesized:
    """New weights for the elements `rows`; the others stay terminated.

    With `keep_pattern`, they come as close to the ideal pattern of `array` as the goal allows.
    """
    coupled = source.characterize().array
    ports = np.searchsorted(source.board.elements, rows)
    reflection = None
    if (limit_db := design.max_reflection_db) is not None:
        # The search takes one matrix: that of the angle and frequency at which the given weights do worst.
        given, scan_deg = array.weights[source.board.elements], design.goal.scan_deg if design.goal else None
        worst = worst_scattering(
            coupled, given, design.excitation.steer, scan_deg, design.simulation.frequencies
        )
        reflection = ReflectionLimit(worst[:, ports], limit_db)
    return _on_rows(
        design, array, rows, SubarrayModel(coupled, ports), progress, reflection, keep_pattern=keep_pattern
    )


def by_residual(
    array: Array,
    start: Array,
    rows: Ints,
    source: FullWaveSource,
    progress: Progress,
    keep_pattern: bool = False,
) -> Callable[[Design], Synthesized]:
    """Each call solves the ideal model corrected by all runs so far, with a small step from the last."""
    weights, tried, patterns = start.weights, [], []

    def step(design: Design) -> Synthesized:
        nonlocal weights
        tried.append(weights[rows])
        patterns.append(source.drive(weights).driven.pattern)
        ideal = ElementArray(array.positions[rows], design.frequency, element_of(design, needs_phase=True))
        synthesis = _on_rows(
            design,
            array,
            rows,
            CorrectedModel(ideal, tried, patterns),
            progress,
            near=tried[-1],
            keep_pattern=keep_pattern,
        )
        weights = synthesis.array.weights
        return synthesis

    return step
