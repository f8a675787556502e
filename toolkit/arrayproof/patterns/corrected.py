"""Array models made from another: some of its elements, and itself corrected by full-wave runs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arrayproof.design.numeric import Complexes, Floats, Ints
from arrayproof.patterns.interface import ArrayModel, Pattern
from arrayproof.patterns.series import SphereSeries, sample_angles

_DISTINCT = 3e-4  # of the weights: runs that differ by less show only the solver's noise


@dataclass(frozen=True, eq=False)
class SomeElements:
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


@dataclass(frozen=True, eq=False)
class _Corrected:
    ideal: Pattern
    measured: SphereSeries

    @property
    def electrical_radius(self) -> float:
        return self.measured.electrical_radius

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        return self.ideal.field(theta, phi) + self.measured.field(theta, phi)


class RunsAndIdeal:
    """An `ArrayModel` that is exact for weights that were run, and ideal for any change from them.

    This is a multi-secant update: R = R0 + (F - R0 W) W+, for tried weights W with patterns F.
    """

    def __init__(
        self, ideal: ArrayModel, tried: Sequence[Complexes], patterns: Sequence[SphereSeries]
    ) -> None:
        self.frequency, self.positions, self._ideal = ideal.frequency, ideal.positions, ideal
        self._measured = SphereSeries.stacked(patterns)
        weights = np.transpose(tried)
        self._shares = np.linalg.pinv(weights, rcond=_DISTINCT)
        # The ideal model knows neither the gain nor the phase of a real patch.
        theta, phi = sample_angles(patterns[-1].electrical_radius)
        front = theta[theta < np.pi / 2, None]
        expected, found = ideal.pattern(tried[-1]).field(front, phi), patterns[-1].field(front, phi)
        weighted = expected * np.sin(front)[..., None]
        scale = np.vdot(weighted, found) / np.vdot(weighted, expected)
        self._untried = scale * (np.eye(len(weights)) - weights @ self._shares)

    def response(self, theta: Floats, phi: Floats) -> Complexes:
        return (
            self._ideal.response(theta, phi) @ self._untried + self._measured.field(theta, phi) @ self._shares
        )

    def pattern(self, weights: Complexes) -> Pattern:
        return _Corrected(
            self._ideal.pattern(self._untried @ weights), self._measured.combined(self._shares @ weights)
        )
