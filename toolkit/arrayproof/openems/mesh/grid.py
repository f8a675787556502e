"""What every mesh is: lines along three axes."""

from dataclasses import dataclass
from math import prod, sqrt

import numpy as np

from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.openems.mesh.lines import MeshAxis
from arrayproof.openems.mesh.strip import Cells

STABILITY_MARGIN = 0.97


@dataclass(frozen=True, eq=False)
class Grid:
    """The lines along each axis."""

    x: MeshAxis
    y: MeshAxis
    z: MeshAxis

    @property
    def axes(self) -> tuple[MeshAxis, MeshAxis, MeshAxis]:
        return self.x, self.y, self.z

    @property
    def cell_count(self) -> int:
        return prod(len(axis.lines) for axis in self.axes)

    def time_step(self, permittivity_z: float = 1.0) -> float:
        """Just inside the Courant limit where no permittivity is under 1, or along z under this. Seconds."""
        lateral = sum(4 / np.min(axis.cells[1:] * axis.cells[:-1]) for axis in (self.x, self.y))
        link, root_dual = 1 / self.z.cells, np.sqrt(self.z.dual_cells[1:-1])
        stiffness = np.diag(link[1:] + link[:-1]) - np.diag(link[1:-1], 1) - np.diag(link[1:-1], -1)
        vertical = np.linalg.eigvalsh(stiffness / np.outer(root_dual, root_dual))[-1]
        return float(
            f"{STABILITY_MARGIN * 2 / (LIGHT_SPEED * sqrt(lateral / permittivity_z + vertical)):.4e}"
        )


def layers(z: MeshAxis) -> tuple[Cells, Cells]:
    """The cells below and above the copper's plane, outward from it."""
    ground, top = z.board
    return tuple(z.cells[ground:top]), tuple(z.cells[top:])
