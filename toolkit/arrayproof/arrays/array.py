"""Element positions with their weights."""

from dataclasses import dataclass

from arrayproof.core.numeric import Complexes, Floats


@dataclass(frozen=True, eq=False)
class Array:
    """Row n is element n + 1. A weight is the incident wave at a 50 ohm port, steering included."""

    positions: Floats  # (N, 2), meters
    weights: Complexes  # (N,)

    def __len__(self) -> int:
        return len(self.weights)


@dataclass(frozen=True, eq=False)
class ElementTable:
    """What a user's table holds, in its own order."""

    positions: Floats  # (N, 2), meters
    weights: Complexes | None = None  # (N,), or None for a table of positions alone
