"""Numbers with their units, as messages, plots and reports show them."""

import math

MISSING = "–"
_PLANES = {0.0: " (H plane)", 90.0: " (E plane)"}


def number(value: float | None, unit: str = "", digits: int = 1) -> str:
    """With `digits` decimals; a dash for None or what is not finite."""
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:z.{digits}f}{'' if unit in ('', '°') else ' '}{unit}"


def frequency(hertz: float) -> str:
    """To four digits, in GHz or MHz."""
    if math.isnan(hertz):
        return MISSING
    return f"{hertz / 1e9:.4g} GHz" if hertz >= 1e9 else f"{hertz / 1e6:.4g} MHz"


def length(meters: float) -> str:
    """To four digits, in mm."""
    return f"{meters * 1e3:z.4g} mm"


def impedance(ohms: complex) -> str:
    return f"{ohms.real:.1f} {'-' if ohms.imag < 0 else '+'} j{abs(ohms.imag):.1f} Ω"


def plane(phi_deg: float) -> str:
    """A cut's name. The patches are polarized along y."""
    return f"φ = {phi_deg:g}°{_PLANES.get(phi_deg % 180, '')}"


def counted(count: int, noun: str) -> str:
    """Such as "1 run" or "3 runs"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
