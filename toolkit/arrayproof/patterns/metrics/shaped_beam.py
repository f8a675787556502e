"""Beams that are more than one lobe: those that a goal's floors mark, and difference beams."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Bools, Floats
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.main_lobe import FirstMinima
from arrayproof.patterns.metrics.masks import MaskRegion
from arrayproof.patterns.metrics.search import disk_maxima, zoom
from arrayproof.patterns.records import DifferenceNull
from arrayproof.patterns.sky import decibels, power_uv, separation, to_direction

_NULL_SHARE = 0.03  # of the peak's power, at the steering direction of a difference beam
_TWIN_SHARE = 0.25
_TWIN_REACH = 2.0  # lobes; beams that are farther apart are two


@dataclass(frozen=True, eq=False)
class ShapedBeam:
    """The lobes around `seeds`, (K, 2) in u-v, each out to its first minima."""

    pattern: Pattern
    aperture: Aperture
    seeds: Floats

    def contains(self, uv: Floats) -> Bools:
        """Each of the points (K, 2) is seen from the nearest seed."""
        nearest, inside = (
            seed_distances(uv, self.seeds, self.aperture).argmin(axis=1),
            np.zeros(len(uv), bool),
        )
        for seed in np.unique(nearest):
            lobe = FirstMinima(self.pattern, self.aperture, self.seeds[seed])
            inside[nearest == seed] = lobe.contains(uv[nearest == seed])
        return inside


def seed_distances(uv: Floats, seeds: Floats, aperture: Aperture) -> Floats:
    """(points, seeds), in lobes."""
    return np.asarray(np.linalg.norm(aperture.projected(uv[:, None] - seeds) / aperture.lobes, axis=-1))


def floor_seeds(regions: list[MaskRegion], aperture: Aperture) -> Floats:
    """Points (K, 2) over the goal's floors, about half a lobe apart; none without a floor."""
    parts = [each.samples(aperture.lobe / 2)[0] for each in regions if each.limit.lower]
    uv = np.vstack([np.empty((0, 2)), *parts])
    return uv[np.unique(np.round(3 * uv / aperture.lobes), axis=0, return_index=True)[1]]


def difference_lobes(pattern: Pattern, aperture: Aperture, steer: Floats, peak_power: float) -> Floats:
    """The tops (K, 2) that stand on opposite sides of a null at `steer`, highest first; else none."""
    none = np.empty((0, 2))
    if power_uv(pattern, steer) > _NULL_SHARE * peak_power:
        return none
    tops = disk_maxima(pattern, aperture, share=_TWIN_SHARE)
    near = seed_distances(tops.uv, steer[None], aperture)[:, 0] < _TWIN_REACH
    tops = tops.where(near & (tops.power >= _TWIN_SHARE * peak_power))
    uv = tops.uv[np.argsort(-tops.power.round(9), kind="stable")]
    # A line's lobes are fans, whose tops may be found anywhere along them, the horizon included.
    beside = steer + aperture.projected(uv - steer)
    uv = np.where(np.linalg.norm(beside, axis=1, keepdims=True) < 1, beside, uv)
    uv = uv[[FirstMinima(pattern, aperture, top).contains((top + 3 * steer)[None] / 4)[0] for top in uv]]
    offsets = aperture.projected(uv - steer)
    return uv if len(uv) > 1 and (offsets @ offsets[0] < 0).any() else none


def difference_null(
    pattern: Pattern, aperture: Aperture, steer: Floats, lobes: Floats, peak_power: float
) -> DifferenceNull:
    """On the line through `steer` toward the first of `lobes`."""
    toward = aperture.projected(lobes[0] - steer)

    def points(shares: Floats) -> Floats:
        return steer + shares[..., None] * toward

    at = zoom(lambda shares: -power_uv(pattern, points(shares)), np.array([-0.5]), np.array([0.5]))
    at = zoom(lambda shares: -power_uv(pattern, points(shares)), at - 1e-3, at + 1e-3)
    around = points(at + np.array([-0.02, 0, 0.02]))
    before, bottom, after = power_uv(pattern, around) / peak_power
    # The power is a parabola there, whatever fills the null.
    step_deg = np.degrees(separation(around[0], around[2])) / 2
    slope = np.sqrt(max((before + after) / 2 - bottom, 0)) / step_deg
    return DifferenceNull(float(decibels(bottom)), to_direction(around[1]), float(slope))


def beam_seeds(
    pattern: Pattern, aperture: Aperture, regions: list[MaskRegion], steer: Floats, peak_power: float
) -> Floats:
    """Where a beam that is no pencil beam lies, (K, 2); none for a pencil beam."""
    seeds = floor_seeds(regions, aperture)
    return seeds if len(seeds) else difference_lobes(pattern, aperture, steer, peak_power)
