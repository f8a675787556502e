"""Co- and cross-polar fields by Ludwig's third definition, with the co-polar field along y."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import DerivedPattern, Pattern
from arrayproof.patterns.metrics.search import disk_maxima
from arrayproof.patterns.records import Direction, Metrics
from arrayproof.patterns.sky import decibels, degrees_to_uv, power_uv


@dataclass(frozen=True, eq=False)
class Ludwig3(DerivedPattern):
    """A `Pattern`: co = E_theta sin(phi) + E_phi cos(phi), or cross = E_theta cos(phi) - E_phi sin(phi)."""

    cross: bool

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        along = (np.cos(phi), -np.sin(phi)) if self.cross else (np.sin(phi), np.cos(phi))
        return np.sum(self.pattern.field(theta, phi) * np.stack(along, axis=-1), axis=-1, keepdims=True)


@dataclass(frozen=True)
class CrossPolarization:
    """In dB from the peak of the total field."""

    highest_db: float  # of the front hemisphere
    direction: Direction
    at_peak_db: float


def cross_polarization(pattern: Pattern, aperture: Aperture, metrics: Metrics) -> CrossPolarization:
    cross = Ludwig3(pattern, cross=True)
    tops = disk_maxima(cross, aperture, share=0.9)
    at_peak = power_uv(cross, degrees_to_uv(metrics.peak.theta_deg, metrics.peak.phi_deg))
    highest_db, at_peak_db = decibels(np.array([tops.power.max(), at_peak]) / metrics.peak_field**2)
    return CrossPolarization(float(highest_db), tops.highest_direction(), float(at_peak_db))
