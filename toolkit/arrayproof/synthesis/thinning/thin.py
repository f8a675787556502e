"""Thinning: turn elements off so that the sidelobes fall. docs/optimizers.md gives the rules."""

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes
from arrayproof.core.progress import SILENT, Progress
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.cut_short import cut_short
from arrayproof.synthesis.finish import account, scaled
from arrayproof.synthesis.freedom import Freedom
from arrayproof.synthesis.objective import Objective
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.synthesis.thinning.selection import objective_for, searched_by, select_sites, site_weights
from arrayproof.synthesis.thinning.tabu import Subarray

# A few elements have no sidelobes at all, their beam filling the sky. These keep the answer an array.
_FEWEST = 3
_LEAST_SHARE = 1 / 3
_WIDEST = 2.5  # of the filled array's main lobe


def thinning_problem(design: Design, array: Array, model: ArrayModel) -> tuple[Complexes, Objective, int]:
    """Each site's weight when it is on, the objective, and the fewest elements that stay on."""
    wanted, count = design.synthesis or Synthesis(vary="thinning"), len(array)
    if count <= _FEWEST:
        raise InputError(f"synthesis.vary: thinning needs more than {_FEWEST} elements. Enlarge the layout.")
    if wanted.active == 1:
        raise InputError("synthesis.active: one element is no array. Raise it.")
    weights = np.where(Freedom.of(array.positions, wanted).free, site_weights(design, array), array.weights)
    widest = max(_WIDEST, min(1.25 * count / (wanted.active or count), 8))
    fewest = wanted.active or min(max(_FEWEST, int(np.ceil(_LEAST_SHARE * count))), int((weights != 0).sum()))
    return weights, objective_for(design, model, weights, widest), fewest


def thin_array(design: Design, array: Array, model: ArrayModel, progress: Progress = SILENT) -> Synthesized:
    """The given weights, with zeros for the elements that are off."""
    wanted = design.synthesis or Synthesis(vary="thinning")
    with Budget(wanted.time_limit_s, progress, "Thinning") as budget:
        weights, objective, fewest = thinning_problem(design, array, model)
        on = select_sites([Subarray(objective, weights)], array.positions, wanted, fewest, budget)
        found = scaled(Array(array.positions, weights * on))
        return account(design, model, found, budget, searched_by(wanted))
    return cut_short(design, array, budget, searched_by(wanted))
