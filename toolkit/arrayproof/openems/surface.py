"""The closed surface around the board, and the currents on it that radiate the same field.

E is taken on a face and H half a cell outside it, as the mesh holds them. Each then stands for a
current at the other's place. That pair satisfies the mesh's own Huygens principle exactly, where
fields interpolated to common points would lose a few percent on coarse cells.
"""

from dataclasses import dataclass

import numpy as np

from arrayproof.design.numeric import Complexes, Floats
from arrayproof.openems.mesh import Mesh
from arrayproof.openems.transform import Sheet

SUBSTRATE_DUMP = "substrate_E"


@dataclass(frozen=True)
class Face:
    normal: int  # 0, 1, 2 for x, y, z
    upper: bool

    def dump_name(self, *, magnetic: bool) -> str:
        return f"surface_{'H' if magnetic else 'E'}_{'xyz'[self.normal]}{'p' if self.upper else 'n'}"

    def dump_coordinates(self, mesh: Mesh, *, magnetic: bool) -> list[Floats]:
        """Where openEMS says that the dump lies: on lines for E, between them for H."""
        coordinates = []
        for index, axis in enumerate(mesh.axes):
            first, last = axis.box
            if index == self.normal:
                first = last = last if self.upper else first - magnetic
            coordinates.append((axis.midpoints if magnetic else axis.lines)[first : last + 1])
        return coordinates

    def sheets(self, mesh: Mesh, electric: Complexes, magnetic: Complexes) -> list[Sheet]:
        """J = n x H and M = -n x E from dumps of shape (3, x, y, z)."""
        on_lines = self.dump_coordinates(mesh, magnetic=False)
        between = self.dump_coordinates(mesh, magnetic=True)
        following, last = (self.normal + 1) % 3, (self.normal + 2) % 3
        outward = 1 if self.upper else -1
        sheets = []
        for along, across, sign in ((following, last, outward), (last, following, -outward)):
            keep = tuple(slice(-1) if axis == along else slice(None) for axis in range(3))
            lengths = [np.ones(1)] * 3
            lengths[along] = mesh.axes[along].cells[slice(*mesh.axes[along].box)]
            first, final = mesh.axes[across].box
            lengths[across] = mesh.axes[across].dual_cells[first : final + 1]
            area = np.einsum("i,j,k->ijk", *lengths)
            e, h = electric[along][keep], magnetic[across][keep]
            inner = list(on_lines)
            inner[along] = between[along][:-1]
            outer = list(inner)
            outer[self.normal] = between[self.normal]
            sheets.append(Sheet(inner, along, -sign * h * area, magnetic=False))
            sheets.append(Sheet(outer, across, -sign * e * area, magnetic=True))
        return sheets


FACES = tuple(Face(normal, upper) for normal in range(3) for upper in (False, True))
