"""Weights, positions and switches as genes, with the goal's levels for a population of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.blocks import blockwise
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.aperture import line_axis
from arrayproof.patterns.models.coupled import moved
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.finish import normalized
from arrayproof.synthesis.objective import Objective
from arrayproof.synthesis.population.space import GeneSpace, gene_places
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.thinning.switches import Switches
from arrayproof.synthesis.thinning.thin import thinning_problem


@dataclass(frozen=True)
class Encoding:
    """How a candidate's genes stand for an array, and how it is scored."""

    space: GeneSpace
    objective: Objective
    levels: Callable[[Floats], Floats]  # (candidates, G) -> (candidates, 1 + nulls), in dB
    array: Callable[[Floats], Array]  # of one candidate


def encode(problem: SynthesisProblem) -> Encoding:
    """The genes for what [synthesis] varies."""
    genes = {"positions": _positions, "thinning": _switches}.get(problem.spec.vary, _weights)(problem)
    in_blocks = partial(blockwise, genes.levels, values_each=len(problem.array))
    return replace(genes, levels=in_blocks, array=lambda x: normalized(genes.array(x), problem.spec))


def _switches(problem: SynthesisProblem) -> Encoding:
    weights, objective, fewest = thinning_problem(problem)
    switches = Switches(problem.array.positions, problem.spec, weights == 0, fewest)
    space = switches.space(np.random.default_rng(problem.spec.seed))
    return _of_weights(problem, space, objective, lambda x: weights * switches.on(x))


def _weights(problem: SynthesisProblem) -> Encoding:
    objective = Objective(problem.design, problem.model)  # first, as it refuses what is too large
    array, controls = problem.array, Controls.of(problem.design, problem.array)
    low, high = np.nan_to_num([controls.low, controls.high], neginf=-np.pi, posinf=np.pi)
    if len(low) == 0 or len(array) == 1:
        raise InputError("synthesis.vary: no weight is free to vary. Add elements, or remove symmetric.")
    indices = np.vstack([controls.amplitudes, controls.phases])
    members = ((indices == gene).any(axis=0) for gene in range(len(low)))
    separable = max(len(controls.amplitudes), len(controls.phases)) == 2
    places = gene_places(array.positions, members, separable=separable)
    space = GeneSpace(low, high, lambda x: np.clip(x, low, high), controls.untapered[None], places=places)
    # The genes stay continuous, so that small moves can add up to a whole state.
    return _of_weights(problem, space, objective, lambda x: controls.weights(controls.rounded(x)))


def _of_weights(
    problem: SynthesisProblem, space: GeneSpace, objective: Objective, weights: Callable[[Floats], Complexes]
) -> Encoding:
    positions = problem.array.positions
    return Encoding(
        space, objective, lambda x: objective.of_weights(weights(x)), lambda x: Array(positions, weights(x))
    )


def _positions(problem: SynthesisProblem) -> Encoding:
    spacing = Spacing(problem.design, problem.array)
    anchored = spacing.array(spacing.anchor)
    objective = Objective(problem.design, moved(problem.model, anchored.positions), extent=spacing.widest)
    anchor = spacing.positions(spacing.anchor)
    members = (
        (spacing.positions(spacing.anchor + np.eye(1, spacing.count, gene)[0]) != anchor).any(axis=1)
        for gene in range(spacing.count)
    )
    separable = spacing.ordered and line_axis(problem.array.positions) is None
    places = gene_places(anchored.positions, members, separable=separable)
    return Encoding(
        GeneSpace(spacing.low, spacing.high, spacing.repair, spacing.anchor[None], places=places),
        objective,
        lambda x: objective.of_positions(spacing.positions(x), spacing.taper),
        spacing.array,
    )
