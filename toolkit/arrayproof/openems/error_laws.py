"""The error of each quality, and what widens it. verify/convergence.py sets and checks the figures."""

from math import radians, sin

from arrayproof.core.numeric import LIGHT_SPEED, wavenumber
from arrayproof.design.spec import Goal, Quality, finer_than
from arrayproof.geometry.board import Board, Substrate
from arrayproof.patterns.goals.error import ErrorLaw
from arrayproof.patterns.records import Metrics

ERRORS: dict[Quality, ErrorLaw] = {
    "draft": ErrorLaw(0.04, 0.06),
    "standard": ErrorLaw(0.02, 0.006),
    "fine": ErrorLaw(0.008, 0.0025),
}
# Errors are of second order in the cell.
REFERENCE_ERROR = ERRORS["fine"].times(0.5)

# On foam and on thick boards, the loads on a patch's edges no longer make up for a coarse mesh.
_LEAST_PERMITTIVITY, _THICKEST_WAVELENGTHS, _HARD_FACTOR = 2.0, 0.055, 6.0
# Coupling grows with the board's thickness, and so does its error.
_THIN_WAVELENGTHS = 0.013
# A patch's fringing field reaches past a narrow margin, where the mesh does not resolve it.
_WIDE_MARGIN_THICKNESSES, _WITH_NO_MARGIN = 3.0, 0.12
# A beam near the horizon lights the board's edges and grazes the absorber.
_AT_THE_HORIZON = 6.0
# Of the phase by which the mesh moves the patches of an irregular layout.
_LEFT_OF_A_MOVE = 0.7


def next_error(quality: Quality) -> ErrorLaw:
    """That of the next finer mesh."""
    return ERRORS[finer] if (finer := finer_than(quality)) else REFERENCE_ERROR


def error_factor(substrate: Substrate, frequency: float) -> float:
    """By how much the error laws widen on this substrate."""
    is_thick = substrate.thickness > _THICKEST_WAVELENGTHS * LIGHT_SPEED / frequency
    return _HARD_FACTOR if is_thick or substrate.permittivity < _LEAST_PERMITTIVITY else 1.0


def lowest_beam_deg(array_factor: Metrics, goal: Goal | None) -> float:
    """The largest theta of the beam, its grating lobes and its scan range."""
    beams = (each.theta_deg for each in (array_factor.peak, *array_factor.grating_lobes))
    return max(map(abs, (*beams, *((goal and goal.scan_deg) or ()))))


def widened(law: ErrorLaw, board: Board, frequency: float, beam_deg: float, moved: float) -> ErrorLaw:
    """The law for this board, with its lowest beam at `beam_deg` and its patches moved by up to `moved`."""
    thickness = board.substrate.thickness
    added = _WITH_NO_MARGIN * max(0.0, 1 - board.margin / (_WIDE_MARGIN_THICKNESSES * thickness))
    if len(board.copper) > 1:
        added += max(0.0, thickness * frequency / LIGHT_SPEED - _THIN_WAVELENGTHS)
    # Draft has more to spare than standard, so it needs no more added.
    added *= min(1.0, law.scattered / ERRORS["standard"].scattered)
    added += _AT_THE_HORIZON * sin(radians(beam_deg)) ** 4 * law.scattered
    added += _LEFT_OF_A_MOVE * wavenumber(frequency) * moved
    scaled = law.times(error_factor(board.substrate, frequency))
    return ErrorLaw(scaled.relative, scaled.scattered + added)
