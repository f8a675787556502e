"""Array models made from another: some of its elements, and itself corrected by full-wave runs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Complexes, Floats, Ints, wavenumber
from arrayproof.patterns.interface import ArrayModel, Pattern
from arrayproof.patterns.models.series import SphereSeries, sample_angles
from arrayproof.patterns.sky import to_uv

_INNER_UNCERTAINTY = 0.05  # of an inner element's pattern, over an edge element's
_DISTINCT = 3e-4  # of the weights: runs that differ by less show only the solver's noise


@dataclass(frozen=True, eq=False)
class SubarrayModel:
    """The elements `rows` of a model, with the others terminated."""

    whole: ArrayModel
    rows: Ints

    @property
    def frequency(self) -> float:
        return self.whole.frequency

    @property
    def positions(self) -> Floats:
        return self.whole.positions[self.rows]

    def response(self, theta: Floats, phi: Floats) -> Complexes:
        return self.whole.response(theta, phi)[..., self.rows]

    def pattern(self, weights: Complexes) -> Pattern:
        spread = np.zeros(len(self.whole.positions), complex)
        spread[self.rows] = weights
        return self.whole.pattern(spread)


def _blend(theta: Floats, phi: Floats) -> Floats:
    """How far a direction looks along x, and along y, (..., 2). The two sum to 1."""
    squares = to_uv(theta, phi) ** 2 + 0.01
    return squares / squares.sum(axis=-1, keepdims=True)


@dataclass(frozen=True, eq=False)
class _Corrected:
    ideal: list[Pattern]  # along x, and along y
    measured: SphereSeries  # the same two, stacked

    @property
    def electrical_radius(self) -> float:
        return self.measured.electrical_radius

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        ideal = np.stack([each.field(theta, phi) for each in self.ideal], axis=-1)
        return np.sum((ideal + self.measured.field(theta, phi)) * _blend(theta, phi)[..., None, :], axis=-1)


class CorrectedModel:
    """An `ArrayModel` that is exact for weights that were run, and nearly ideal for a change from them.

    This is a multi-secant update, R = R0 + (F - R0 W) W+, for tried weights W with patterns F. The
    pseudo-inverse lays the residual at the elements by the two edges that a direction looks across:
    theirs are the embedded patterns that differ most, above all in cross-polarization.
    """

    def __init__(
        self, ideal: ArrayModel, tried: Sequence[Complexes], patterns: Sequence[SphereSeries]
    ) -> None:
        self.frequency, self.positions, self._ideal = ideal.frequency, ideal.positions, ideal
        self._measured = SphereSeries.stacked(patterns)
        weights, k_positions = np.transpose(tried), wavenumber(self.frequency) * self.positions
        inward = np.minimum(k_positions - k_positions.min(axis=0), k_positions.max(axis=0) - k_positions).T
        uncertainty = _INNER_UNCERTAINTY + 1 / (1 + inward**2)
        self._shares = np.linalg.pinv(uncertainty[..., None] * weights, _DISTINCT) * uncertainty[:, None]
        # The ideal model knows neither the gain nor the phase of a real patch.
        theta, phi = sample_angles(patterns[-1].electrical_radius)
        front = theta[theta < np.pi / 2, None]
        expected, simulated = ideal.pattern(tried[-1]).field(front, phi), patterns[-1].field(front, phi)
        weighted = expected * np.sin(front)[..., None]
        self._scale = np.vdot(weighted, simulated) / np.vdot(weighted, expected)
        self._tried = weights

    def response(self, theta: Floats, phi: Floats) -> Complexes:
        ideal = self._scale * self._ideal.response(theta, phi)
        residuals = self._measured.field(theta, phi) - ideal @ self._tried
        return ideal + residuals @ np.tensordot(_blend(theta, phi), self._shares, axes=1)

    def pattern(self, weights: Complexes) -> Pattern:
        shares = self._shares @ weights
        untried = self._scale * (weights - shares @ self._tried.T)
        return _Corrected([self._ideal.pattern(each) for each in untried], self._measured.combined(shares.T))
