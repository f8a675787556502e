"""From a design and its array to the board."""

from dataclasses import asdict

from arrayproof.design.array import Array
from arrayproof.design.errors import InputError
from arrayproof.design.spec import Design, Element
from arrayproof.geometry.board import Board, Patch, Placement, Substrate
from arrayproof.geometry.overlaps import describe_overlaps, mounted_elements
from arrayproof.geometry.sizing import size_patch


def substrate_of(design: Design) -> Substrate:
    return Substrate(design.board.permittivity, design.board.loss_tangent, design.board.thickness)


def patch_of(design: Design) -> Patch:
    """The design's patch: the sizes that it gives, and the others calculated for its frequency."""
    patch = size_patch(design.frequency, substrate_of(design), **design.element.model_dump())
    if 2 * patch.probe_radius >= min(patch.length, patch.width):
        raise InputError(
            f"element.probe_radius: a probe of radius {patch.probe_radius * 1e3:.4g} mm does not fit on the "
            f"{patch.width * 1e3:.4g} x {patch.length * 1e3:.4g} mm patch. Give a smaller one."
        )
    reach = patch.length / 2 - patch.probe_radius
    if abs(patch.feed_offset) > reach * (1 + 1e-12):
        raise InputError(
            f"element.feed_offset: {patch.feed_offset * 1e3:.6g} mm puts the feed off the patch, which is "
            f"{patch.length * 1e3:.6g} mm long. The offset counts from the patch's center: keep it within "
            f"+-{reach * 1e3:.6g} mm."
        )
    return patch


def with_sizes(design: Design) -> Design:
    """The same design with all of [element] filled in."""
    return design.model_copy(update={"element": Element(**asdict(patch_of(design)))})


def build_board(design: Design, array: Array) -> Board:
    """The board that carries `array`. Refuses patches that overlap or touch."""
    patch, elements = patch_of(design), mounted_elements(design, array)
    if overlaps := describe_overlaps(array.positions, elements, patch):
        raise InputError(overlaps)
    placements = tuple(
        Placement(element, x, y, patch)
        for element, (x, y) in zip(elements.tolist(), array.positions[elements].tolist(), strict=True)
    )
    return Board(substrate_of(design), placements, design.board.margin)
