"""The selection, crossover, mutation and survival of the papers' genetic algorithms, for pymoo."""

from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.selection import Selection
from pymoo.core.survival import Survival

from arrayproof.core.deadline import checkpoint
from arrayproof.core.numeric import Bools, Floats, Ints
from arrayproof.synthesis.population.space import GeneSpace


class Roulette(Selection):
    """A parent's chance grows with its lead over the worst."""

    def _do(
        self, problem: Any, pop: Any, n_select: int, n_parents: int, *, random_state: Generator, **_: Any
    ) -> Ints:
        scores = pop.get("F")[:, 0]
        lead = scores.max() - scores + 1e-6
        return random_state.choice(len(pop), (n_select, n_parents), p=lead / lead.sum())


class BetterHalf(Selection):
    """The worse half is discarded, and the rest mate at random."""

    def _do(
        self, problem: Any, pop: Any, n_select: int, n_parents: int, *, random_state: Generator, **_: Any
    ) -> Ints:
        ranked = np.argsort(pop.get("F")[:, 0], kind="stable")
        return random_state.choice(ranked[: len(pop) // 2], (n_select, n_parents))


class OuterCrossover(Crossover):
    """Two cuts in the outer half. A child takes its three segments from the parents in turn.

    With two parents, that swaps the columns between the cuts (MBC-GA); IBc-GA has three.
    """

    def __init__(self, parents: int, columns: Floats) -> None:
        super().__init__(parents, parents, prob=1.0)
        self._columns = columns

    def _do(self, problem: Any, parents: Floats, *, random_state: Generator, **_: Any) -> Floats:
        cuts = random_state.uniform(0.5, 1, (2, parents.shape[1], 1))
        segment = (self._columns > cuts).sum(axis=0)
        source = (np.arange(len(parents))[:, None, None] + segment) % len(parents)
        return np.take_along_axis(parents, source, axis=0)


class OuterMutation(Mutation):
    """A share of the children, at least one, each change in one gene of the outer half."""

    def __init__(self, share: float, space: GeneSpace) -> None:
        super().__init__()
        self._share, self._space = share, space

    def _do(self, problem: Any, children: Floats, *, random_state: Generator, **_: Any) -> Floats:
        space, children = self._space, children.copy()
        count = int(np.ceil(self._share * len(children)))
        rows = random_state.choice(len(children), count, replace=False)
        genes = random_state.choice(np.flatnonzero(space.outer_half()), count)
        drawn = random_state.uniform(space.low[genes], space.high[genes])
        children[rows, genes] = 1 - children[rows, genes] if space.binary else drawn
        return children


class BitFlips(Mutation):
    """pymoo's own needs Boolean genes; these are 0.0 and 1.0, so that a swarm can share them."""

    def __init__(self, share: float) -> None:
        super().__init__()
        self._share = share

    def _do(self, problem: Any, children: Floats, *, random_state: Generator, **_: Any) -> Floats:
        return np.where(random_state.random(children.shape) < self._share, 1 - children, children)


class SameGenes(DuplicateElimination):
    """pymoo's own holds the distance between every two candidates."""

    def _do(self, pop: Any, other: Any, is_duplicate: Bools) -> Bools:
        checkpoint()
        seen = set() if other is None else {genes.tobytes() for genes in other.get("X")}
        for index, genes in enumerate(pop.get("X")):
            is_duplicate[index] |= genes.tobytes() in seen
            if other is None:
                seen.add(genes.tobytes())
        return is_duplicate


class HalfAndQuarter(Survival):
    """IBc-GA keeps the better half of the parents, and fills up with the best children: a quarter of them."""

    def __init__(self) -> None:
        super().__init__(filter_infeasible=False)

    def _do(self, problem: Any, pop: Any, *, n_survive: int, **_: Any) -> Any:
        ranked = np.argsort(pop.get("F")[:, 0], kind="stable")
        if len(pop) <= n_survive:
            return pop[ranked]
        parents, children = ranked[ranked < n_survive], ranked[ranked >= n_survive]
        return pop[np.concatenate([parents[: n_survive // 2], children[: n_survive - n_survive // 2]])]
