"""Weights, positions and switches as genes, with the goal's levels for a population of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from arrayproof.design.array import Array
from arrayproof.design.errors import InputError
from arrayproof.design.numeric import Complexes, Floats
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.aperture import line_axis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.models import moved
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
    members = (indices == np.arange(len(low))[:, None, None]).any(axis=1)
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
        lambda x: objective.of_weights(weights * switches.on(x)),
        lambda x: Array(array.positions, weights * switches.on(x)),
    )


def _weights(design: Design, array: Array, model: ArrayModel) -> Encoding:
    (space, weights), objective = _weight_space(design, array), Objective(design, model)
    return Encoding(
        space,
        objective,
        lambda x: objective.of_weights(weights(x)),
        lambda x: Array(array.positions, weights(x)),
    )


def _positions(design: Design, array: Array, model: ArrayModel) -> Encoding:
    spacing = Spacing(design, array)
    anchored = spacing.array(spacing.anchor)
    objective = Objective(design, moved(model, anchored.positions), extent=spacing.widest)
    members = np.array(
        [
            (spacing.positions(spacing.anchor + step) != spacing.positions(spacing.anchor)).any(axis=1)
            for step in np.eye(spacing.count)
        ]
    )
    separable = spacing.ordered and line_axis(array.positions) is None
    places = gene_places(anchored.positions, members, separable=separable)
    return Encoding(
        Space(spacing.low, spacing.high, spacing.repair, spacing.anchor[None], places=places),
        objective,
        lambda x: objective.of_positions(spacing.positions(x), spacing.taper),
        spacing.array,
    )
