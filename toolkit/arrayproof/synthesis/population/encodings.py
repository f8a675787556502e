"""Weights, positions and switches as genes, with the goal's levels for a population of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.blocks import blockwise
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.aperture import line_axis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.models.ideal import moved
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.objective import Objective
from arrayproof.synthesis.population.space import Space, gene_places
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.thinning.switches import Switches
from arrayproof.synthesis.thinning.thin import thinning_problem


@dataclass(frozen=True)
class Encoding:
    space: Space
    objective: Objective
    levels: Callable[[Floats], Floats]  # of a population
    array: Callable[[Floats], Array]  # of one candidate


def _weight_space(design: Design, array: Array) -> tuple[Space, Callable[[Floats], Complexes]]:
    """Amplitudes and phases as genes, and the weights that genes stand for."""
    controls = Controls.of(design, array)
    low, high = np.nan_to_num([controls.low, controls.high], neginf=-np.pi, posinf=np.pi)
    if len(low) == 0 or len(array) == 1:
        raise InputError("synthesis.vary: no weight is free to vary. Add elements, or remove symmetric.")
    indices = np.vstack([controls.amplitudes, controls.phases])
    members = ((indices == gene).any(axis=0) for gene in range(len(low)))
    separable = max(len(controls.amplitudes), len(controls.phases)) == 2
    places = gene_places(array.positions, members, separable=separable)

    def weights(x: Floats) -> Complexes:
        # The genes stay continuous, so that small moves can add up to a whole state.
        return controls.weights(controls.rounded(x))

    return Space(low, high, lambda x: np.clip(x, low, high), controls.untapered[None], places=places), weights


def encode(design: Design, array: Array, model: ArrayModel) -> Encoding:
    vary = (design.synthesis or Synthesis()).vary
    return {"positions": _positions, "thinning": _switches}.get(vary, _weights)(design, array, model)


def _switches(design: Design, array: Array, model: ArrayModel) -> Encoding:
    wanted = design.synthesis or Synthesis()
    weights, objective, fewest = thinning_problem(design, array, model)
    switches = Switches(array.positions, wanted, weights == 0, fewest)
    return Encoding(
        switches.space(np.random.default_rng(wanted.seed)),
        objective,
        partial(blockwise, lambda x: objective.of_weights(weights * switches.on(x)), values_each=len(array)),
        lambda x: Array(array.positions, weights * switches.on(x)),
    )


def _weights(design: Design, array: Array, model: ArrayModel) -> Encoding:
    objective = Objective(design, model)  # first, as it refuses what is too large
    space, weights = _weight_space(design, array)
    return Encoding(
        space,
        objective,
        partial(blockwise, lambda x: objective.of_weights(weights(x)), values_each=len(array)),
        lambda x: Array(array.positions, weights(x)),
    )


def _positions(design: Design, array: Array, model: ArrayModel) -> Encoding:
    spacing = Spacing(design, array)
    anchored = spacing.array(spacing.anchor)
    objective = Objective(design, moved(model, anchored.positions), extent=spacing.widest)
    anchor = spacing.positions(spacing.anchor)
    members = (
        (spacing.positions(spacing.anchor + np.eye(1, spacing.count, gene)[0]) != anchor).any(axis=1)
        for gene in range(spacing.count)
    )
    separable = spacing.ordered and line_axis(array.positions) is None
    places = gene_places(anchored.positions, members, separable=separable)
    return Encoding(
        Space(spacing.low, spacing.high, spacing.repair, spacing.anchor[None], places=places),
        objective,
        partial(
            blockwise,
            lambda x: objective.of_positions(spacing.positions(x), spacing.taper),
            values_each=len(array),
        ),
        spacing.array,
    )
