"""The best weights so far. The steps of a search do not each improve on the last."""

from dataclasses import replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Floats
from arrayproof.design.spec import Goal
from arrayproof.patterns.sky import decibels
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.weights.survey import Optimum, Peaks


class Spent(Exception):
    """The budget is spent, and the leader has the result."""


class Leader:
    """Ranks weights by their worst miss of the goal; of those that meet it, the last is the best."""

    def __init__(self, goal: Goal, controls: Controls, positions: Floats, budget: Budget) -> None:
        self._goal, self._controls, self._positions, self._budget = goal, controls, positions, budget
        self._least = np.inf
        self.best = Optimum(controls.untapered, np.inf, 1.0, "none", converged=False)

    def offer(self, optimum: Optimum, found: list[Peaks]) -> None:
        """`found` is from `Survey.peaks`. Raises `Spent` where the search must end."""
        goal = self._goal
        sidelobe, *nulls = decibels([peaks.highest**2 for peaks in found[:-2]])
        if len(nulls) == len(goal.nulls):
            misses = [level - null.depth_db for level, null in zip(nulls, goal.nulls, strict=True)]
            if goal.sidelobe_db is None:
                score = sidelobe + 2 * max([0, *misses])
            else:
                score = max([0, sidelobe - goal.sidelobe_db, *misses])
            if score <= self._least:
                self.best, self._least = replace(optimum, converged=False), score
                self._keep(optimum.unknowns, score)
        if self._budget.spent:
            raise Spent

    def settle(self, unknowns: Floats) -> None:
        """These are the result, whatever came before."""
        self._keep(unknowns, -np.inf)

    def _keep(self, unknowns: Floats, score: float) -> None:
        controls = self._controls
        self._budget.keep(
            lambda: Array(self._positions, controls.final_weights(controls.rounded(unknowns))), score
        )
