"""Whether an array can be built, for jobs that build no board."""

from arrayproof.design.array import Array
from arrayproof.design.spec import Design
from arrayproof.geometry.build import patch_of
from arrayproof.geometry.overlaps import describe_overlaps, mounted_elements


def overlap_warning(design: Design, array: Array) -> str | None:
    """What `build_board` would say about overlapping patches, or None if there are none."""
    return describe_overlaps(array.positions, mounted_elements(design, array), patch_of(design))
