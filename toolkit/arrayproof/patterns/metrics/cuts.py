"""A pattern's levels for plots and tables, in dB from its peak (`Metrics.peak_field`)."""

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.sky import decibels, power


def cut_levels(pattern: Pattern, peak_field: float, phi_deg: float, theta_deg: Floats) -> Floats:
    """Levels at signed `theta_deg` (-180 to 180) in the plane `phi_deg`."""
    return decibels(power(pattern, np.radians(theta_deg), np.radians(phi_deg)) / peak_field**2)
