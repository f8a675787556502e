"""An array whose coupling is known: every element's embedded pattern, and the S-matrix."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.design.arguments import as_weights
from arrayproof.patterns.models.series import SphereSeries
from arrayproof.patterns.network.driven import DrivenArray


@dataclass(frozen=True, eq=False)
class CharacterizedArray:
    """An `ArrayModel` of the ports, which gives the full-wave result of any weights with no solver.

    |E|^2 of an embedded pattern is its realized gain. Angles are radians.
    """

    frequency: float  # hertz
    positions: Floats  # (ports, 2), meters
    embedded: SphereSeries  # with a last axis of ports: each for a unit incident wave, the rest terminated
    band: Floats  # (F,) hertz, ascending; holds the design frequency
    scattering: Complexes  # (F, ports, ports), for 50 ohm

    def __repr__(self) -> str:
        return f"CharacterizedArray({len(self.positions)} ports at {self.frequency / 1e9:g} GHz)"

    @property
    def has_match(self) -> bool:
        """False for imported patterns that came with no S-matrix: `scattering` is then NaN."""
        return bool(np.isfinite(self.scattering).all())

    @property
    def design_scattering(self) -> Complexes:
        """The S-matrix at the design frequency, (ports, ports)."""
        return self.scattering[np.argmin(np.abs(self.band - self.frequency))]

    def response(self, theta: Floats, phi: Floats) -> Complexes:
        """Each port's embedded E_theta and E_phi, (*broadcast(theta, phi).shape, 2, ports)."""
        return self.embedded.field(theta, phi)

    def pattern(self, weights: ArrayLike) -> SphereSeries:
        """The far field of these incident waves, one for each port."""
        return self.embedded.combined(as_weights(weights, len(self.positions)))

    def drive(self, weights: ArrayLike) -> DrivenArray:
        """What a driven run would give for one incident wave at each port: a list, row or column."""
        weights = as_weights(weights, len(self.positions))
        pattern = self.pattern(weights)
        incident = np.tile(weights, (len(self.band), 1))
        return DrivenArray(
            self.frequency, pattern, pattern.mean_power(), self.band, incident, self.scattering @ weights
        )
