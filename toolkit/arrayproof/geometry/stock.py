"""What can be bought or etched, and how a message asks for it. Lengths are meters."""

import math

from arrayproof.core.errors import InputError

# 5 to 250 mil, in the steps in which microwave laminates are commonly sold.
_THICKNESSES = (0.127e-3, 0.254e-3, 0.508e-3, 0.762e-3, 1.524e-3, 3.175e-3, 6.35e-3)
_USUAL_THICKNESS = 0.045  # wavelengths in the dielectric
_THIN_PROBE = 1 / 40  # likewise
PROBE_CLEARANCE = 1.5  # from a probe's axis to the edge of its copper, in radii


class RatioError(InputError):
    """A divider would need a line that is too narrow to etch."""

    def __init__(self, message: str, shortfall: float = 1.0) -> None:
        super().__init__(message)
        self.shortfall = shortfall  # the factor on the weaker arm's amplitude that would cure it


def setting(key: str, length: float, digits: int = 5) -> str:
    """The line of a design file that sets `key`, in backticks."""
    return f'`{key} = "{float(f"{length * 1e3:.{digits}g}"):g} mm"`'


def thin_probe(dielectric_wavelength: float) -> float:
    """A radius, of one digit, that leaves the feed free to move over the patch."""
    radius = _THIN_PROBE * dielectric_wavelength
    exponent = math.floor(math.log10(radius))
    return float(f"{math.floor(radius / 10**exponent)}e{exponent}")


def _apart(one: float, other: float) -> float:
    return abs(math.log(one / other))


def usual_thickness(dielectric_wavelength: float) -> float:
    """A thickness on which a patch is easily matched; from stock, if one is near."""
    wanted = _USUAL_THICKNESS * dielectric_wavelength
    nearest = min(_THICKNESSES, key=lambda each: _apart(each, wanted))
    return nearest if _apart(nearest, wanted) < math.log(1.6) else float(f"{wanted:.2g}")


def stock_thicknesses(present: float, dielectric_wavelength: float) -> list[float]:
    """Those that lie from `present` toward the usual thickness, the nearest first."""
    usual = usual_thickness(dielectric_wavelength)
    low, high = sorted((present, usual))
    between = {each for each in (*_THICKNESSES, usual) if low <= each <= high and _apart(each, present) > 0.2}
    return sorted(between, key=lambda each: _apart(each, present))
