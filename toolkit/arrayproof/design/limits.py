"""Limits on an array's size, far above real use, that catch slips before anything is allocated."""

from arrayproof.design.numeric import LIGHT_SPEED

MAX_ELEMENTS = 100_000
MAX_EXTENT_WAVELENGTHS = 2000
MAX_GAP_WAVELENGTHS = 50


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
