"""The board with its weights."""

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.wording import length, number
from arrayproof.geometry.build import patch_of
from arrayproof.patterns.metrics.measure import taper_efficiency
from arrayproof.report.blocks import Gallery, Paragraph, Picture, Section, Table
from arrayproof.report.figures.board import board_figure, is_wide
from arrayproof.report.figures.colors import LEVEL_RAMP, PHASE_RAMP, Scale
from arrayproof.results.result import Result

_AMPLITUDE = Scale("Amplitude", LEVEL_RAMP, 0, 1, (0, 0.5, 1))
_PHASE = Scale("Phase (°)", PHASE_RAMP, -180, 180, (-180, 0, 180))


def section(result: Result) -> Section:
    board = result.board
    weights = result.array.weights[board.elements]
    weights = np.where(weights == 0, np.nan, weights / np.abs(weights).max())
    amplitude = board_figure(board, np.abs(weights), _AMPLITUDE)
    phase = board_figure(board, np.angle(weights, deg=True), _PHASE)
    idle = " White patches are terminated in 50 Ω." if np.isnan(weights).any() else ""
    pictures = [
        Picture(amplitude, f"Amplitudes, from the largest. Dots are feeds.{idle}", is_wide(board)),
        Picture(phase, "Phases, steering included.", is_wide(board)),
    ]
    taper = f"The weights' taper efficiency is {taper_efficiency(result.array.weights):.3f}."
    blocks = (Paragraph(f"{_description(result)} {taper}"), Gallery(pictures), _elements(result.array))
    return Section("Board and weights", blocks)


def _description(result: Result) -> str:
    if result.imported:
        return "The positions are those of the imported array. The patches drawn here only mark them."
    patch, substrate = patch_of(result.design), result.board.substrate
    width, height = np.ptp(result.board.outline, axis=0)
    return (
        f"The board is {length(width)} by {length(height)} and {length(substrate.thickness)} thick, with a "
        f"relative permittivity of {substrate.permittivity:g} and a loss tangent of "
        f"{substrate.loss_tangent:g}. Each driven patch is {length(patch.length)} long (along y) and "
        f"{length(patch.width)} wide, and is fed at y = {length(patch.feed_offset)} from its center."
    )


def _elements(array: Array) -> Table:
    rows = [
        (
            str(row + 1),
            number(x * 1e3, "mm", 2),
            number(y * 1e3, "mm", 2),
            number(abs(weight), digits=4),
            number(float(np.angle(weight, deg=True)) if weight else None, "°"),
        )
        for row, ((x, y), weight) in enumerate(zip(array.positions, array.weights, strict=True))
    ]
    return Table(("Element", "x", "y", "Amplitude", "Phase"), rows, "Positions and weights")
