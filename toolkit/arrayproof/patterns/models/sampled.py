"""From fields sampled over the sphere to a series, and what the samples tell about their source."""

import numpy as np

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.models.series import SphereSeries, unit_vectors

_NEGLIGIBLE = 1e-10  # of the power
_FAINT = 1e-4
_CONE = np.radians(50)


def sphere_grid(samples: Complexes) -> tuple[Floats, Floats]:
    """Theta as a column and phi as a row, of samples as `SphereSeries.from_samples` takes them."""
    rows, columns = samples.shape[:2]
    return np.linspace(0, np.pi, rows)[:, None], np.arange(columns) * 2 * np.pi / columns


def moved(samples: Complexes, k_shift: Floats) -> Complexes:
    """The field of the same sources, moved by `k_shift` (3,) over the wavenumber."""
    return samples * np.exp(1j * unit_vectors(*sphere_grid(samples)) @ k_shift)[..., None]


def _order(coefficients: Complexes, axis: int, left_out: float) -> int:
    """The lowest order along `axis` that leaves out no more than this share of the power."""
    power = np.sum(np.abs(np.moveaxis(coefficients, axis, 0)) ** 2, axis=tuple(range(1, coefficients.ndim)))
    by_order = np.bincount(np.abs(np.arange(len(power)) - len(power) // 2), power)
    return max(int(np.sum(np.cumsum(by_order[::-1]) > left_out * power.sum())) - 1, 1)


def series_of(samples: Complexes, center: Floats) -> SphereSeries:
    """As `SphereSeries.from_samples`, with the sources' size taken from the harmonics that are there."""
    table = SphereSeries.from_samples(samples, center, 0).coefficients
    for axis in (0, 1):
        middle = table.shape[axis] // 2
        order = min(_order(table, axis, _NEGLIGIBLE), middle)
        table = table.take(np.arange(middle - order, middle + order + 1), axis)
    return SphereSeries(table, center, float(max(_order(table, axis, _FAINT) for axis in (0, 1))))


def is_resolved(samples: Complexes) -> bool:
    """Whether the harmonics die away before the sampling's limit, so that values between samples hold."""
    table = SphereSeries.from_samples(samples, np.zeros(3), 0).coefficients
    return all(_order(table, axis, _FAINT) < 0.9 * (table.shape[axis] // 2) for axis in (0, 1))


def phase_center(samples: Complexes) -> Floats:
    """Where the field near broadside seems to come from: x and y, times the wavenumber.

    A least-squares fit to the phase steps between neighboring samples, each weighted by its power.
    """
    theta, phi = sphere_grid(samples)
    rows = max(int(np.sum(theta <= _CONE)), 2)
    along, across = samples[:rows, :, 0], samples[:rows, :, 1]
    # Ludwig's third definition: these components do not turn with phi.
    fixed = np.stack([along * np.cos(phi) - across * np.sin(phi), along * np.sin(phi) + across * np.cos(phi)])
    products = np.sum(fixed[:, 1:] * fixed[:, :-1].conj(), axis=0).ravel()
    steps = np.diff(unit_vectors(theta[:rows], phi), axis=0).reshape(-1, 3)
    weights = np.sqrt(np.abs(products))
    return np.linalg.lstsq(steps * weights[:, None], np.angle(products) * weights, rcond=None)[0][:2]
