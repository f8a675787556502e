"""The coordinates and polarization bases of far-field files.

The directions and signs were fitted to CST's exports of one antenna in each of them.
"""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Complexes, Floats

_DIGITS = 3
AT_A_POLE = 0.05  # of the peak field: by how much the samples of one direction may differ


@dataclass(frozen=True, eq=False)
class Coordinates:
    """Two angles, as theta and phi about another pole."""

    names: tuple[str, str]
    frame: Floats | None = None  # its x, y and z as rows; None for the antenna's own
    turn: float = 1.0  # the sense of the second angle

    def angles(self, first_deg: Floats, second_deg: Floats) -> tuple[Floats, Floats]:
        """Theta and phi in the frame."""
        return first_deg if self.frame is None else 90 - first_deg, self.turn * second_deg

    def components(self, first: Complexes, second: Complexes) -> Complexes:
        """E_theta and E_phi in the frame, (..., 2), from the fields along the two angles."""
        return np.stack([first if self.frame is None else -first, self.turn * second], axis=-1)


SPHERICAL = Coordinates(("theta", "phi"))
# Ludwig's second definition: (sin az cos el, sin el, cos az cos el) and (sin a, cos a sin e, cos a cos e).
AZIMUTH_OVER_ELEVATION = Coordinates(("elevation", "azimuth"), np.array([[0.0, 0, 1], [1, 0, 0], [0, 1, 0]]))
ELEVATION_OVER_AZIMUTH = Coordinates(("alpha", "epsilon"), np.array([[0.0, 0, 1], [0, -1, 0], [1, 0, 0]]), -1)
COORDINATES = (SPHERICAL, AZIMUTH_OVER_ELEVATION, ELEVATION_OVER_AZIMUTH)


def from_ludwig3(along_x: Complexes, along_y: Complexes, phi_deg: Floats) -> Complexes:
    """E_theta and E_phi, (..., 2)."""
    cosine, sine = np.cos(np.radians(phi_deg)), np.sin(np.radians(phi_deg))
    return np.stack([along_x * cosine + along_y * sine, along_y * cosine - along_x * sine], axis=-1)


def linear_of(right: Complexes, left: Complexes) -> tuple[Complexes, Complexes]:
    """The fields along x and y, from those along (x - jy) / sqrt 2 and (x + jy) / sqrt 2."""
    return (right + left) / np.sqrt(2), 1j * (left - right) / np.sqrt(2)


def from_circular(right: Complexes, left: Complexes, phi_deg: Floats) -> Complexes:
    """E_theta and E_phi, where the circular vectors are made of Ludwig's third x and y."""
    return from_ludwig3(*linear_of(right, left), phi_deg)


def pole_mismatch(theta_deg: Floats, phi_deg: Floats, volts: Complexes) -> float:
    """How far the samples (K, 2) at a pole are from being one vector, as a share of the peak field.

    A pole is listed once for each phi, so it tells whether the components are in the basis assumed.
    """
    worst = 0.0
    for pole, cosine in ((0, 1), (180, -1)):
        there = np.round(theta_deg, _DIGITS) % 360 == pole
        if there.any():
            fixed = from_ludwig3(cosine * volts[there, 0], volts[there, 1], -phi_deg[there])
            worst = max(worst, float(np.linalg.norm(fixed - fixed.mean(axis=0), axis=-1).max()))
    return worst and worst / float(np.linalg.norm(volts, axis=-1).max())
