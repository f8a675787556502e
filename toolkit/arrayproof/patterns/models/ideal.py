"""The two ideal array models: the bare array factor, and element pattern x array factor."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.blocks import blockwise
from arrayproof.core.numeric import Complexes, Floats, wavenumber
from arrayproof.design.arguments import as_angles
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.models.gridded_factor import GriddedFactor
from arrayproof.patterns.sky import to_uv

_CHUNK = 2**17  # phasors held at once
_GRIDDED_FROM = 140, 400  # phasors for a direction, of a plane and of a line, from which a table is quicker
_LARGEST_TABLE = 10**7
_PRODUCTS_A_PHASOR = 100  # in a matrix product, for the same time


@dataclass(frozen=True, eq=False)
class ArrayFactor:
    """Isotropic elements, radiating over the whole sphere: sum(w_n exp(+jk r.p_n))."""

    positions: Floats  # (N, 2), meters
    frequency: float  # hertz

    def response(self, theta: Floats, phi: Floats) -> Complexes:
        phase = to_uv(theta, phi) @ (wavenumber(self.frequency) * self.positions.T)
        return np.exp(1j * phase)[..., None, :]

    def pattern(self, weights: Complexes) -> Pattern:
        return _FactorPattern(wavenumber(self.frequency) * self.positions, np.asarray(weights, dtype=complex))


@dataclass(frozen=True, eq=False)
class ElementArray:
    """Identical, uncoupled elements, each with the pattern `element` about its own center."""

    positions: Floats
    frequency: float
    element: Pattern

    def response(self, theta: Floats, phi: Floats) -> Complexes:
        factor = ArrayFactor(self.positions, self.frequency)
        return self.element.field(theta, phi)[..., None] * factor.response(theta, phi)

    def pattern(self, weights: Complexes) -> Pattern:
        return _Product(self.element, ArrayFactor(self.positions, self.frequency).pattern(weights))


class _FactorPattern:
    """An array factor. Where elements share rows and columns, it takes one phasor for each of those."""

    def __init__(self, k_positions: Floats, weights: Complexes) -> None:
        # The power pattern's detail depends on the array's size, not on its distance from the origin.
        center = (k_positions.min(axis=0) + k_positions.max(axis=0)) / 2
        self.electrical_radius = float(np.linalg.norm(k_positions - center, axis=1).max())
        self._k_positions, self._weights = k_positions, weights
        self._columns, column = np.unique(k_positions[:, 0], return_inverse=True)
        self._rows, row = np.unique(k_positions[:, 1], return_inverse=True)
        self._line_axis = 0 if len(self._rows) == 1 else 1 if len(self._columns) == 1 else None
        self._table: Complexes | None = None
        self._phasors = min(len(self._columns) + len(self._rows), len(weights))
        if self._phasors < len(weights) and len(self._columns) * len(self._rows) <= _LARGEST_TABLE:
            self._table = np.zeros((len(self._columns), len(self._rows)), dtype=complex)
            np.add.at(self._table, (column, row), weights)
        else:
            self._phasors = len(weights)
        cost = self._phasors + (0 if self._table is None else self._table.size / _PRODUCTS_A_PHASOR)
        large = cost >= _GRIDDED_FROM[self._line_axis is not None]
        self._gridded, self._asked = GriddedFactor(k_positions) if large else None, 0

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        uv = to_uv(*as_angles(theta, phi))
        points = uv.reshape(-1, 2)
        if self._line_axis is None or len(points) * len(self._weights) < _CHUNK:
            return self._sums(points).reshape(*uv.shape[:-1], 1)
        # Across a line only the phase changes, and grids and integrals repeat each value along it many times.
        _, first, same = np.unique(
            points[:, self._line_axis].round(13), return_index=True, return_inverse=True
        )
        across = 1 - self._line_axis
        turn = (points[:, across] - points[first[same], across]) * self._k_positions[0, across]
        return (self._sums(points[first])[same] * np.exp(1j * turn)).reshape(*uv.shape[:-1], 1)

    def _sums(self, points: Floats) -> Complexes:
        if (gridded := self._gridded) is not None:
            self._asked += len(points)
            # The table is made once the plain sums would have cost as much.
            break_even = sum(gridded.shape) + np.prod(gridded.shape) / _PRODUCTS_A_PHASOR
            if not gridded.is_filled and self._asked > break_even:
                if self._table is None:
                    gridded.fill(self._k_positions[:, 0], self._k_positions[:, 1], self._weights)
                else:
                    gridded.fill(self._columns, self._rows, self._table)
            if gridded.is_filled:
                return blockwise(gridded.at, points, 128, _CHUNK)
        return blockwise(self._sum, points, self._phasors, _CHUNK)

    def _sum(self, uv: Floats) -> Complexes:
        if self._table is None:
            return np.exp(1j * (uv @ self._k_positions.T)) @ self._weights
        rows = np.exp(1j * (uv[:, :1] * self._columns)) @ self._table
        return np.einsum("dr,dr->d", rows, np.exp(1j * (uv[:, 1:] * self._rows)))


@dataclass(frozen=True)
class _Product:
    element: Pattern
    factor: Pattern

    @property
    def electrical_radius(self) -> float:
        return self.element.electrical_radius + self.factor.electrical_radius

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        theta, phi = as_angles(theta, phi)
        return self.element.field(theta, phi) * self.factor.field(theta, phi)
