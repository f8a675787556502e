"""The design of a result whose weights are final."""

from typing import Any

import numpy as np

from arrayproof.design.spec import Design
from arrayproof.results.result import Result

FAINTEST = 1e-12  # a weight that radiates nothing, yet keeps its patch


def without_synthesis(result: Result, **changes: Any) -> Design:
    """The result's design with `changes`, no [synthesis], and the second subarray's final weights."""
    design, second = result.design, result.second
    if second is not None:
        # A weight of exactly zero would give a site, and so its patch, to the other subarray.
        first_patch = result.board.placements[np.flatnonzero(result.array.weights)[0]].patch
        unlike = np.array([placement.patch != first_patch for placement in result.board.placements])
        weights = np.where(unlike & (second.array.weights == 0), FAINTEST, second.array.weights)
        changes["shared"] = {"weights": weights, "goal": second.design.whole_goal}
    return design.replace(goal=design.whole_goal, synthesis=None, **changes)
