"""The closed surface around the board, on which a run dumps its fields."""

from dataclasses import dataclass

from arrayproof.core.numeric import Floats
from arrayproof.openems.mesh.grid import Grid

SUBSTRATE_DUMP = "substrate_E"


@dataclass(frozen=True)
class Face:
    """One of the surface's six sides."""

    normal: int  # 0, 1, 2 for x, y, z
    upper: bool

    def dump_name(self, *, magnetic: bool) -> str:
        return f"surface_{'H' if magnetic else 'E'}_{'xyz'[self.normal]}{'p' if self.upper else 'n'}"

    def dump_coordinates(self, mesh: Grid, *, magnetic: bool, from_line: int = 0) -> list[Floats]:
        """Where openEMS says that the dump lies: on lines for E, between them for H. `from_line` is in x."""
        coordinates = []
        for index, axis in enumerate(mesh.axes):
            first, last = axis.box
            if index == self.normal:
                first = last = last if self.upper else first - magnetic
            first = max(first, from_line) if index == 0 else first
            coordinates.append((axis.midpoints if magnetic else axis.lines)[first : last + 1])
        return coordinates


FACES = tuple(Face(normal, upper) for normal in range(3) for upper in (False, True))
LEFT_FACE, RIGHT_FACE = FACES[:2]


def substrate_coordinates(mesh: Grid, from_line: int = 0) -> list[Floats]:
    """The lines of the substrate's dump, along x from `from_line`."""
    starts = (from_line, 0, 0)
    return [
        axis.lines[max(axis.board[0], start) : axis.board[1] + 1]
        for axis, start in zip(mesh.axes, starts, strict=True)
    ]
