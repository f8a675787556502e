"""Element positions with their weights."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.core.wording import counted


@dataclass(frozen=True, eq=False)
class Array:
    """Element positions and their weights. Row n is element n + 1.

    `positions` is (N, 2), x and y in meters. `weights` is (N,): the complex wave incident on each element's
    50 ohm port, steering included.
    """

    positions: Floats
    weights: Complexes

    def __len__(self) -> int:
        return len(self.weights)

    def __repr__(self) -> str:
        x, y = np.ptp(self.positions, axis=0) * 1e3
        return f"<Array of {counted(len(self), 'element')} over {x:.4g} x {y:.4g} mm>"


@dataclass(frozen=True, eq=False)
class ElementTable:
    """What a user's table holds, in its own order."""

    positions: Floats  # (N, 2), meters
    weights: Complexes | None = None  # (N,), or None for a table of positions alone
