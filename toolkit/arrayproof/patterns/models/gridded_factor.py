"""A large array's factor from a table over u and v, at a cost per direction that is the same for any array.

The factor is band-limited, so samples at twice its Nyquist rate and a short kernel give it everywhere, once
the weights are divided by the kernel's spectrum. This is the interpolation step of a nonuniform FFT, with
the "exponential of semicircle" kernel of Barnett, Magland and af Klinteberg (2019).
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from arrayproof.core.blocks import blocks
from arrayproof.core.numeric import Complexes, Floats, Ints

_TAPS = 14  # for an error near 1e-12 of the sum of the amplitudes
_SHAPE = 2.3 * _TAPS


def _kernel(steps: Floats) -> Floats:
    return np.exp(_SHAPE * (np.sqrt(np.maximum(1 - (2 * steps / _TAPS) ** 2, 0)) - 1))


@dataclass(frozen=True, eq=False)
class _TableAxis:
    """The table's u or v. Along an axis on which the array has no extent, one sample is exact."""

    center: float  # of the array, times the wavenumber
    step: float
    nodes: Floats

    @classmethod
    def of(cls, k_coordinates: Floats) -> "_TableAxis":
        half = float(np.ptp(k_coordinates)) / 2
        step = np.pi / (2 * max(half, 1))
        reach = int(1 / step) + _TAPS // 2 + 1 if half else 0
        return cls(float(k_coordinates.min()) + half, step, np.arange(-reach, reach + 1).astype(float) * step)

    def phasors(self, k_coordinates: Floats) -> Complexes:
        """(coordinates, nodes), over the kernel's spectrum."""
        offsets = k_coordinates[:, None] - self.center
        if len(self.nodes) == 1:
            return np.ones(offsets.shape, complex)
        at, weights = np.polynomial.legendre.leggauss(3 * _TAPS)
        at, weights = at * _TAPS / 2, weights * _TAPS / 2
        spectrum = np.cos(offsets * self.step * at) @ (weights * _kernel(at))
        return np.asarray(np.exp(1j * offsets * self.nodes) / spectrum[:, None], complex)

    def taps(self, at: Floats) -> tuple[Ints, Floats]:
        """For each u or v: the first node that counts, and the share of each from there on."""
        if len(self.nodes) == 1:
            return np.zeros(len(at), int), np.ones((len(at), 1))
        first = np.ceil(at / self.step - _TAPS / 2).astype(int)
        return first + len(self.nodes) // 2, _kernel((at / self.step - first)[:, None] - np.arange(_TAPS))


class GriddedFactor:
    """sum(w_n exp(j k_positions_n . uv)) over the visible region."""

    def __init__(self, k_positions: Floats) -> None:
        self._u, self._v = _TableAxis.of(k_positions[:, 0]), _TableAxis.of(k_positions[:, 1])
        self.shape = len(self._u.nodes), len(self._v.nodes)
        self._windows: Complexes | None = None

    @property
    def is_filled(self) -> bool:
        return self._windows is not None

    def fill(self, columns: Floats, rows: Floats, weights: Complexes) -> None:
        """`weights` is (columns, rows), or (N,) where each element has a column and a row of its own."""
        table = np.zeros(self.shape, complex)
        if weights.ndim == 1:
            for block in blocks(len(weights), sum(self.shape) + table.size / 500):
                table += self._u.phasors(columns[block]).T @ (
                    weights[block, None] * self._v.phasors(rows[block])
                )
        else:
            along_v = np.zeros((len(columns), self.shape[1]), complex)
            for block in blocks(len(rows), self.shape[1] + along_v.size / 500):
                along_v += weights[:, block] @ self._v.phasors(rows[block])
            for block in blocks(len(columns), self.shape[0] + table.size / 500):
                table += self._u.phasors(columns[block]).T @ along_v[block]
        self._windows = sliding_window_view(table, (min(self.shape[0], _TAPS), min(self.shape[1], _TAPS)))

    def at(self, uv: Floats) -> Complexes:
        """(K, 2) -> (K,)."""
        assert self._windows is not None
        (column, along_u), (row, along_v) = self._u.taps(uv[:, 0]), self._v.taps(uv[:, 1])
        near = np.ascontiguousarray(self._windows[column, row])
        across = (along_u[:, None] @ near.view(float))[:, 0].view(complex)
        return np.einsum("kt,kt->k", across, along_v) * np.exp(1j * (uv @ [self._u.center, self._v.center]))
