"""Closed forms for a thin microstrip line."""

import math

from arrayproof.geometry.board import Substrate


def static_permittivity(width: float, substrate: Substrate) -> float:
    """Effective permittivity at low frequency (Hammerstad and Jensen)."""
    u, er = width / substrate.thickness, substrate.permittivity
    a = 1 + math.log((u**4 + (u / 52) ** 2) / (u**4 + 0.432)) / 49 + math.log(1 + (u / 18.1) ** 3) / 18.7
    b = 0.564 * ((er - 0.9) / (er + 3)) ** 0.053
    return (er + 1) / 2 + (er - 1) / 2 * (1 + 10 / u) ** (-a * b)


def effective_permittivity(width: float, substrate: Substrate, frequency: float) -> float:
    """Effective permittivity with dispersion (Kirschning and Jansen)."""
    u, er = width / substrate.thickness, substrate.permittivity
    ghz_mm = frequency * substrate.thickness * 1e-6
    p1 = 0.27488 + (0.6315 + 0.525 / (1 + 0.0157 * ghz_mm) ** 20) * u - 0.065683 * math.exp(-8.7513 * u)
    p2 = 0.33622 * (1 - math.exp(-0.03442 * er))
    p3 = 0.0363 * math.exp(-4.6 * u) * (1 - math.exp(-((ghz_mm / 38.7) ** 4.97)))
    p4 = 1 + 2.751 * (1 - math.exp(-((er / 15.916) ** 8)))
    p = p1 * p2 * ((0.1844 + p3 * p4) * ghz_mm) ** 1.5763
    return er - (er - static_permittivity(width, substrate)) / (1 + p)


def open_end_extension(width: float, substrate: Substrate) -> float:
    """How much longer the fringing field makes an open end (Kirschning, Jansen and Koster). Meters."""
    u, er = width / substrate.thickness, substrate.permittivity
    effective = static_permittivity(width, substrate)
    x1 = 0.434907 * (effective**0.81 + 0.26) / (effective**0.81 - 0.189)
    x1 *= (u**0.8544 + 0.236) / (u**0.8544 + 0.87)
    x2 = 1 + u**0.371 / (2.358 * er + 1)
    x3 = 1 + 0.5274 * math.atan(0.084 * u ** (1.9413 / x2)) / effective**0.9236
    x4 = 1 + 0.0377 * math.atan(0.067 * u**1.456) * (6 - 5 * math.exp(0.036 * (1 - er)))
    x5 = 1 - 0.218 * math.exp(-7.5 * u)
    return substrate.thickness * x1 * x3 * x5 / x4
