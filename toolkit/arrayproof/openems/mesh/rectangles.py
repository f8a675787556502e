"""The copper that the mesher can take: rectangles that resonate along y, each on a port of its own."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Floats
from arrayproof.geometry.board import Board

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


def _refusal(place: str) -> InputError:
    return InputError(
        f"{place} cannot be meshed. Draw only rectangles with sides along x and y, each with one port on "
        "its center line along y, or export the board to another solver."
    )


def fed_rectangles(board: Board) -> tuple[list[FedRectangle], Floats]:
    """The copper at each port, and its center, (ports, 2). Refuses a board that has any other."""
    port_count = Counter(port.copper for port in board.ports)
    for polygon in board.copper:
        if not port_count[polygon]:
            x, y = polygon.points[0] * 1e3
            raise _refusal(f"The copper at ({x:.6g}, {y:.6g}) mm, which has no port,")
    rectangles, centers = [], []
    for port in board.ports:
        middle, (width, length) = port.copper.as_rectangle() or ((0, 0), (0, 0))
        x, y = np.subtract(port.offset, middle).tolist()
        if not width or port_count[port.copper] > 1 or abs(x) > _ON_THE_LINE or abs(y) > length / 2:
            raise _refusal(f"The copper at port {port.number}")
        rectangles.append(FedRectangle(length, width, y, port.radius))
        centers.append(np.add(port.copper.origin, middle))
    return rectangles, np.array(centers)
