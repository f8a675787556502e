"""Microstrip lines between two edge ports, as boards, and their S-parameters from openEMS."""

import numpy as np
import shapely

from arrayproof.design.spec import Simulation
from arrayproof.geometry.board import Board, Port
from arrayproof.geometry.feeds.tracks import bounds_of, joined, strip
from arrayproof.openems.simulate import DrivenRun


def _board(pieces, ends, widths, substrate, conductivity, margin):
    copper = joined(pieces)
    (left, _), (right, _) = bounds_of(copper, margin)
    own = copper[0], copper[-1]
    ports = tuple(
        Port(index + 1, own[index], ends[index], widths[index] / 4, on_edge=True) for index in (0, 1)
    )
    return Board(substrate, ((left, ends[0][1]), (right, ends[1][1])), tuple(copper), ports, conductivity)


def bent_line(path, width, substrate, conductivity=None, margin=8e-3):
    """Through the points `path`, which starts and ends along y."""
    line = shapely.LineString(path).buffer(width / 2, cap_style="flat", join_style="mitre")
    return _board([line], (path[0], path[-1]), (width, width), substrate, conductivity, margin)


def stepped_line(sections, substrate, conductivity=None, margin=8e-3):
    """Along y, of sections that each have a length and a width."""
    ends = np.cumsum([0, *(length for length, _ in sections)]).tolist()
    pieces = [
        strip((0, low), (0, high), width)
        for low, high, (_, width) in zip(ends, ends[1:], sections, strict=False)
    ]
    widths = sections[0][1], sections[-1][1]
    return _board(pieces, ((0.0, 0.0), (0.0, ends[-1])), widths, substrate, conductivity, margin)


def driven(board, frequency, quality="draft"):
    """With port 1 driven: the band, and S11 and S21 over it, (F, 2)."""
    array = DrivenRun(board, np.array([1, 0j]), frequency, Simulation(quality=quality)).complete(jobs=1).array
    return array.band, array.reflected / array.incident[:, :1]


def scattering(board, frequency, quality="draft"):
    """S11 and S21 at the frequency."""
    band, waves = driven(board, frequency, quality)
    return waves[np.abs(band - frequency).argmin()]
