"""Least squares in a few unknowns. SciPy has it, but loading SciPy adds a sixth to a cached `verify`."""

from collections.abc import Callable

import numpy as np

from arrayproof.core.numeric import Floats

_MOST_STEPS, _PROBE, _SETTLED = 200, 1e-7, 1e-9


def fit_within(residuals: Callable[[Floats], Floats], start: Floats, bounds: Floats, scale: Floats) -> Floats:
    """The unknowns (K,) with the least sum of squared `residuals`, by Levenberg and Marquardt's method.

    `bounds` (2, K) are their lowest and highest values, and `scale` (K,) a typical change of each.
    """
    best, left, damping = start, residuals(start), 1.0
    for _ in range(_MOST_STEPS):
        slopes = np.transpose([residuals(best + each) - left for each in _PROBE * np.diag(scale)]) / _PROBE
        downhill = -slopes.T @ left
        slopes[:, best == np.where(downhill > 0, bounds[1], bounds[0])] = 0  # held by its bound
        while True:
            step = np.linalg.solve(slopes.T @ slopes + damping * np.eye(len(best)), -slopes.T @ left)
            if not np.abs(step).max() > _SETTLED:
                return best
            trial = np.clip(best + step * scale, *bounds)
            if (tried := residuals(trial)) @ tried < left @ left:
                break
            damping *= 4
        best, left, damping = trial, tried, max(damping / 3, 1e-12)
    return best
