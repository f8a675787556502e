"""The copper that has a quicker mesh: rectangles that resonate along y, each on a probe of its own."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Floats
from arrayproof.geometry.board import Board, Port

_ON_THE_LINE = 1e-9  # meters


@dataclass(frozen=True)
class FedRectangle:
    """Meters. The probe is `probe_y` from the center, along the length."""

    length: float
    width: float
    probe_y: float
    probe_radius: float

    @property
    def reaches(self) -> Floats:
        """From the probe to the lower and the upper radiating edge."""
        return self.length / 2 + np.array([self.probe_y, -self.probe_y])


def _fed_rectangle(port: Port) -> FedRectangle | None:
    middle, (width, length) = port.copper.as_rectangle() or ((0, 0), (0, 0))
    x, y = np.subtract(port.offset, middle).tolist()
    if not width or port.on_edge or abs(x) > _ON_THE_LINE or abs(y) > length / 2:
        return None
    return FedRectangle(length, width, y, port.radius)


def is_printed(board: Board) -> bool:
    """Whether it has any other copper, and so needs the mesh of `printed`."""
    each_fed_once = Counter(port.copper for port in board.ports) == Counter(board.copper)
    return board.has_network or not each_fed_once or not all(map(_fed_rectangle, board.ports))


def fed_rectangles(board: Board) -> tuple[list[FedRectangle], Floats]:
    """The copper at each port, and its center, (ports, 2), of a board that is not printed."""
    rectangles, centers = [], []
    for port in board.ports:
        rectangle, box = _fed_rectangle(port), port.copper.as_rectangle()
        assert rectangle and box
        rectangles.append(rectangle)
        centers.append(np.add(port.copper.origin, box[0]))
    return rectangles, np.array(centers)
