"""The mutual admittance of two like patches on an infinite ground, by the reaction of their rims' currents.

The rim of a patch in its TM01 mode carries a magnetic current M = sin(pi y / L) along it. Then

    Y = j * integral of (k^2 M1 . M2 - div M1 div M2) exp(-jkR) / R over both rims,

up to a factor that makes a patch's own radiation conductance 1. Surface waves are left out.
"""

from functools import lru_cache

import numpy as np

from arrayproof.core.numeric import Complexes, Floats, wavenumber
from arrayproof.patterns.models.cavity import CavityPatch

_SEGMENTS = 6  # on each side
_NODES = 96
_NEAR, _FARTHEST = 0.15, 3000  # wavelengths: the table's nodes are even within the first, then spread


class MutualAdmittance:
    """Tabulated over the offset between the patches, without its phase of distance. Lengths are meters."""

    def __init__(self, patch: CavityPatch) -> None:
        from scipy.interpolate import NdBSpline, make_interp_spline

        self._k, self._soft = wavenumber(patch.frequency), patch.thickness
        self._near = _NEAR * 2 * np.pi / self._k
        nodes = np.linspace(0, 1, _NODES) ** 1.5 * np.arcsinh(_FARTHEST / _NEAR)
        offsets = np.stack(np.meshgrid(*[self._near * np.sinh(nodes)] * 2, indexing="ij"), axis=-1)
        values = np.array([self._reaction(patch, row) for row in offsets])
        values /= values[0, 0].real * self._spreading(offsets)[0]
        across = make_interp_spline(nodes, np.stack([values.real, values.imag], axis=-1))
        along = make_interp_spline(nodes, across.c.swapaxes(0, 1))
        self._spline = NdBSpline((across.t, along.t), along.c.swapaxes(0, 1), 3)

    def _reaction(self, patch: CavityPatch, offsets: Floats) -> Complexes:
        half = np.array([patch.width, patch.slot_distance]) / 2
        corners = half * np.array([(1, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)])
        along = np.linspace(0, 4, 4 * _SEGMENTS + 1)
        ends = np.column_stack([np.interp(along, range(5), each) for each in corners.T])
        places = (ends[1:] + ends[:-1]) / 2
        currents = np.diff(ends, axis=0) * np.sin(np.pi / 2 * places[:, 1:] / half[1])
        charges = np.diff(np.sin(np.pi / 2 * ends[:, 1] / half[1]))
        strengths = self._k**2 * currents @ currents.T - np.outer(charges, charges)
        apart = offsets[:, None, None] + places[:, None] - places
        # The field at a rim is spread over about the board's thickness.
        distance = np.sqrt(np.sum(apart**2, axis=-1) + self._soft**2)
        return np.asarray(1j * np.sum(strengths * np.exp(-1j * self._k * distance) / distance, axis=(1, 2)))

    def _spreading(self, offsets: Floats) -> tuple[Complexes, Complexes]:
        """A spherical wave, and the gradient of its logarithm."""
        distance = np.sqrt(np.sum(offsets**2, axis=-1) + self._near**2)
        rate = -(1j * self._k + 1 / distance) / distance
        return np.exp(-1j * self._k * distance) / distance, np.expand_dims(rate, -1) * offsets

    def _table(self, offsets: Floats, derivative: tuple[int, int] = (0, 0)) -> Complexes:
        return np.asarray(self._spline(np.arcsinh(np.abs(offsets) / self._near), nu=derivative) @ [1, 1j])

    def __call__(self, offsets: Floats) -> Complexes:
        """For `offsets` (..., 2) between the centers."""
        return self._table(offsets) * self._spreading(offsets)[0]

    def gradient(self, offsets: Floats) -> Complexes:
        """(..., 2), by the offset's x and y."""
        wave, rate = self._spreading(offsets)
        slopes = np.stack([self._table(offsets, each) for each in ((1, 0), (0, 1))], axis=-1)
        slopes *= np.sign(offsets) / np.hypot(offsets, self._near)
        return wave[..., None] * (slopes + self._table(offsets)[..., None] * rate)

    def matrix(self, positions: Floats) -> Complexes:
        """(N, N), with a zero diagonal."""
        first, second = np.triu_indices(len(positions), 1)
        upper = np.zeros((len(positions),) * 2, complex)
        upper[first, second] = self(positions[first] - positions[second])
        return upper + upper.T


mutual_admittance = lru_cache(maxsize=8)(MutualAdmittance)
