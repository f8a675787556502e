"""Which elements have a patch, and which of those patches overlap."""

import numpy as np

from arrayproof.design.array import Array
from arrayproof.design.errors import InputError
from arrayproof.design.numeric import Floats, Ints
from arrayproof.design.spec import Design
from arrayproof.geometry.board import Patch

_TOUCHING = 1e-6  # a gap of this share of the patch is none
_PAIRS_NAMED = 5


def mounted_elements(design: Design, array: Array) -> Ints:
    """The rows of the array that have a patch on the board."""
    if not array.weights.any():
        raise InputError("All weights are zero. Give at least one element an amplitude.")
    return np.flatnonzero(array.weights) if design.layout.unused == "removed" else np.arange(len(array))


def describe_overlaps(positions: Floats, elements: Ints, patch: Patch) -> str | None:
    """A message that names the `elements` whose patches overlap or touch, or None."""
    from scipy.spatial import KDTree

    # In units of the patch's sides, two patches meet when no coordinate differs by more than 1.
    # Asking for nearest neighbors alone keeps the work linear even when every pair overlaps.
    scaled = positions[elements] / [patch.width, patch.length]
    distances, neighbors = KDTree(scaled).query(scaled, k=2, p=np.inf, distance_upper_bound=1 + _TOUCHING)
    crowded = np.isfinite(distances[:, 1])
    if not crowded.any():
        return None
    pairs = np.unique(np.sort(elements[neighbors[crowded]], axis=1), axis=0)
    named = ", ".join(f"{first + 1} and {second + 1}" for first, second in pairs[:_PAIRS_NAMED])
    more = (
        f" ({crowded.sum():,} patches in all)" if crowded.sum() > len(np.unique(pairs[:_PAIRS_NAMED])) else ""
    )
    first, second = pairs[0]
    dx, dy = np.abs(positions[first] - positions[second]) * 1e3
    return (
        f"The patches of elements {named} overlap or touch{more}. A patch is {patch.width * 1e3:.4g} mm "
        f"along x and {patch.length * 1e3:.4g} mm along y, but elements {first + 1} and {second + 1} are "
        f"{dx:.4g} mm apart in x and {dy:.4g} mm in y. Space them further apart, or use a smaller patch "
        "(a narrower width, or a higher permittivity)."
    )
