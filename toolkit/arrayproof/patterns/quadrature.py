"""Integrals over directions."""

import numpy as np

from arrayproof.design.numeric import Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.sky import power, to_angles


def gauss(start: float, stop: float, radius: float) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights in an angle, enough for the power of a source of this radius."""
    # The rule converges only past a transition that widens as the cube root of its order.
    order = radius * (stop - start) / 2
    nodes, weights = np.polynomial.legendre.leggauss(int(order + 4 * np.cbrt(order)) + 6)
    return start + (stop - start) * (nodes + 1) / 2, (stop - start) * weights / 2


def hemisphere(aperture: Aperture, density: float = 1.0) -> tuple[Floats, Floats]:
    """Points uv of the front hemisphere, and the solid angle of each.

    The poles lie on the array's longer side, so that a long line needs few points around them.
    """
    polar, polar_weights = gauss(0, np.pi, density * aperture.radius)
    turn, turn_weights = gauss(0, np.pi, density * aperture.radii.min())
    along, across = np.broadcast_arrays(np.cos(polar)[:, None], np.outer(np.sin(polar), np.cos(turn)))
    uv = np.stack([along, across] if aperture.radii[0] >= aperture.radii[1] else [across, along], axis=-1)
    return uv.reshape(-1, 2), np.outer(polar_weights * np.sin(polar), turn_weights).ravel()


def total_power(pattern: Pattern, aperture: Aperture) -> float:
    """The integral of |E|^2 over the sphere, each side apart, since an ideal ground plane makes a step."""
    uv, solid_angle = hemisphere(aperture)
    theta, phi = to_angles(uv)
    return float(solid_angle @ (power(pattern, theta, phi) + power(pattern, np.pi - theta, phi)))
