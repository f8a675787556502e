"""From a design and its array to the board."""

from collections.abc import Sequence
from dataclasses import asdict

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.design.spec import Design, Element
from arrayproof.geometry.board import Board, Placement, Substrate
from arrayproof.geometry.elements.matching import default_probe, foreseen_mismatch
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.elements.sizing import dielectric_wavelength, size_patch
from arrayproof.geometry.feeds.probes import probe_fed_board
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
    patch = size_patch(design.frequency, substrate, **element.model_dump(exclude={"pattern"}))
    if element.probe_radius <= min(patch.length / 2 - abs(patch.feed_offset), patch.width / 2) * (1 + 1e-12):
        return element.probe_radius
    return min(element.probe_radius, thin_probe(dielectric_wavelength(design.frequency, substrate)))


def patch_of(design: Design) -> Patch:
    """The design's patch: the sizes that it gives, and the others calculated for its frequency."""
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
    return foreseen_mismatch(design.frequency, substrate_of(design), patch_of(design), design.board.margin)


def with_sizes(design: Design) -> Design:
    """The same design with all of [element] filled in, the second subarray's too."""
    element = Element(**asdict(patch_of(design)), pattern=design.element.pattern)
    sized: dict[str, object] = {"element": element}
    if design.shared is not None:
        second = with_sizes(design.second_subarray())
        sized["shared"] = design.shared.model_copy(update={"element": second.element})
    return design.model_copy(update=sized)


def sketch_board(design: Design, array: Array, patches: Sequence[Patch] | None = None) -> Board:
    """The board that carries `array`, whether or not it can be built. `patches` has one for each element."""
    if not array.weights.any():
        raise InputError("All weights are zero. Give at least one element an amplitude.")
    patches = patches or [patch_of(design)] * len(array)
    placements = tuple(
        Placement(element, x, y, patches[element])
        for element, (x, y) in enumerate(array.positions.tolist())
        if array.weights[element] or design.layout.unused == "terminated"
    )
    conductivity = _CONDUCTIVITY[design.board.metal]
    return probe_fed_board(substrate_of(design), placements, design.board.margin, conductivity)


def build_board(design: Design, array: Array) -> Board:
    """Refuses patches that overlap or touch."""
    board = sketch_board(design, array)
    refuse_overlaps(board)
    return board
