"""Directions and power. Angles are radians unless named `_deg`.

A point `uv` of the front hemisphere is sin(theta) (cos(phi), sin(phi)), (..., 2).
"""

import numpy as np
from numpy.typing import ArrayLike

from arrayproof.core.blocks import blockwise
from arrayproof.core.deadline import checkpoint
from arrayproof.core.numeric import Floats
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.records import Direction

FLOOR_DB = -200.0
SMALLEST_RADIUS = 6.0  # electrical; keeps the sampling of small antennas fine
_BLOCK_DIRECTIONS = 2**18


def decibels(power_ratio: ArrayLike) -> Floats:
    """An exact null reads FLOOR_DB."""
    return 10 * np.log10(np.maximum(power_ratio, 10 ** (FLOOR_DB / 10)))


def to_uv(theta: ArrayLike, phi: ArrayLike) -> Floats:
    """(..., 2), from radians."""
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)], axis=-1)


def degrees_to_uv(theta_deg: float, phi_deg: float) -> Floats:
    return to_uv(np.radians(theta_deg), np.radians(phi_deg))


def to_angles(uv: Floats) -> tuple[Floats, Floats]:
    """Theta and phi in radians. A point outside the unit circle stands for the horizon."""
    return np.arcsin(np.minimum(np.linalg.norm(uv, axis=-1), 1)), np.arctan2(uv[..., 1], uv[..., 0])


def to_direction(uv: Floats) -> Direction:
    """Of one point, (2,)."""
    theta, phi = to_angles(np.round(uv, 7) + 0.0)  # adding zero turns -0.0 into 0.0
    # A search that ends a hair below the x axis has found phi 0, not 360.
    phi_deg = float(np.degrees(phi))
    return Direction(float(np.degrees(theta)), 0.0 if abs(phi_deg) < 0.005 else phi_deg % 360)


def visible(uv: Floats) -> Floats:
    """The nearest points of the unit disk."""
    return uv / np.maximum(np.linalg.norm(uv, axis=-1, keepdims=True), 1)


def separation(first: Floats, second: Floats) -> Floats:
    """The angle between directions, in radians."""
    chord = np.linalg.norm(unit_vector(first) - unit_vector(second), axis=-1)
    return 2 * np.arcsin(np.minimum(chord / 2, 1))


def unit_vector(uv: Floats) -> Floats:
    """(..., 3), in the front hemisphere."""
    height = np.sqrt(np.maximum(1 - np.sum(uv**2, axis=-1, keepdims=True), 0))
    return np.concatenate([uv, height], axis=-1)


def power(pattern: Pattern, theta: ArrayLike, phi: ArrayLike) -> Floats:
    """|E|^2 of both polarizations, in the broadcast shape of the angles."""
    theta, phi = np.asarray(theta, dtype=float), np.asarray(phi, dtype=float)
    if (directions := np.broadcast(theta, phi)).size > _BLOCK_DIRECTIONS:
        angles = np.stack(np.broadcast_arrays(theta, phi), axis=-1).reshape(-1, 2)
        flat = blockwise(lambda part: power(pattern, *part.T), angles, 1, _BLOCK_DIRECTIONS)
        return flat.reshape(directions.shape)
    checkpoint()
    field = pattern.field(theta, phi)
    return np.sum(field.real**2 + field.imag**2, axis=-1)


def power_uv(pattern: Pattern, uv: Floats) -> Floats:
    """|E|^2 at the points `uv`, (..., 2)."""
    return power(pattern, *to_angles(uv))
