"""A pattern between samples that a series cannot take: uneven, of a part of the sphere, or of power alone."""

import numpy as np

from arrayproof.core.numeric import Complexes, Floats

WIDEST_STEP = np.radians(45.1)  # a wider gap between samples is a part that is missing
_EDGE = 1e-5  # radians; files round their angles
_MARGIN = 8  # samples repeated past a seam or a pole, over which a spline forgets its end
_FAINT = 1e-4  # of the power
_UNCERTAIN = 0.01  # of the peak


class SplinePattern:
    """A `Pattern` of quintic splines, and zero outside its samples.

    `samples` is (theta, phi, 2) for a field, or (theta, phi, 1) for the magnitude alone. The spline is then
    of the power, which is smooth through a null, and `field` has one component with no phase.
    Angles are radians: theta rises within 0..pi, and phi within 0..2 pi.
    """

    def __init__(self, theta: Floats, phi: Floats, samples: Complexes) -> None:
        self._is_power = samples.shape[-1] == 1
        values = np.abs(samples) ** 2 if self._is_power else np.concatenate([samples.real, samples.imag], -1)
        gaps = np.diff(phi, append=phi[0] + 2 * np.pi)
        self._is_round = bool(gaps.max() <= min(WIDEST_STEP, 4 * np.median(gaps)))
        if self._is_round:
            theta, values = _through_poles(theta, phi, values, 1 if self._is_power else -1)
            kept = np.arange(-_MARGIN, len(phi) + _MARGIN)
        else:
            kept = np.arange(len(phi)) + gaps.argmax() + 1
        self._theta, self._phi = theta, phi[kept % len(phi)] + 2 * np.pi * (kept // len(phi))
        self._values = values[:, kept % len(phi)]
        self._splines = self._fitted(5)
        self.electrical_radius = self._bandwidth()

    def _fitted(self, degree: int) -> list:
        from scipy.interpolate import RectBivariateSpline

        kx, ky = (min(degree, len(each) - 1) for each in (self._theta, self._phi))
        channels = np.moveaxis(self._values, -1, 0)
        return [RectBivariateSpline(self._theta, self._phi, each, kx=kx, ky=ky) for each in channels]

    def _bandwidth(self) -> float:
        """The highest harmonic that is not faint, along either angle."""
        from scipy.fft import dct

        axes = [np.linspace(each[0], each[-1], len(each)) for each in (self._theta, self._phi)]
        even, highest = np.stack([spline(*axes) for spline in self._splines], axis=-1), 2.0
        for axis, angles in enumerate(axes):
            power = np.sum(dct(even, axis=axis, norm="ortho") ** 2, axis=(1 - axis, 2))
            order = np.sum(np.cumsum(power[::-1]) > _FAINT * power.sum())
            highest = max(highest, float(order * np.pi / np.ptp(angles)))
        return highest

    def is_resolved(self) -> bool:
        """Whether a cubic spline agrees between the samples."""
        middles = [(each[1:] + each[:-1]) / 2 for each in (self._theta, self._phi)]
        pairs = zip(self._splines, self._fitted(3), strict=True)
        worst = max(np.abs(fine(*middles) - rough(*middles)).max() for fine, rough in pairs)
        return bool(worst < _UNCERTAIN * np.abs(self._values).max())

    def _located(self, theta: Floats, phi: Floats) -> tuple[Floats, Floats, np.ndarray, np.ndarray]:
        """The angles in the splines' range, whether they were folded, and whether samples surround them."""
        theta, phi = np.broadcast_arrays((theta + np.pi) % (2 * np.pi) - np.pi, phi)
        folded, start = theta < 0, 0 if self._is_round else self._phi[0] - _EDGE
        theta, phi = np.abs(theta), (phi + np.pi * folded - start) % (2 * np.pi) + start
        inside = (theta >= self._theta[0] - _EDGE) & (theta <= self._theta[-1] + _EDGE)
        return theta, phi, folded, inside & ((phi <= self._phi[-1] + _EDGE) | (np.sin(theta) < _EDGE))

    def covers(self, theta: Floats, phi: Floats) -> np.ndarray:
        """Whether each direction lies among the samples."""
        return self._located(theta, phi)[3]

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        theta, phi, folded, inside = self._located(theta, phi)
        values = np.zeros((*theta.shape, len(self._splines)))
        values[inside] = np.stack([spline.ev(theta[inside], phi[inside]) for spline in self._splines], -1)
        if self._is_power:
            return np.sqrt(np.maximum(values, 0)).astype(complex)
        return np.where(folded, -1, 1)[..., None] * (values[..., :2] + 1j * values[..., 2:])


def _through_poles(theta: Floats, phi: Floats, values: Floats, sign: int) -> tuple[Floats, Floats]:
    """Theta continued over each pole that it reaches within a step. There a field changes sign."""
    from scipy.interpolate import CubicSpline

    closed = np.append(phi, phi[0] + 2 * np.pi), np.concatenate([values, values[:, :1]], axis=1)
    opposite = sign * CubicSpline(*closed, axis=1, bc_type="periodic")(phi + np.pi)
    reach = np.diff(theta).max() + _EDGE
    off_pole = np.flatnonzero(np.sin(theta) > _EDGE)[::-1]
    before = off_pole[-_MARGIN:] if theta[0] <= reach else off_pole[:0]
    after = off_pole[:_MARGIN] if theta[-1] >= np.pi - reach else off_pole[:0]
    return (
        np.concatenate([-theta[before], theta, 2 * np.pi - theta[after]]),
        np.concatenate([opposite[before], values, opposite[after]]),
    )
