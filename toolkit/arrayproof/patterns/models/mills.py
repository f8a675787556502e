"""A Mills cross: two arms whose signals are multiplied, not added."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.interface import Pattern


def arms(positions: Floats) -> np.ndarray:
    """(2, N): whether each element is on the arm along x, and on that along y. The center is on both."""
    return positions[:, ::-1].T == 0


@dataclass(frozen=True)
class Multiplied:
    """A `Pattern`: the correlation of two arms' fields. Each arm brings its own element pattern."""

    first: Pattern
    second: Pattern

    @property
    def electrical_radius(self) -> float:
        return float(np.hypot(self.first.electrical_radius, self.second.electrical_radius))

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        product = self.first.field(theta, phi) * self.second.field(theta, phi).conj()
        return product.sum(axis=-1, keepdims=True)
