"""Limits on an array's size, far above real use, that catch slips before anything is allocated."""

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED

MAX_ELEMENTS = 100_000
MAX_EXTENT_WAVELENGTHS = 2000
MAX_GAP_WAVELENGTHS = 50
# The work on a pattern grows with the number of its lobes, and with the planes in which they are sought.
MAX_AREA_WAVELENGTHS = 250_000
MAX_CUTS = 2000
MAX_CUTS_BY_EXTENT = 50_000
MAX_NULL_CUTS = 20_000


def check_pattern_size(sides: tuple[float, float], cuts: int, null_cuts: int) -> None:
    """Refuse a pattern too detailed to measure. `sides` are the extents along x and y, in wavelengths."""
    if sides[0] * sides[1] > MAX_AREA_WAVELENGTHS * (1 + 1e-9):
        raise InputError(
            f"layout: the array covers {sides[0]:.0f} by {sides[1]:.0f} wavelengths along x and y, over the "
            f"limit of {MAX_AREA_WAVELENGTHS:,} square wavelengths: its pattern has too many lobes. "
            "Check the units of the lengths and of the frequency, use fewer or closer elements, or turn a "
            "long array to lie along x or y."
        )
    most = min(MAX_CUTS, int(MAX_CUTS_BY_EXTENT / max(*sides, 1)))
    if cuts > most:
        raise InputError(
            f"goal.cuts: {cuts:,} cuts are over the limit of {most:,} for an array of this size. "
            'List fewer, and set region = "visible" to bound the sidelobes in every plane.'
        )
    if null_cuts > MAX_NULL_CUTS:
        raise InputError(
            f"goal.nulls: counting each in each of its cuts, there are {null_cuts:,}, over the limit "
            f"of {MAX_NULL_CUTS:,}. Join neighbors into one null with a width, or give each a phi."
        )


def size_fault(elements: int, extent: float, gap: float, frequency: float) -> str | None:
    """Which limit an array passes, if any. `extent` is its longer side, `gap` that between neighbors."""
    wavelength = LIGHT_SPEED / frequency
    if elements > MAX_ELEMENTS:
        return f"{elements:,} elements are over the limit of {MAX_ELEMENTS:,}. Use fewer"
    for what, size, limit in (
        ("the spacing", gap, MAX_GAP_WAVELENGTHS),
        ("the array's extent", extent, MAX_EXTENT_WAVELENGTHS),
    ):
        if size > limit * wavelength:
            return (
                f"{what} is {size:.6g} m or {size / wavelength:.6g} wavelengths, over the limit of "
                f"{limit} wavelengths. Check the units of the lengths and of the frequency"
            )
    return None
