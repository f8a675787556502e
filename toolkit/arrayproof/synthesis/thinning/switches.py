"""The unknowns of thinning: switches that turn elements on, and the counts that they must keep."""

from functools import partial
from itertools import chain, product

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.memory import require_memory
from arrayproof.core.numeric import Bools, Floats, Ints
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.synthesis.freedom import Freedom
from arrayproof.synthesis.population.space import GeneSpace, gene_places

_BYTES_A_MEMBER = 12


class Switches:
    """A candidate, (..., count), holds 0 or 1 for each element, set of mirror images, row or column.

    `dead` marks elements that give nothing even when on. With no `active`, at least `fewest` stay on.
    """

    def __init__(self, positions: Floats, spec: Synthesis, dead: Bools, fewest: int) -> None:
        freedom = Freedom.of(positions, spec)
        kept = kept_on(positions, spec, freedom.orbits)
        self._fewest, self._dead = fewest, int(dead.sum())
        count = sum(factor.count for factor in freedom.factors)
        require_memory(
            _BYTES_A_MEMBER * count * len(positions),
            f"{count:,} switches on {len(positions):,} sites",
            "Use fewer sites, `symmetric`, `separable` or `outer`.",
        )
        factors = [
            [own for unknown in range(factor.count) if not kept[own := factor.unknown == unknown].any()]
            for factor in freedom.factors
        ]
        self.separable = len(factors) == 2
        # (count, N): the elements that each switch can turn off.
        self.members: Bools = np.array([*chain(*factors)], bool).reshape(-1, len(positions))
        self.count = len(self.members)
        if self.count == 0:
            raise InputError(
                "synthesis: core, keep_ends and outer leave no element free. Ease them, or add elements."
            )
        self._members = self.members.astype(np.float32)
        self.places = gene_places(positions, self.members, separable=self.separable)
        self.reach = self.places.max(axis=1)
        factor_of = np.repeat(np.arange(len(factors)), [len(each) for each in factors])
        sizes = self.members.sum(axis=1)
        # Switches of one kind can trade places without changing the count.
        kinds, self.kind = np.unique(np.column_stack([factor_of, sizes]), axis=0, return_inverse=True)
        self._of_kind = self.kind == np.arange(len(kinds))[:, None]
        self.quotas = None if spec.active is None else self._quotas(kinds, spec.active)

    def on(self, x: Floats) -> Bools:
        """Which elements are on, (..., N)."""
        return (1 - x).astype(np.float32) @ self._members < 0.5

    def enough(self, x: Floats) -> Bools:
        """Whether each candidate leaves the fewest elements on, or more."""
        return self.on(x).sum(axis=-1) - self._dead >= self._fewest

    def repair(self, x: Floats, random: np.random.Generator) -> Floats:
        """Candidates that keep the count. Values may lie between 0 and 1: the highest are turned on."""
        priority, x = x + 1e-3 * random.random(x.shape), x.round()
        if self.quotas is None:
            while (short := ~self.enough(x) & (x == 0).any(axis=1)).any():
                x[short, np.argmax(np.where(x == 0, priority, -1)[short], axis=1)] = 1
            return x
        distances = np.abs((x @ self._of_kind.T)[:, None] - self.quotas).sum(axis=2)
        for members, quota in zip(self._of_kind, self.quotas[distances.argmin(axis=1)].T, strict=True):
            x[:, members] = np.argsort(np.argsort(-priority[:, members])) < quota[:, None]
        return x

    def space(self, random: np.random.Generator) -> GeneSpace:
        full, repair = np.ones(self.count), partial(self.repair, random=random)
        return GeneSpace(0 * full, full, repair, full[None], binary=True, places=self.places)

    def _quotas(self, kinds: Ints, active: int) -> Ints:
        """Each way to leave `active` elements on, as the number of each kind of switch that is on."""
        totals, sites = self._of_kind.sum(axis=1), self.members.shape[1]
        ways = np.array(list(product(*(range(total + 1) for total in totals))))
        off = (totals - ways) * kinds[:, 1]
        left = [sites - off[:, kinds[:, 0] == factor].sum(axis=1) for factor in (0, 1)]
        counts = left[0] * left[1] // sites - self._dead
        if active not in counts:
            nearest = [
                *np.unique(counts[(counts < active) & (counts > 1)])[-1:],
                *np.unique(counts[counts > active])[:1],
            ]
            raise InputError(
                f"synthesis.active: {active} of these {sites} elements cannot be on, given what core, "
                "keep_ends, outer, symmetric and separable fix or tie together. "
                f"The nearest that can: {' or '.join(map(str, nearest))}."
            )
        return ways[counts == active]


def kept_on(positions: Floats, spec: Synthesis, orbits: Ints) -> Bools:
    """The core, which lies nearest to the center, and the ends, which lie farthest."""
    count = len(positions)
    for key, value in (("active", spec.active), ("core", spec.core)):
        if value is not None and value > count:
            raise InputError(
                f"synthesis.{key}: found {value}, but the layout has {count} elements. Lower it."
            )
    offsets = positions - (positions.min(axis=0) + positions.max(axis=0)) / 2
    radius = np.linalg.norm(offsets, axis=1)
    radius = np.round(radius / radius.max(), 4)
    kept = (radius == 1) & spec.keep_ends
    if spec.keep_ends:  # also where the layout has no corners, or arms of two lengths
        for along in offsets.T:
            for side in (along, -along):
                edge = np.flatnonzero(side >= side.max() - 1e-5 * np.ptp(offsets))
                kept[edge[np.argmax(radius[edge])]] |= not kept[edge].any()
    kept[np.lexsort((orbits, radius))[: spec.core or 0]] = True
    return kept
