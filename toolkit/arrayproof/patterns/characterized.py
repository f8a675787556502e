"""An array whose coupling is known: every element's embedded pattern, and the S-matrix."""

from dataclasses import dataclass

import numpy as np

from arrayproof.design.numeric import Complexes, Floats
from arrayproof.patterns.driven import DrivenArray
from arrayproof.patterns.series import SphereSeries


@dataclass(frozen=True, eq=False)
class CharacterizedArray:
    """An `ArrayModel` of the ports. |E|^2 of an embedded pattern is its realized gain."""

    frequency: float
    positions: Floats  # (ports, 2), meters
    embedded: SphereSeries  # with a last axis of ports: each for a unit incident wave, the rest terminated
    band: Floats  # (F,) hertz, ascending; holds the design frequency
    scattering: Complexes  # (F, ports, ports), for 50 ohm

    @property
    def has_match(self) -> bool:
        """False for imported patterns that came with no S-matrix: `scattering` is then NaN."""
        return bool(np.isfinite(self.scattering).all())

    @property
    def design_scattering(self) -> Complexes:
        return self.scattering[np.argmin(np.abs(self.band - self.frequency))]

    def response(self, theta: Floats, phi: Floats) -> Complexes:
        return self.embedded.field(theta, phi)

    def pattern(self, weights: Complexes) -> SphereSeries:
        return self.embedded.combined(weights)

    def drive(self, weights: Complexes) -> DrivenArray:
        """What a driven run with these incident waves would give."""
        pattern = self.pattern(weights)
        incident = np.tile(weights, (len(self.band), 1))
        return DrivenArray(
            self.frequency, pattern, pattern.mean_power(), self.band, incident, self.scattering @ weights
        )
