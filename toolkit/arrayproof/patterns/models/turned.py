"""A pattern whose theta and phi are about other axes than the antenna's."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.interface import DerivedPattern
from arrayproof.patterns.models.series import unit_vectors


def angles_in(frame: Floats, theta: Floats, phi: Floats) -> tuple[Floats, Floats]:
    """The same directions about the axes that are the rows of `frame` (3, 3), in radians."""
    x, y, z = np.moveaxis(unit_vectors(theta, phi) @ frame.T, -1, 0)
    return np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)


def _tangents(theta: Floats, phi: Floats) -> Floats:
    """The unit vectors of theta and phi, (..., 2, 3)."""
    along_phi = unit_vectors(np.full_like(theta, np.pi / 2), phi + np.pi / 2)
    return np.stack([unit_vectors(theta + np.pi / 2, phi), along_phi], axis=-2)


@dataclass(frozen=True, eq=False)
class Turned(DerivedPattern):
    """A `Pattern` in the antenna's axes, of one that is given about the rows of `frame`."""

    frame: Floats

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        theta, phi = np.broadcast_arrays(np.asarray(theta, float), phi)
        there = angles_in(self.frame, theta, phi)
        field = self.pattern.field(*there)
        if field.shape[-1] == 1:
            return field
        vector = np.einsum("...c,...cx->...x", field, _tangents(*there)) @ self.frame
        return np.einsum("...x,...cx->...c", vector, _tangents(theta, phi))
