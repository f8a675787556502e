"""What the two searches for weights share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Floats
from arrayproof.patterns.sky import decibels
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.weights.cone_program import LevelTarget
from arrayproof.synthesis.weights.constraints import ConstraintSampler, Peaks
from arrayproof.synthesis.weights.regions import Regions


class BudgetSpent(Exception):
    """The budget is spent, and `WeightSearch.best_so_far` is the result."""


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best weights that a search found."""

    unknowns: Floats  # of the controls
    sidelobe: float  # field, relative to the beam
    norm: float = 1.0  # relative to the untapered weights
    solver: str = "none"
    converged: bool = False


class WeightSearch(ABC):
    """Its steps do not each improve on the last, so it keeps the weights that miss the goal by least."""

    def __init__(
        self, problem: SynthesisProblem, sampler: ConstraintSampler, controls: Controls, budget: Budget
    ) -> None:
        self._problem, self._sampler, self._controls, self._budget = problem, sampler, controls, budget
        self._rounds, self._least_miss = 0, np.inf
        self.best_so_far = Optimum(controls.untapered, np.inf)

    @abstractmethod
    def optimize(self, regions: Regions, levels: list[LevelTarget], gain_cost: float) -> Optimum | None:
        """One level for each region. None if no weights within their limits are found."""

    def keep(self, unknowns: Floats, score: float = -np.inf) -> None:
        """As `Budget.keep`. With no score, these are the result whatever came before."""
        controls, positions = self._controls, self._problem.array.positions
        self._budget.keep(lambda: Array(positions, controls.final_weights(controls.rounded(unknowns))), score)

    def _offer(self, optimum: Optimum, maxima: list[Peaks]) -> None:
        """Of weights that meet the goal, the last are the best. Raises `BudgetSpent` at the time limit."""
        goal = self._problem.goal
        sidelobe, *nulls = decibels([peaks.highest**2 for peaks in maxima[:-2]])
        if len(nulls) == len(goal.nulls):
            misses = [level - null.depth_db for level, null in zip(nulls, goal.nulls, strict=True)]
            if goal.sidelobe_db is None:
                score = sidelobe + 2 * max([0, *misses])
            else:
                score = max([0, sidelobe - goal.sidelobe_db, *misses])
            if score <= self._least_miss:
                self.best_so_far, self._least_miss = replace(optimum, converged=False), score
                self.keep(optimum.unknowns, score)
        if self._budget.spent:
            raise BudgetSpent
