"""The closed surface around the board, on which a run dumps its fields."""

from dataclasses import dataclass

from arrayproof.core.numeric import Floats
from arrayproof.openems.mesh.cells import Mesh

SUBSTRATE_DUMP = "substrate_E"


@dataclass(frozen=True)
class Face:
    """One of the surface's six sides."""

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


FACES = tuple(Face(normal, upper) for normal in range(3) for upper in (False, True))
