"""The sidelobes of a pattern: its maxima outside the main lobe, in cuts or over the visible region."""

from collections.abc import Iterator

from arrayproof.core.numeric import Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.main_lobe import Area, FirstMinima
from arrayproof.patterns.metrics.quadrature import gauss, hemisphere_strips
from arrayproof.patterns.metrics.search import HORIZON, Maxima, Path, cut, disk_maxima, path_maxima
from arrayproof.patterns.metrics.shaped_beam import ShapedBeam
from arrayproof.patterns.sky import power_uv

Cuts = tuple[float, ...] | None  # None is the whole visible region


def sidelobe_paths(main_lobe: Area, cuts: Cuts) -> list[Path]:
    """The cuts outside the main lobe, or the border of the visible region outside it."""
    if cuts is None:
        return HORIZON.outside(main_lobe.contains) + main_lobe.edges()
    return [part for phi in cuts for part in cut(phi).outside(main_lobe.contains)]


def find_sidelobes(pattern: Pattern, aperture: Aperture, main_lobe: Area | FirstMinima, cuts: Cuts) -> Maxima:
    """Every local maximum of the sidelobe region, those on a mask's edge and on the horizon included."""
    masked = None if isinstance(main_lobe, FirstMinima) else main_lobe.contains
    inner = disk_maxima(pattern, aperture, ignored=masked) if cuts is None else Maxima.join([])
    if isinstance(main_lobe, FirstMinima):
        paths = [HORIZON] if cuts is None else [cut(phi) for phi in cuts]
        maxima = Maxima.join([inner, path_maxima(pattern, aperture, paths)])
        return maxima.where(~main_lobe.contains(maxima.uv))
    border = path_maxima(pattern, aperture, sidelobe_paths(main_lobe, cuts))
    return Maxima.join([inner.where(~main_lobe.contains(inner.uv)), border])


def average_power(
    pattern: Pattern, aperture: Aperture, main_lobe: Area | ShapedBeam, cuts: Cuts
) -> float | None:
    """The mean power outside the main lobe: over theta in cuts, over solid angle in the visible region."""
    total = extent = 0.0
    for uv, weights in _outside(aperture, main_lobe, cuts):
        total += float(weights @ power_uv(pattern, uv))
        extent += float(weights.sum())
    return total / extent if extent else None


def _outside(aperture: Aperture, main_lobe: Area | ShapedBeam, cuts: Cuts) -> Iterator[tuple[Floats, Floats]]:
    """Points of the sidelobe region and their weights in an integral, a part at a time."""
    if cuts is None:
        for uv, solid_angle in hemisphere_strips(aperture, density=2):
            outside = ~main_lobe.contains(uv)
            yield uv[outside], solid_angle[outside]
    else:
        for path in (part for phi in cuts for part in cut(phi).outside(main_lobe.contains)):
            theta, weights = gauss(path.start, path.stop, aperture.radius)
            yield path.uv(theta), weights
