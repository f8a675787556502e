"""Where the edge of a meshed metal sheet acts as if it stood.

The field at a sheet's edge is singular, and the mesh holds more of its energy than is there. So would a
wider sheet: for the potential Re sqrt(x + jz), moving the edge out adds pi / 2 of energy for each unit of
length (Rice's path-independent integral, 1968). Both polarizations obey this one potential.
"""

from functools import lru_cache

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.openems.mesh.strip import Cells

_EXTENT = 4  # of the largest cell at the edge


def _lines(cells: Cells, extent: float) -> Floats:
    """The cells next to the edge, continued evenly: farther out, the field is no longer static."""
    lines = np.cumsum(cells)
    count = min(len(cells), 1 + int(np.searchsorted(lines, extent / _EXTENT)))
    return np.append(lines[:count], np.linspace(lines[count - 1], max(extent, 2 * lines[count - 1]), 7)[1:])


@lru_cache(maxsize=1024)
def edge_reach(inside: Cells, outside: Cells, below: Cells, above: Cells) -> float:
    """How far beyond its last line, in meters. Each argument lists some cells, away from the edge."""
    extent = _EXTENT * max(inside[0], outside[0], below[0], above[0])
    x, z = (
        np.concatenate([-_lines(back, extent)[::-1], [0], _lines(ahead, extent)])
        for back, ahead in ((inside, outside), (below, above))
    )
    stiffness, lengths = [], []
    for lines in (x, z):
        cells, difference = np.diff(lines), np.diff(np.eye(len(lines)), axis=0)
        stiffness.append(difference.T / cells @ difference)
        lengths.append(np.diag(np.abs(difference).T @ cells / 2))
    energy = np.kron(stiffness[0], lengths[1]) + np.kron(lengths[0], stiffness[1])
    free = np.pad(np.ones((len(x) - 2, len(z) - 2), bool), 1) & ~np.outer(x <= 0, z == 0)
    potential, free = np.sqrt(x[:, None] + 1j * z).real.ravel(), free.ravel()
    potential[free] = np.linalg.solve(energy[free][:, free], -energy[free][:, ~free] @ potential[~free])
    a, b = np.meshgrid(np.abs(x[[0, -1]]), np.abs(z[[0, -1]]))
    exact = np.sum(a * np.arcsinh(b / a) + b * np.arcsinh(a / b)) / 4
    return float((potential @ energy @ potential - exact) * 2 / np.pi)
