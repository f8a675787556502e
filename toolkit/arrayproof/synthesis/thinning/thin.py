"""Thinning: turn elements off so that the sidelobes fall. docs/optimizers.md gives the rules."""

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes
from arrayproof.synthesis.cut_short import cut_short
from arrayproof.synthesis.finish import measured_result, normalized
from arrayproof.synthesis.objective import Objective
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.synthesis.thinning.selection import objective_for, searched_by, select_sites, thinning_weights
from arrayproof.synthesis.thinning.tabu import ScoredSubarray

# A few elements have no sidelobes at all, their beam filling the sky. These keep the answer an array.
_FEWEST = 3
_LEAST_SHARE = 1 / 3
_WIDEST = 2.5  # of the filled array's main lobe


def thinning_problem(problem: SynthesisProblem) -> tuple[Complexes, Objective, int]:
    """Each site's weight when it is on, the objective, and the fewest elements that stay on."""
    spec, count = problem.spec, len(problem.array)
    if count <= _FEWEST:
        raise InputError(f"synthesis.vary: thinning needs more than {_FEWEST} elements. Enlarge the layout.")
    if spec.active == 1:
        raise InputError("synthesis.active: one element is no array. Raise it.")
    weights = thinning_weights(problem)
    widest = max(_WIDEST, min(1.25 * count / (spec.active or count), 8))
    fewest = spec.active or min(max(_FEWEST, int(np.ceil(_LEAST_SHARE * count))), int((weights != 0).sum()))
    return weights, objective_for(problem.design, problem.model, weights, widest), fewest


def thin_array(problem: SynthesisProblem) -> Synthesized:
    """The given weights, with zeros for the elements that are off."""
    spec, positions = problem.spec, problem.array.positions
    with problem.budget("Thinning") as budget:
        weights, objective, fewest = thinning_problem(problem)
        on = select_sites([ScoredSubarray(objective, weights)], positions, spec, fewest, budget)
        thinned = normalized(Array(positions, weights * on))
        return measured_result(problem, thinned, budget, searched_by(spec))
    return cut_short(problem, budget, searched_by(spec))
