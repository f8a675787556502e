"""The currents on the closed surface around the board that radiate the same field.

E is taken on a face and H half a cell outside it, as the mesh holds them. Each then stands for a
current at the other's place. That pair satisfies the mesh's own Huygens principle exactly, where
fields interpolated to common points would lose a few percent on coarse cells.
"""

import numpy as np

from arrayproof.core.numeric import Complexes
from arrayproof.openems.mesh.grid import Grid
from arrayproof.openems.model.surface import Face
from arrayproof.openems.readout.transform import Sheet


def face_currents(face: Face, mesh: Grid, electric: Complexes, magnetic: Complexes) -> list[Sheet]:
    """J = n x H and M = -n x E from dumps of shape (3, x, y, z)."""
    on_lines = face.dump_coordinates(mesh, magnetic=False)
    between = face.dump_coordinates(mesh, magnetic=True)
    following, last = (face.normal + 1) % 3, (face.normal + 2) % 3
    outward = 1 if face.upper else -1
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
        outer[face.normal] = between[face.normal]
        sheets.append(Sheet(inner, along, -sign * h * area, magnetic=False))
        sheets.append(Sheet(outer, across, -sign * e * area, magnetic=True))
    return sheets
