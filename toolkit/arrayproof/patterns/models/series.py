"""A far field held as a double Fourier series, exact between its samples.

Sources within a radius R radiate no harmonic much above kR, so a finite series gives the field in
every direction. Theta is continued through the poles, where both components change sign.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.design.arguments import as_angles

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

    coefficients: Complexes  # (2L + 1 in theta, 2M + 1 in phi, 2), and a last axis if stacked
    center: Floats  # (3,), times the wavenumber
    electrical_radius: float

    def __repr__(self) -> str:
        return f"SphereSeries(coefficients of shape {self.coefficients.shape})"

    @classmethod
    def from_samples(cls, samples: Complexes, center: Floats, electrical_radius: float) -> "SphereSeries":
        """`samples` is (theta, phi, 2), referred to `center`, evenly over 0..pi and 0..below 2 pi."""
        far_side = -np.roll(samples[-2:0:-1], samples.shape[1] // 2, axis=1)
        torus = np.concatenate([samples, far_side])
        spectrum = np.fft.fftshift(np.fft.fft2(torus, axes=(0, 1), norm="forward"), axes=(0, 1))
        return cls(spectrum[1:, 1:].astype(np.complex128), center, electrical_radius)

    @classmethod
    def stacked(cls, patterns: Sequence["SphereSeries"]) -> "SphereSeries":
        """Patterns of one board, along a new last axis."""
        return replace(patterns[0], coefficients=np.stack([each.coefficients for each in patterns], axis=-1))

    def combined(self, weights: Complexes) -> "SphereSeries":
        """Stacked patterns, summed with `weights` (N,), or with each column of (N, K)."""
        flat = self.coefficients.reshape(-1, len(weights)) @ weights
        return replace(self, coefficients=flat.reshape(*self.coefficients.shape[:3], *weights.shape[1:]))

    def samples(self) -> Complexes:
        """What `from_samples` takes."""
        padding = [(1, 0)] * 2 + [(0, 0)] * (self.coefficients.ndim - 2)
        spectrum = np.fft.ifftshift(np.pad(self.coefficients, padding), axes=(0, 1))
        return np.fft.ifft2(spectrum, axes=(0, 1), norm="forward")[: len(spectrum) // 2 + 1]

    def mirrored_in_x(self) -> "SphereSeries":
        """Of the sources reflected in the plane through `center`: phi becomes pi - phi, and E_phi turns."""
        order = self.coefficients.shape[1] // 2
        signs = np.outer((-1.0) ** np.arange(-order, order + 1), [1, -1])
        return replace(self, coefficients=self.coefficients[:, ::-1] * signs)

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        theta, phi = np.broadcast_arrays(*as_angles(theta, phi))
        angles, table = [theta.ravel(), phi.ravel()], self.coefficients
        # The first product is the costly one, so it takes the angle that repeats more.
        if len(np.unique(angles[1])) < len(np.unique(angles[0])):
            angles, table = angles[::-1], table.swapaxes(0, 1)
        rows, columns, *trailing = table.shape
        table = table.reshape(rows, -1)
        result = np.empty((theta.size, table.shape[1] // columns), complex)
        order = np.argsort(angles[0], kind="stable")
        step = max(1, _CHUNK_VALUES // table.shape[1])
        for start in range(0, theta.size, step):
            part = order[start : start + step]
            distinct, index = np.unique(angles[0][part], return_inverse=True)
            rings = (_harmonics(distinct, rows // 2) @ table).reshape(len(distinct), columns, -1)
            along = _harmonics(angles[1][part], columns // 2)
            result[part] = along @ rings[0] if len(distinct) == 1 else (along[:, None] @ rings[index])[:, 0]
        result *= np.exp(1j * unit_vectors(theta, phi) @ self.center).reshape(-1, 1)
        return result.reshape(*theta.shape, *trailing)

    def on_grid(self, theta: Floats, phi: Floats) -> Complexes:
        """`field` at each theta (A,) with each phi (B,), in one pass over the coefficients."""
        rows, columns, *trailing = self.coefficients.shape
        meridians = _harmonics(phi, columns // 2) @ self.coefficients.reshape(rows, columns, -1)
        result = _harmonics(theta, rows // 2) @ meridians.reshape(rows, -1)
        result = result.reshape(len(theta), len(phi), -1)
        result *= np.exp(1j * (unit_vectors(theta[:, None], phi) @ self.center))[..., None]
        return result.reshape(len(theta), len(phi), *trailing)

    def mean_power(self) -> float:
        """|E|^2 averaged over the sphere: Parseval in phi, Gauss-Legendre in cos(theta)."""
        rows = len(self.coefficients)
        nodes, weights = np.polynomial.legendre.leggauss(rows // 2 + 2)
        rings = _harmonics(np.arccos(nodes), rows // 2) @ self.coefficients.reshape(rows, -1)
        return float(weights @ np.sum(np.abs(rings) ** 2, axis=1) / 2)
