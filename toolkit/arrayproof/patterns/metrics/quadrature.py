"""Integrals over directions."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from arrayproof.core.blocks import blocks
from arrayproof.core.numeric import Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.sky import power, to_angles

_HIGHEST_ORDER = 400
_STRIP_POINTS = 2**18
_legendre_rule = lru_cache(maxsize=256)(np.polynomial.legendre.leggauss)


def gauss(start: float, stop: float, radius: float) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights in an angle, enough for the power of a source of this radius."""
    # The rule converges only past a transition that widens as the cube root of its order.
    order = radius * (stop - start) / 2
    if order > _HIGHEST_ORDER:  # finding the nodes takes the order's cube in time
        ends = np.linspace(start, stop, int(order / _HIGHEST_ORDER) + 2)
        panel, panel_weights = gauss(0, ends[1] - start, radius)
        return (ends[:-1, None] + panel).ravel(), np.tile(panel_weights, len(ends) - 1)
    nodes, weights = _legendre_rule(int(order + 4 * np.cbrt(order)) + 6)
    return start + (stop - start) * (nodes + 1) / 2, (stop - start) * weights / 2


def hemisphere_strips(aperture: Aperture, density: float = 1.0) -> Iterator[tuple[Floats, Floats]]:
    """Points uv of the front hemisphere, and the solid angle of each, a strip at a time.

    The poles lie on the array's longer side, so that a long line needs few points around them.
    """
    polars, polar_weights = gauss(0, np.pi, density * aperture.radius)
    turn, turn_weights = gauss(0, np.pi, density * aperture.radii.min())
    for strip in blocks(len(polars), len(turn), _STRIP_POINTS):
        polar = polars[strip]
        along, across = np.broadcast_arrays(np.cos(polar)[:, None], np.outer(np.sin(polar), np.cos(turn)))
        uv = np.stack([along, across] if aperture.radii[0] >= aperture.radii[1] else [across, along], axis=-1)
        yield uv.reshape(-1, 2), np.outer(polar_weights[strip] * np.sin(polar), turn_weights).ravel()


def total_power(pattern: Pattern, aperture: Aperture) -> float:
    """The integral of |E|^2 over the sphere, each side apart, since an ideal ground plane makes a step."""
    total = 0.0
    for uv, solid_angle in hemisphere_strips(aperture):
        theta, phi = to_angles(uv)
        total += float(solid_angle @ (power(pattern, theta, phi) + power(pattern, np.pi - theta, phi)))
    return total
