"""Numbers and quantities with units, read and written. Decimal scaling keeps "28.7 mm" at 0.0287 exactly."""

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal

from arrayproof.core.numeric import LIGHT_SPEED

LOWEST_FREQUENCY = 1e6
HIGHEST_FREQUENCY = 1e12

HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
_METERS = {
    name: scale
    for names, scale in (
        ("m meter meters metre metres", 1.0),
        ("cm", 0.01),
        ("mm millimeter millimeters millimetre millimetres", 0.001),
        ("um μm micron microns", 1e-6),
        ("mil mils thou", 0.0000254),
        ("in inch inches", 0.0254),
    )
    for name in names.split()
}
_WAVELENGTHS = {"lambda", "lambdas", "lambda0", "λ", "λ0", "wavelength", "wavelengths", "wl"}
_QUANTITY = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d{1,3})?)\s*\*?\s*(.*)", re.ASCII)
_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"))
# "1,250" is 1.25 in Berlin and 1250 in Boston.
AMBIGUOUS_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def plain(text: str) -> str:
    """Lower-case text with typographic minus signs, blanks and digits replaced by plain ones."""
    if text.isascii():
        return text.strip().lower()
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_MINUS_SIGNS)
    return text.replace("\u200b", "").replace("\ufeff", "").strip().lower()


def meters_per(unit: str, frequency: float) -> float | None:
    """The size of a length unit, or None if it is not one. `frequency`, in hertz, sets the wavelength."""
    if unit in _WAVELENGTHS:
        return LIGHT_SPEED / frequency
    return _METERS.get(unit)


def _split(text: str, expected: str) -> tuple[Decimal, str]:
    match = _QUANTITY.fullmatch(plain(text))
    if match is None:
        raise ValueError(f"expected {expected}")
    if AMBIGUOUS_COMMA.fullmatch(match[1]):
        raise ValueError("the comma is ambiguous; expected a decimal point and no thousands separator")
    return Decimal(match[1].replace(",", ".")), match[2]


def parse_scaled(text: str, units: Mapping[str, float], expected: str) -> float:
    """A number followed by one of `units`, which map to their scale."""
    number, unit = _split(text, expected)
    if unit not in units:
        raise ValueError(f"expected {expected}")
    return float(number * Decimal(repr(units[unit])))


def parse_frequency(value: object) -> float:
    """Hertz, from "2.4 GHz" or a bare number of hertz."""
    expected = 'a frequency from 1 MHz to 1 THz with its unit, such as "2.4 GHz"'
    hertz = parse_scaled(str(value), HERTZ | {"": 1}, expected)
    if not LOWEST_FREQUENCY <= hertz <= HIGHEST_FREQUENCY:
        raise ValueError(f"expected {expected}")
    return hertz


def parse_length(text: str, frequency: float | None) -> float:
    """Meters, from "62.5 mm" or "0.5 lambda" (free-space wavelengths at `frequency`)."""
    expected = 'a length with its unit (mm, cm, m, um, mil, in, lambda), such as "62.5 mm" or "0.5 lambda"'
    number, unit = _split(text, expected)
    if unit in _WAVELENGTHS and frequency is not None:
        return float(number) * (LIGHT_SPEED / frequency)
    if number == 0 and not unit:
        return 0.0
    return parse_scaled(text, _METERS, expected)


def _exact(value: float, exponent: int) -> str:
    return f"{Decimal(repr(float(value))).scaleb(exponent).normalize():f}"


def frequency_text(frequency: float) -> str:
    """Text that `parse_frequency` reads back exactly."""
    return f"{_exact(frequency, -9)} GHz" if frequency >= 1e9 else f"{_exact(frequency, -6)} MHz"


def length_text(length: float, frequency: float) -> str:
    """The shorter of millimeters and wavelengths that `parse_length` reads back exactly."""
    millimeters = _exact(length, 3)
    wavelengths = f"{length * frequency / LIGHT_SPEED:.8g} lambda"
    if len(millimeters) > 10 and parse_length(wavelengths, frequency) == length:
        return wavelengths
    return f"{millimeters} mm"
