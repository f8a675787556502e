"""A limit on the power that coupled ports send back."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Complexes
from arrayproof.patterns.sky import decibels


@dataclass(frozen=True, eq=False)
class ReflectionLimit:
    """The total active reflection |S w| / |w| is to be `limit_db` or less, for the weights at `steer`."""

    scattering: Complexes  # (ports, N): the columns of the driven elements
    limit_db: float

    @property
    def target(self) -> float:
        """The ratio that a search aims at: far enough inside the limit for its tolerance."""
        return float(10 ** ((self.limit_db - 0.02) / 20))

    def ratio(self, weights: Complexes) -> float:
        return float(np.linalg.norm(self.scattering @ weights) / np.linalg.norm(weights))

    def level_db(self, weights: Complexes) -> float:
        return float(decibels(self.ratio(weights) ** 2))
