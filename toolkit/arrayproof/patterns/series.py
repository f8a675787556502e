"""A far field held as a double Fourier series, exact between its samples.

Sources within a radius R radiate no harmonic much above kR, so a finite series gives the field in
every direction. Theta is continued through the poles, where both components change sign.
"""

from dataclasses import dataclass

import numpy as np

from arrayproof.design.numeric import Complexes, Floats

_CHUNK_VALUES = 500_000


def sample_angles(electrical_radius: float) -> tuple[Floats, Floats]:
    """Theta (0 to pi) and phi (0 to below 2 pi) that capture such sources to about -80 dB."""
    order = int(np.ceil(electrical_radius + 4.5 * electrical_radius ** (1 / 3))) + 2
    phi = np.arange(2 * order + 2) * np.pi / (order + 1)
    return phi[: order + 2], phi


def unit_vectors(theta: Floats, phi: Floats) -> Floats:
    """The direction of each (theta, phi), (..., 3)."""
    theta, phi = np.broadcast_arrays(theta, phi)
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)


def _harmonics(angle: Floats, order: int) -> Complexes:
    """exp(j m angle) for m = -order..order, (K, 2 order + 1)."""
    rising = np.cumprod(np.broadcast_to(np.exp(1j * angle)[:, None], (len(angle), order)), axis=1)
    return np.concatenate([rising[:, ::-1].conj(), np.ones((len(angle), 1)), rising], axis=1)


@dataclass(frozen=True, eq=False)
class SphereSeries:
    """A `Pattern`. The series is referred to `center`; `field` is referred to the origin."""

    coefficients: Complexes  # (2L + 1 in theta, 2M + 1 in phi, 2)
    center: Floats  # (3,), times the wavenumber
    electrical_radius: float

    @classmethod
    def from_samples(cls, samples: Complexes, center: Floats, electrical_radius: float) -> "SphereSeries":
        """`samples` is (theta, phi, 2), referred to `center`, evenly over 0..pi and 0..below 2 pi."""
        far_side = -np.roll(samples[-2:0:-1], samples.shape[1] // 2, axis=1)
        torus = np.concatenate([samples, far_side])
        spectrum = np.fft.fftshift(np.fft.fft2(torus, axes=(0, 1), norm="forward"), axes=(0, 1))
        return cls(spectrum[1:, 1:].astype(np.complex128), center, electrical_radius)

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        theta, phi = np.broadcast_arrays(theta, phi)
        rows, columns, _ = self.coefficients.shape
        flat_theta, flat_phi = theta.ravel(), phi.ravel()
        by_component = self.coefficients.transpose(0, 2, 1).reshape(rows, -1)
        result = np.empty((theta.size, 2), complex)
        step = max(1, _CHUNK_VALUES // (rows + 2 * columns))
        for start in range(0, theta.size, step):
            part = slice(start, start + step)
            # Cuts and quadrature grids repeat their thetas, and this product is the costly step.
            distinct, index = np.unique(flat_theta[part], return_inverse=True)
            rings = (_harmonics(distinct, rows // 2) @ by_component).reshape(-1, 2, columns)
            result[part] = (rings[index] @ _harmonics(flat_phi[part], columns // 2)[:, :, None])[:, :, 0]
        shift = np.exp(1j * unit_vectors(theta, phi) @ self.center)
        return result.reshape(*theta.shape, 2) * shift[..., None]

    def mean_power(self) -> float:
        """|E|^2 averaged over the sphere: Parseval in phi, Gauss-Legendre in cos(theta)."""
        rows = len(self.coefficients)
        nodes, weights = np.polynomial.legendre.leggauss(rows // 2 + 2)
        rings = _harmonics(np.arccos(nodes), rows // 2) @ self.coefficients.reshape(rows, -1)
        return float(weights @ np.sum(np.abs(rings) ** 2, axis=1) / 2)

    def scaled(self, factor: complex) -> "SphereSeries":
        return SphereSeries(self.coefficients * factor, self.center, self.electrical_radius)
