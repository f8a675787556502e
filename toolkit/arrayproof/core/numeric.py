"""Array types, physical constants, and the arithmetic that every floor needs."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

# CODATA 2018. Importing scipy.constants for three numbers would slow every command's start.
LIGHT_SPEED = 299_792_458.0
MU_0 = 1.25663706212e-6
EPSILON_0 = 1 / (MU_0 * LIGHT_SPEED**2)
FREE_SPACE_IMPEDANCE = MU_0 * LIGHT_SPEED
PORT_IMPEDANCE = 50.0
MATCHED_DB = -10.0  # the reflection up to which a port counts as matched
_FEW_POINTS = 150  # comparing all their pairs takes a millisecond; loading SciPy takes 300


def wavenumber(frequency: float) -> float:
    """Free-space wavenumber in rad/m."""
    return 2 * np.pi * frequency / LIGHT_SPEED


def neighbor_distances(points: Floats, norm: float = 2) -> Floats:
    """From each of the points (N, 2) to the nearest other, (N,); infinite for a lone one."""
    if len(points) <= _FEW_POINTS:
        distances = np.linalg.norm(points[:, None] - points, norm, axis=-1)
        np.fill_diagonal(distances, np.inf)
        return np.asarray(distances.min(axis=1, initial=np.inf))
    from scipy.spatial import KDTree

    return np.asarray(KDTree(points).query(points, k=2, p=norm)[0][:, 1])
