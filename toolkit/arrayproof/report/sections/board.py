"""The board with its weights."""

from functools import partial

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.wording import length, number
from arrayproof.geometry.build import patch_of
from arrayproof.geometry.elements.inset import InsetPatch
from arrayproof.patterns.metrics.measure import taper_efficiency
from arrayproof.report.blocks import Gallery, Paragraph, Picture, Section, Table
from arrayproof.report.pictures import board_picture
from arrayproof.results.result import Result


def pictures(result: Result) -> list[Picture]:
    """The amplitudes and the phases."""
    board = result.board
    idle = (
        ""
        if result.array.weights[board.elements].all() or board.has_network
        else " White patches are terminated in 50 Ω."
    )
    captions = {
        "amplitude": f"Amplitudes, from the largest. Dots are feeds.{idle}",
        "phase": "Phases, steering included.",
    }
    return [
        board_picture(partial(result.plot.board, show=show), board, text) for show, text in captions.items()
    ]


def section(result: Result) -> Section:
    taper = f"The weights' taper efficiency is {taper_efficiency(result.array.weights):.3f}."
    blocks = (
        Paragraph(f"{_description(result)} {taper}"),
        Gallery(pictures(result)),
        _elements(result.array),
    )
    return Section("Board and weights", blocks)


def _description(result: Result) -> str:
    if result.imported:
        return "The positions are those of the imported array. The patches drawn here only mark them."
    patch, substrate = patch_of(result.design), result.board.substrate
    width, height = np.ptp(result.board.outline, axis=0)
    fed = f"at y = {length(patch.feed_offset)} from its center"
    if isinstance(patch, InsetPatch):
        fed = (
            f"by a {length(patch.line_width)} line, inset by {length(patch.inset_depth)} with gaps of "
            f"{length(patch.inset_gap)}"
        )
    patches = (
        f"Each driven patch is {length(patch.length)} long (along y) and {length(patch.width)} wide, and is "
        f"fed {fed}."
    )
    if (feed := result.design.feed) and feed.file:
        patches = f"Its copper is that of {feed.file.name}."
    return (
        f"The board is {length(width)} by {length(height)} and {length(substrate.thickness)} thick, with a "
        f"relative permittivity of {substrate.permittivity:g} and a loss tangent of "
        f"{substrate.loss_tangent:g}. {patches}"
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
