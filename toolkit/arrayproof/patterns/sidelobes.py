"""The sidelobes of a pattern: its maxima outside the main lobe, in cuts or over the visible region."""

import numpy as np

from arrayproof.design.numeric import Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.main_lobe import Area, FirstMinima
from arrayproof.patterns.quadrature import gauss, hemisphere
from arrayproof.patterns.search import HORIZON, Maxima, Path, cut, disk_maxima, path_maxima
from arrayproof.patterns.sky import power_uv

Cuts = tuple[float, ...] | None  # None is the whole visible region


def sidelobe_paths(main_lobe: Area, cuts: Cuts) -> list[Path]:
    """The cuts outside the main lobe, or the border of the visible region outside it."""
    if cuts is None:
        return HORIZON.outside(main_lobe.contains) + main_lobe.edges()
    return [part for phi in cuts for part in cut(phi).outside(main_lobe.contains)]


def find_sidelobes(pattern: Pattern, aperture: Aperture, main_lobe: Area | FirstMinima, cuts: Cuts) -> Maxima:
    """Every local maximum of the sidelobe region, those on a mask's edge and on the horizon included."""
    inner = disk_maxima(pattern, aperture) if cuts is None else Maxima.join([])
    if isinstance(main_lobe, FirstMinima):
        paths = [HORIZON] if cuts is None else [cut(phi) for phi in cuts]
        found = Maxima.join([inner, path_maxima(pattern, aperture, paths)])
        return found.where(~main_lobe.contains(found.uv))
    border = path_maxima(pattern, aperture, sidelobe_paths(main_lobe, cuts))
    return Maxima.join([inner.where(~main_lobe.contains(inner.uv)), border])


def average_power(pattern: Pattern, aperture: Aperture, main_lobe: Area, cuts: Cuts) -> float | None:
    """The mean power outside the main lobe: over theta in cuts, over solid angle in the visible region."""
    parts: list[tuple[Floats, Floats]] = []
    if cuts is None:
        uv, solid_angle = hemisphere(aperture, density=2)
        outside = ~main_lobe.contains(uv)
        parts.append((uv[outside], solid_angle[outside]))
    else:
        for path in sidelobe_paths(main_lobe, cuts):
            theta, weights = gauss(path.start, path.stop, aperture.radius)
            parts.append((path.uv(theta), weights))
    extent = sum(weights.sum() for _, weights in parts)
    if not extent:
        return None
    return float(np.sum([weights @ power_uv(pattern, uv) for uv, weights in parts]) / extent)
