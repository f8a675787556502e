"""A pattern's levels for plots and tables, in dB from its peak (`Metrics.peak_field`)."""

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.search import cut, path_maxima
from arrayproof.patterns.sky import decibels, power


def cut_levels(pattern: Pattern, peak_field: float, phi_deg: float, theta_deg: Floats) -> Floats:
    """Levels at signed `theta_deg` (-180 to 180) in the plane `phi_deg`."""
    return decibels(power(pattern, np.radians(theta_deg), np.radians(phi_deg)) / peak_field**2)


def cut_top_db(pattern: Pattern, aperture: Aperture, peak_field: float, phi_deg: float) -> float:
    """The highest level in front of the board in the plane `phi_deg`."""
    return float(decibels(path_maxima(pattern, aperture, [cut(phi_deg)]).power.max() / peak_field**2))
