"""The far field of currents on flat rectangular grids."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import FREE_SPACE_IMPEDANCE, Complexes, Floats
from arrayproof.patterns.models.series import unit_vectors

_CHUNK_VALUES = 1_000_000


@dataclass(frozen=True, eq=False)
class Sheet:
    """Current moments (A m, or V m if magnetic) along one axis, on a grid that is one point thick."""

    coordinates: Sequence[Floats]  # x, y, z in meters
    component: int
    moments: Complexes  # (x, y, z)
    magnetic: bool


def _radiation_vectors(sheets: Sequence[Sheet], wave_vectors: Floats, origin: Floats) -> Complexes:
    """Sum of moment times exp(+j k.r), (electric and magnetic, directions, 3).

    The exponential separates by axis, which turns each sheet's sum into a matrix product.
    """
    tables: dict[tuple[int, bytes], np.ndarray] = {}

    def phases(sheet: Sheet, axis: int) -> np.ndarray:
        key = axis, sheet.coordinates[axis].tobytes()
        if key not in tables:
            # Single precision, as the dumps are.
            angle = np.outer(wave_vectors[:, axis], sheet.coordinates[axis] - origin[axis]).astype(np.float32)
            tables[key] = np.cos(angle) + 1j * np.sin(angle)
        return tables[key]

    vectors = np.zeros((2, len(wave_vectors), 3), complex)
    for sheet in sheets:
        thin, short, long = (int(axis) for axis in np.argsort(sheet.moments.shape, kind="stable"))
        scale = np.abs(sheet.moments).max() or 1.0
        moments = (sheet.moments.transpose(thin, long, short)[0] / scale).astype(np.complex64)
        total = np.einsum("ks,ks->k", phases(sheet, long) @ moments, phases(sheet, short))
        vectors[int(sheet.magnetic), :, sheet.component] += scale * (total * phases(sheet, thin)[:, 0])
    return vectors


def radiate(
    sheets: Sequence[Sheet], wavenumber: float, theta: Floats, phi: Floats, origin: Floats
) -> Complexes:
    """r E_theta and r E_phi in volts, without exp(-jkr), with phase referred to `origin`. (..., 2).

    Balanis, Antenna Theory, 3rd edition, equations 12-10 and 12-12.
    """
    theta, phi = np.broadcast_arrays(theta, phi)
    directions = unit_vectors(theta, phi).reshape(-1, 3)
    step = max(1, _CHUNK_VALUES // max(max(sheet.moments.shape) for sheet in sheets))
    electric, magnetic = np.concatenate(
        [
            _radiation_vectors(sheets, wavenumber * directions[start : start + step], origin)
            for start in range(0, len(directions), step)
        ],
        axis=1,
    )
    field = (
        -1j * wavenumber / (4 * np.pi) * (FREE_SPACE_IMPEDANCE * electric - np.cross(directions, magnetic))
    )
    theta_hat = unit_vectors(theta + np.pi / 2, phi).reshape(-1, 3)
    components = [np.sum(field * basis, axis=1) for basis in (theta_hat, np.cross(directions, theta_hat))]
    return np.stack(components, axis=-1).reshape(*theta.shape, 2)
