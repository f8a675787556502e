"""What a pattern radiates behind the board."""

import numpy as np

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import DerivedPattern, Pattern
from arrayproof.patterns.metrics.search import disk_maxima
from arrayproof.patterns.records import Direction
from arrayproof.patterns.sky import FLOOR_DB, decibels, power_uv, to_direction

# Off every axis and lattice, so that no null of a real pattern lies on them all.
_PROBES = np.array([(0.013, 0.029), (0.41, -0.17), (-0.23, 0.59), (-0.71, -0.37)])
_NOTICED = 10 ** (0.05 / 10)  # a dipole's two equal lobes must not pass for a peak behind


class Mirrored(DerivedPattern):
    """The pattern's back half, mirrored in the board so that it lies in front."""

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        return self.pattern.field(np.where(theta < 0, -np.pi, np.pi) - theta, phi)


def front_to_back_db(pattern: Pattern, front_power: float, beams: Floats) -> float | None:
    """`front_power` over the highest level opposite `beams` (K, 2, in u-v), or at their mirror images.

    At broadside the two are one direction. A steered array repeats its beam at the mirror image, and has
    only a sidelobe at the opposite. None where nothing radiates there, as behind an infinite ground.
    """
    behind = power_uv(Mirrored(pattern), np.vstack([beams, -beams])).max()
    level = float(decibels(behind / front_power))
    return None if level <= FLOOR_DB else round(-level, 9) + 0.0


def peak_behind(pattern: Pattern, aperture: Aperture, front_power: float) -> tuple[Direction, float] | None:
    """The direction and power of the highest lobe behind the board, if it is above `front_power`."""
    back = Mirrored(pattern)
    probed = power_uv(back, _PROBES)
    if not probed.any() or np.allclose(probed, power_uv(pattern, _PROBES), rtol=1e-9, atol=0):
        return None  # an infinite ground, or an array factor
    tops = disk_maxima(back, aperture, share=0.9)
    if not len(tops) or tops.power.max() <= _NOTICED * front_power:
        return None
    mirror = to_direction(tops.uv[np.argmax(tops.power)])
    return Direction(180 - mirror.theta_deg, mirror.phi_deg), float(tops.power.max())
