"""The candidates of a population method."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from arrayproof.core.deadline import checkpoint
from arrayproof.core.numeric import Bools, Floats
from arrayproof.patterns.aperture import line_axis


@dataclass(frozen=True, eq=False)
class GeneSpace:
    """What a population method searches: candidates of G genes, between `low` and `high`."""

    low: Floats
    high: Floats
    repair: Callable[[Floats], Floats]  # (candidates, G) -> feasible ones near them
    starts: Floats  # (K, G): these join the first population; the first is the array as given
    binary: bool = False
    # (G, 2): how far out along x and y each gene acts, 0 at the center to 1. MBC-GA and IBc-GA need it.
    places: Floats | None = None

    def outer_half(self) -> Bools:
        """The genes that are in the outer half along both axes, or failing that, the outermost."""
        assert self.places is not None
        reach = self.places.min(axis=1)
        return reach >= min(0.5, reach.max())


def gene_places(positions: Floats, members: Iterable[Bools], *, separable: bool) -> Floats:
    """How far out along x and y each gene acts, from 0 to 1, given its elements, (G, N)."""
    offsets, axis = positions - (positions.min(axis=0) + positions.max(axis=0)) / 2, line_axis(positions)
    offsets = np.abs(offsets if axis is None else np.tile((offsets @ axis)[:, None], 2))
    nearest = []
    for own in members:
        checkpoint()
        nearest.append(offsets[own].min(axis=0))
    places = np.array(nearest) / offsets.max(axis=0)
    return np.tile(places.max(axis=1, keepdims=True), 2) if separable else places
