"""A coaxial probe, and so a port, for each element."""

from collections.abc import Iterable

import numpy as np

from arrayproof.geometry.board import Board, Placement, Port, Substrate
from arrayproof.geometry.elements.matching import foreseen_mismatch, matched_patch, sizing_cure


def probe_fed_board(
    substrate: Substrate, placements: Iterable[Placement], margin: float, conductivity: float | None = None
) -> Board:
    """Port n feeds the nth of `placements`, and the board ends `margin` meters beyond their copper."""
    placements, ports = tuple(placements), []
    for placed in placements:
        patch, copper = placed.patch, placed.patch.copper((placed.x, placed.y))
        ports.append(Port(placed.element + 1, copper, (0.0, patch.feed_offset), patch.probe_radius))
    polygons = tuple(port.copper for port in ports)
    points = np.vstack([polygon.points for polygon in polygons])
    bounds = tuple((points.min(axis=0) - margin).tolist()), tuple((points.max(axis=0) + margin).tolist())
    return Board(substrate, bounds, polygons, tuple(ports), conductivity, placements, margin, _advice)


def _advice(board: Board, port: int, frequency: float, is_observed: bool) -> str | None:
    fed = frequency, board.substrate, board.placements[port].patch
    if is_observed:
        return sizing_cure(*fed)
    return foreseen_mismatch(*fed, board.margin) if matched_patch(*fed) is None else None
