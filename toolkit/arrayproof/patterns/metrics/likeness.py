"""How far a pattern is from the one that its weights were meant to give."""

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.sky import decibels, power_uv, to_angles, to_uv

REACH_DEG = 75.0  # nearer to the horizon, the board's edges decide and no weights can
_BESIDE_THE_BEAM_DEG = 5.0


def compared_directions(aperture: Aperture, peak: Floats, density: float) -> Floats:
    """Points (K, 2) out to `REACH_DEG`, or past a lower beam: for a line, those in its own plane."""
    reach = float(np.radians(np.clip(np.degrees(to_angles(peak)[0]) + _BESIDE_THE_BEAM_DEG, REACH_DEG, 90)))
    if aperture.axis is not None:
        count = int(np.ceil(reach * density / aperture.lobe))
        return np.sin(np.linspace(-reach, reach, 2 * count + 1))[:, None] * aperture.axis
    steps, sine = aperture.lobes / (density / 2), np.sin(reach)
    u, v = (step * np.arange(-int(sine / step), int(sine / step) + 1) for step in steps)
    grid = np.stack(np.meshgrid(u, v), axis=-1).reshape(-1, 2)
    rim = to_uv(reach, np.linspace(0, 2 * np.pi, 4 * int(2 / steps.min()), endpoint=False))
    return np.vstack([grid[np.linalg.norm(grid, axis=1) < sine], rim, peak])


def largest_difference_db(pattern: Pattern, wanted: Pattern, aperture: Aperture, peak: Floats) -> float:
    """Of the two |E| in `compared_directions`, each over its highest there. `peak` is that of `wanted`."""
    uv = compared_directions(aperture, peak, 12 if aperture.axis is None else 40)
    own, other = (np.sqrt(power_uv(each, uv)) for each in (pattern, wanted))
    return float(decibels(np.abs(own / own.max() - other / other.max()).max() ** 2))
