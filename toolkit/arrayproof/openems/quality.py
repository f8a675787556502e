"""What draft, standard and fine mean: the mesh, the run's length, and what a run must satisfy."""

from dataclasses import dataclass

from arrayproof.design.numeric import LIGHT_SPEED
from arrayproof.design.spec import Quality, finer_than
from arrayproof.geometry.board import Board, Substrate
from arrayproof.openems.absorber import MEDIUM, THICK, THICKEST, THIN, Absorber
from arrayproof.patterns.error import ErrorLaw


@dataclass(frozen=True)
class Resolution:
    cells_along: float  # on a patch's resonant side
    cells_across: float
    substrate_cells: int
    board_cells_per_wavelength: float  # between patches; of the free-space wavelength
    growth: float  # largest ratio of neighboring cells on the board
    absorber: Absorber
    ring_time: float  # simulated after the pulse, in time constants of a matched patch


@dataclass(frozen=True)
class Tolerances:
    incident_db: float  # measured incident waves against the weights, from the largest weight
    decay_db: float  # change of the far field and port waves when the record is cut short
    power_percent: float  # accepted power against radiated and dissipated power
    reciprocity: float  # largest |S - transposed S| over the band


RESOLUTIONS: dict[Quality, Resolution] = {
    "draft": Resolution(7, 5, 1, 16, 1.8, THIN, 1.5),
    "standard": Resolution(12, 9, 2, 24, 1.5, MEDIUM, 2.2),
    "fine": Resolution(20, 16, 2, 36, 1.35, THICK, 3.2),
}
REFERENCE = Resolution(28, 22, 4, 50, 1.25, THICKEST, 3.2)  # what the qualities are measured against

# Set, and checked on other designs, by verify/convergence.py.
ERRORS: dict[Quality, ErrorLaw] = {
    "draft": ErrorLaw(0.04, 0.06),
    "standard": ErrorLaw(0.02, 0.006),
    "fine": ErrorLaw(0.008, 0.0025),
}
# Errors are of second order in the cell.
REFERENCE_ERROR = ERRORS["fine"].times(0.5)
# On foam and on thick boards, the loads on a patch's edges no longer make up for a coarse mesh.
_LEAST_PERMITTIVITY, _THICKEST_WAVELENGTHS, _HARD_FACTOR = 2.0, 0.055, 6.0
# Coupling grows with the board's thickness, and so does its error. The laws were set on 0.0128 wavelengths.
_THIN_WAVELENGTHS = 0.013

TOLERANCES: dict[Quality, Tolerances] = {
    "draft": Tolerances(-45, -38, 5, 3e-3),
    "standard": Tolerances(-50, -48, 2, 1e-3),
    "fine": Tolerances(-55, -58, 1, 1e-3),
}


def next_resolution(quality: Quality) -> Resolution:
    return RESOLUTIONS[finer] if (finer := finer_than(quality)) else REFERENCE


def next_error(quality: Quality) -> ErrorLaw:
    return ERRORS[finer] if (finer := finer_than(quality)) else REFERENCE_ERROR


def error_factor(substrate: Substrate, frequency: float) -> float:
    """By how much the error laws widen on this substrate."""
    is_thick = substrate.thickness > _THICKEST_WAVELENGTHS * LIGHT_SPEED / frequency
    return _HARD_FACTOR if is_thick or substrate.permittivity < _LEAST_PERMITTIVITY else 1.0


def on_board(law: ErrorLaw, board: Board, frequency: float) -> ErrorLaw:
    """The law, widened for the board's substrate."""
    excess = max(0.0, board.substrate.thickness * frequency / LIGHT_SPEED - _THIN_WAVELENGTHS)
    # Draft has more to spare than standard, so it needs no more added.
    share = min(1.0, law.scattered / ERRORS["standard"].scattered) if len(board.placements) > 1 else 0.0
    return law.times(error_factor(board.substrate, frequency)).plus(share * excess)
