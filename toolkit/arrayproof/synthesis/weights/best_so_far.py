"""The best weights so far. The steps of a search do not each improve on the last."""

from dataclasses import replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Floats
from arrayproof.patterns.sky import decibels
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.weights.constraints import Optimum, Peaks


class BudgetSpent(Exception):
    """The budget is spent, and `BestSoFar` has the result."""


class BestSoFar:
    """Ranks weights by their worst miss of the goal; of those that meet it, the last is the best."""

    def __init__(self, problem: SynthesisProblem, controls: Controls, budget: Budget) -> None:
        self._problem, self._controls, self._budget = problem, controls, budget
        self._least = np.inf
        self.best = Optimum(controls.untapered, np.inf, 1.0, "none", converged=False)

    def offer(self, optimum: Optimum, maxima: list[Peaks]) -> None:
        """`maxima` is from `ConstraintSampler.peaks`. Raises `BudgetSpent` where the search must end."""
        goal = self._problem.goal
        sidelobe, *nulls = decibels([peaks.highest**2 for peaks in maxima[:-2]])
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
            raise BudgetSpent

    def keep_final(self, unknowns: Floats) -> None:
        """These are the result, whatever came before."""
        self._keep(unknowns, -np.inf)

    def _keep(self, unknowns: Floats, score: float) -> None:
        controls, positions = self._controls, self._problem.array.positions
        self._budget.keep(lambda: Array(positions, controls.final_weights(controls.rounded(unknowns))), score)
