"""The mesh of a printed board."""

from dataclasses import dataclass
from math import inf

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.openems.mesh.grid import Grid
from arrayproof.openems.mesh.printed.edge_cells import Stack
from arrayproof.openems.mesh.printed.plane import Plane


@dataclass(frozen=True, eq=False)
class PrintedMesh(Grid):
    """Of any copper."""

    stack: Stack
    plane: Plane
    smallest_gap_cells = inf  # the check of the copper holds every gap

    @property
    def moved(self) -> Floats:
        """No copper is, (1, 2)."""
        return np.zeros((1, 2))

    @property
    def stable_step(self) -> float:
        """Seconds."""
        return min(self.time_step(), self.plane.time_step(self, self.stack))

    @property
    def longest_path(self) -> float:
        """Along the copper, from a port to what is farthest from it. Meters."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import dijkstra

        nodes = np.arange(self.plane.nodes.size).reshape(self.plane.nodes.shape)
        (i, j), (k, m) = map(np.nonzero, self.plane.metal)
        ends = np.append(nodes[i, j], nodes[k, m]), np.append(nodes[i + 1, j], nodes[k, m + 1])
        links = coo_array((np.append(self.x.cells[i], self.y.cells[m]), ends), shape=(nodes.size,) * 2)
        paths = dijkstra(
            links.tocsr(), directed=False, indices=nodes[self.x.feeds, self.y.feeds], min_only=True
        )
        return float(paths[np.isfinite(paths)].max())
