"""From a design and its array to the board."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Ints
from arrayproof.design.element_spec import INSET_KEYS
from arrayproof.design.spec import Design, Element
from arrayproof.geometry.board import Board, Placement, Substrate
from arrayproof.geometry.elements.inset import InsetPatch, size_inset
from arrayproof.geometry.elements.matching import default_probe, foreseen_mismatch
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.elements.sizing import dielectric_wavelength, size_patch
from arrayproof.geometry.feeds.probes import probe_fed_board
from arrayproof.geometry.lines import lines_on
from arrayproof.geometry.overlaps import refuse_overlaps
from arrayproof.geometry.stock import setting, thin_probe

_CONDUCTIVITY = {"lossless": None, "copper": 5.8e7}


def substrate_of(design: Design) -> Substrate:
    return Substrate(design.board.permittivity, design.board.loss_tangent, design.board.thickness)


def _probe_radius(design: Design) -> float:
    element, substrate = design.element, substrate_of(design)
    if element.gives_probe:
        return element.probe_radius
    if element.feed_offset is None:
        return default_probe(design.frequency, substrate, element.width)
    # A feed point of the user's own was chosen for the usual probe, if that has room there.
    patch = size_patch(
        design.frequency,
        substrate,
        **element.model_dump(include={"length", "width", "feed_offset", "probe_radius"}),
    )
    if element.probe_radius <= min(patch.length / 2 - abs(patch.feed_offset), patch.width / 2) * (1 + 1e-12):
        return element.probe_radius
    return min(element.probe_radius, thin_probe(dielectric_wavelength(design.frequency, substrate)))


def patch_of(design: Design) -> Patch | InsetPatch:
    """The design's patch: the sizes that it gives, and the others calculated for its frequency."""
    if design.element.feed == "probe":
        return _probe_fed_patch(design)
    sizes = design.element.model_dump(include={"length", "width", *INSET_KEYS})
    return size_inset(
        design.frequency, substrate_of(design), design.feed.min_gap if design.feed else 0, **sizes
    )


def _probe_fed_patch(design: Design) -> Patch:
    sizes = design.element.model_dump(include={"length", "width", "feed_offset"})
    patch = size_patch(design.frequency, substrate_of(design), _probe_radius(design), **sizes)
    if 2 * patch.probe_radius >= min(patch.length, patch.width):
        thin = thin_probe(2 * min(patch.length, patch.width))
        raise InputError(
            f"element.probe_radius: a probe of radius {patch.probe_radius * 1e3:.4g} mm does not fit on the "
            f"{patch.width * 1e3:.4g} x {patch.length * 1e3:.4g} mm patch. "
            f"Set {setting('element.probe_radius', thin)}."
        )
    reach = patch.length / 2 - patch.probe_radius
    if abs(patch.feed_offset) > reach * (1 + 1e-12):
        raise InputError(
            f"element.feed_offset: {patch.feed_offset * 1e3:.6g} mm puts the feed off the patch, which is "
            f"{patch.length * 1e3:.6g} mm long. The offset counts from the patch's center: keep it within "
            f"+-{reach * 1e3:.6g} mm."
        )
    return patch


def mismatch_of(design: Design) -> str | None:
    """What is known without a solver to keep the design's patch from a match, with its cure."""
    if design.feed or not isinstance(patch := patch_of(design), Patch):
        return None
    return foreseen_mismatch(design.frequency, substrate_of(design), patch, design.board.margin)


def with_patch(design: Design, patch: Patch | InsetPatch) -> Design:
    """The same design with every size of [element] as in `patch`."""
    element = Element(**asdict(patch), feed=design.element.feed, pattern=design.element.pattern)
    return design.model_copy(update={"element": element})


def with_sizes(design: Design) -> Design:
    """The same design with all of [element] filled in, the second subarray's too."""
    sized = with_patch(design, patch_of(design))
    if design.shared is None:
        return sized
    second = with_sizes(design.second_subarray())
    return sized.model_copy(update={"shared": design.shared.model_copy(update={"element": second.element})})


def mounted(design: Design, array: Array) -> Ints:
    """The rows of the array that have a patch. A corporate feed has no line for a weight of zero."""
    if not array.weights.any():
        raise InputError("All weights are zero. Give at least one element an amplitude.")
    removed = design.layout.unused == "removed" or (design.feed and design.feed.kind == "corporate")
    return np.flatnonzero(array.weights) if removed else np.arange(len(array))


def sketch_board(design: Design, array: Array, patches: Sequence[Patch | InsetPatch] | None = None) -> Board:
    """The board that carries `array`. `patches` has one for each element.

    With a port for each element, it is drawn even where they overlap. A network that cannot be is refused.
    """
    patches, (x, y) = patches or [patch_of(design)] * len(array), array.positions.T.tolist()
    placements = tuple(
        Placement(row, x[row], y[row], patches[row]) for row in mounted(design, array).tolist()
    )
    substrate, margin, conductivity = (
        substrate_of(design),
        design.board.margin,
        _CONDUCTIVITY[design.board.metal],
    )
    if design.feed is None:
        return board_of_ports(substrate, placements, margin, conductivity, design.frequency)
    if design.feed.kind == "drawn":
        from arrayproof.geometry.feeds.drawn import drawn_board

        return drawn_board(design.feed, substrate, placements, margin, conductivity)
    from arrayproof.geometry.feeds.corporate import corporate_board

    refuse_overlaps(Board(substrate, ((0, 0), (0, 0)), (), (), placements=placements))
    lines = lines_on(substrate, design.frequency)
    return corporate_board(placements, array.weights, design.feed, lines, margin, conductivity)


def board_of_ports(
    substrate: Substrate,
    placements: Sequence[Placement],
    margin: float,
    conductivity: float | None,
    frequency: float,
) -> Board:
    """With a port for each element."""
    if all(isinstance(each.patch, Patch) for each in placements):
        return probe_fed_board(substrate, placements, margin, conductivity)
    if not all(isinstance(each.patch, InsetPatch) for each in placements):
        raise InputError(
            "shared.element.feed: both subarrays need the same kind of feed. Set it as in [element]."
        )
    from arrayproof.geometry.feeds.inset_ports import inset_fed_board

    return inset_fed_board(substrate, placements, margin, conductivity, frequency)


def build_board(design: Design, array: Array) -> Board:
    """Refuses patches that overlap or touch."""
    board = sketch_board(design, array)
    refuse_overlaps(board)
    return board
