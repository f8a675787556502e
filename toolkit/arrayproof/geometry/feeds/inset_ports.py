"""A short 50 ohm line, and so a port, for each inset patch."""

from collections.abc import Iterable

import numpy as np

from arrayproof.geometry.board import Board, Placement, Port, Substrate
from arrayproof.geometry.feeds.tracks import bounds_of, joined, launch_length, lower_edge, strip
from arrayproof.geometry.lines import lines_on


def inset_fed_board(
    substrate: Substrate,
    placements: Iterable[Placement],
    margin: float,
    conductivity: float | None,
    frequency: float,
) -> Board:
    """The lines of one row run to the lower edge. Those of several end on probes from behind."""
    placements, width = tuple(placements), lines_on(substrate, frequency).usual_width
    edges = np.array([lower_edge(each) for each in placements])
    on_edge = bool(np.ptp(edges[:, 1]) < 1e-9)
    lead = max(margin, 2 * launch_length(substrate)) if on_edge else 2 * substrate.thickness + width / 2
    ports = []
    for placed, (x, y) in zip(placements, edges.tolist(), strict=True):
        line = strip((x, y), (x, y - lead - (0 if on_edge else width / 2)), width)
        (copper,) = joined([placed.patch.shape((placed.x, placed.y)), line])
        ports.append(Port(placed.element + 1, copper, (x, y - lead), width / 4, on_edge))
    polygons = tuple(port.copper for port in ports)
    bounds = bounds_of(polygons, margin, ports[0].position[1] if on_edge else None)
    return Board(substrate, bounds, polygons, tuple(ports), conductivity, placements, margin)
