"""The error of a simulated pattern, as one law of the quality and the board. verify/error_law.py fits it."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import LIGHT_SPEED, wavenumber
from arrayproof.design.spec import Quality, finer_than
from arrayproof.geometry.board import Board
from arrayproof.openems.mesh.cells import nearest_gaps
from arrayproof.openems.mesh.printed.outline import Outline
from arrayproof.openems.mesh.rectangles import fed_rectangles, is_printed
from arrayproof.openems.model.build import radiation_q
from arrayproof.patterns.goals.error import ErrorLaw
from arrayproof.patterns.network.run_record import RunRecord

_REFERENCE_OVER_FINE = 0.5  # errors are of second order in the cell
# The first release meshed the ground too large, and patches on foam too short.
_FIRST_MESH_FACTOR = 2.0
_TYPICAL_THICKNESS, _TYPICAL_PERMITTIVITY = 0.02, 3.0
_NEAR = 0.1  # wavelengths: within about this, a patch feels a neighbor or the board's edge strongly


@dataclass(frozen=True)
class Traits:
    """What the error depends on, besides the quality. Lengths are free-space wavelengths."""

    thickness: float
    permittivity: float
    gap: float  # the narrowest between two patches; infinite for one
    margin: float
    efficiency: float  # of a patch: loss damps what couples
    moved: float  # the most by which the mesh moved a patch, in radians of phase

    @classmethod
    def of(cls, board: Board, frequency: float, moved_m: float) -> "Traits":
        wavelength, substrate = LIGHT_SPEED / frequency, board.substrate
        patches, centers = fed_rectangles(board)
        gaps = nearest_gaps(centers, np.array([(each.width, each.length) for each in patches]))
        return cls(
            substrate.thickness / wavelength,
            substrate.permittivity,
            float(gaps.min()) / wavelength,
            board.margin / wavelength,
            1 / (1 + radiation_q(board) * substrate.loss_tangent),
            wavenumber(frequency) * moved_m,
        )


@dataclass(frozen=True)
class Coefficients:
    """As verify/error_law.py names them."""

    draft: float
    standard: float
    fine: float
    moved: float
    thickness_power: float
    permittivity_power: float
    gap_power: float
    margin_power: float
    efficiency_power: float

    def law(self, quality: Quality, traits: Traits) -> ErrorLaw:
        scale: float = getattr(self, quality)
        # A gap narrower than the board is thick couples little more.
        board = (
            (traits.thickness / _TYPICAL_THICKNESS) ** self.thickness_power
            * (traits.permittivity / _TYPICAL_PERMITTIVITY) ** self.permittivity_power
            * (1 + _NEAR / (traits.gap + traits.thickness)) ** self.gap_power
            * (1 + _NEAR / (traits.margin + traits.thickness)) ** self.margin_power
            * traits.efficiency**self.efficiency_power
        )
        return ErrorLaw(scale, scale * board + self.moved * traits.moved)


FITTED = Coefficients(0.016, 0.0065, 0.0033, 0.66, 0.48, -0.31, 1.2, 1.4, 0.74)


# Measured by verify/printed_error.py: the pattern's error, and the share by which a patch is detuned.
PRINTED: dict[Quality, tuple[float, float]] = {
    "draft": (0.065, 0.0027),
    "standard": (0.038, 0.0021),
    "fine": (0.0085, 0.0008),
}
# The mesh shifts each junction by part of a cell. Only between mirrored branches does that cancel.
_UNMIRRORED_NETWORK = 1.6
_PRINTED_SETTING_Q = 20  # the lines' own errors reflect as much as detuning a patch of this Q


def _patch_q(board: Board) -> float:
    return 1 / (1 / radiation_q(board) + board.substrate.loss_tangent)


def printed_law(quality: Quality, board: Board) -> ErrorLaw:
    """The mesh detunes each patch a little, which changes its phase and its reflection with its Q."""
    scattered, detuning = PRINTED[quality]
    if board.has_network and not Outline.of(board).is_mirrored_on(board):
        scattered *= _UNMIRRORED_NETWORK
    loaded = _PRINTED_SETTING_Q + _patch_q(board)
    return ErrorLaw(scattered / 2, scattered * loaded / (2 * _PRINTED_SETTING_Q), detuning * loaded)


def error_law(quality: Quality, board: Board, frequency: float, run: RunRecord, *, finer: bool) -> ErrorLaw:
    """Of `run`, which was made at `quality`, or with `finer` on the next finer mesh."""
    made_at = finer_than(quality) if finer else quality
    if is_printed(board):
        law = printed_law(made_at or quality, board)
    else:
        law = FITTED.law(made_at or quality, Traits.of(board, frequency, run.largest_snap_m))
    if made_at is None:
        return law.times(_REFERENCE_OVER_FINE)
    return law.times(_FIRST_MESH_FACTOR) if run.mesh_version == 1 else law


# The share by which the mesh moves a probe-fed patch's best match: at least, and for each wavelength of
# thickness. They cover the tables of verify/convergence.py.
_DETUNING: dict[Quality, tuple[float, float]] = {
    "draft": (0.0012, 0.25),
    "standard": (0.0009, 0.11),
    "fine": (0.0004, 0.04),
}


def detuning_error(quality: Quality, board: Board, frequency: float) -> float:
    """The share of the frequency by which a run's resonance may be off."""
    least, slope = _DETUNING[quality]
    thick = slope * board.substrate.thickness * frequency / LIGHT_SPEED
    return max(
        printed_law(quality, board).reflection / _patch_q(board) if is_printed(board) else least, thick
    )
