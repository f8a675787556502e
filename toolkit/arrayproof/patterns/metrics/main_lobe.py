"""The main lobe as an area of the u-v plane: a mask, or what lies within a pattern's first minima."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arrayproof.core.numeric import Bools, Floats, Ints
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.search import Path, zoom
from arrayproof.patterns.sky import decibels, power_uv, separation, to_uv, unit_vector

HALF_POWER_DB = float(10 * np.log10(0.5))
_DEEP_DB = -10.0
_RIPPLE_DB = 0.2
_ENDLESS = 3.0  # farther than any two visible points are apart
_RAYS = np.linspace(0, 2 * np.pi, 72, endpoint=False)
_RAY_STEP = 1 / 12  # of a lobe


@dataclass(frozen=True, eq=False)
class Cone:
    """Within `half_angle` radians of `center`."""

    center: Floats
    half_angle: float

    def contains(self, uv: Floats) -> Bools:
        return separation(uv, self.center) < self.half_angle

    def edges(self) -> list[Path]:
        axis = unit_vector(self.center)
        first, second = np.linalg.svd(axis[None])[2][1:]

        def rim(turn: Floats) -> Floats:
            around = np.cos(turn)[..., None] * first + np.sin(turn)[..., None] * second
            return np.cos(self.half_angle) * axis + np.sin(self.half_angle) * around

        return Path(lambda turn: rim(turn)[..., :2], 0, 2 * np.pi).parts(lambda turn: rim(turn)[..., 2] >= 0)


@dataclass(frozen=True, eq=False)
class Fan:
    """A line's beam: the strip from `low` to `high` along its axis."""

    axis: Floats
    low: float
    high: float

    def contains(self, uv: Floats) -> Bools:
        return (uv @ self.axis > self.low) & (uv @ self.axis < self.high)

    def edges(self) -> list[Path]:
        return [self._chord(at) for at in (self.low, self.high) if abs(at) < 1]

    def widened(self, center: Floats, factor: float) -> "Fan":
        at = float(center @ self.axis)
        return Fan(self.axis, at + factor * (self.low - at), at + factor * (self.high - at))

    def _chord(self, at: float) -> Path:
        across = np.sqrt(1 - at**2) * np.array([-self.axis[1], self.axis[0]])
        return Path(lambda turn: at * self.axis + np.sin(turn)[..., None] * across, -np.pi / 2, np.pi / 2)


@dataclass(frozen=True, eq=False)
class Contour:
    """A star-shaped area: its reach from `center` along evenly spaced rays, in units of `scale`."""

    center: Floats
    scale: Floats  # along u and v
    reach: Floats

    @classmethod
    def circle(cls, center: Floats, radius: float) -> "Contour":
        return cls(center, np.ones(2), np.full(len(_RAYS), radius))

    def contains(self, uv: Floats) -> Bools:
        offset = (uv - self.center) / self.scale
        return np.linalg.norm(offset, axis=-1) < self._reach(np.arctan2(offset[..., 1], offset[..., 0]))

    def edges(self) -> list[Path]:
        def rim(turn: Floats) -> Floats:
            return self.center + self.scale * self._reach(turn)[..., None] * to_uv(np.pi / 2, turn)

        return Path(rim, 0, 2 * np.pi).outside(lambda uv: np.linalg.norm(uv, axis=-1) > 1)

    def widened(self, center: Floats, factor: float) -> "Contour":
        return replace(self, center=center, reach=factor * self.reach)

    def _reach(self, turn: Floats) -> Floats:
        return np.interp(turn, _RAYS, self.reach, period=2 * np.pi)


Area = Cone | Fan | Contour  # each tells whether it `contains` points uv, and gives its visible `edges`


def first_minimum(levels_db: Floats) -> Ints:
    """The sample at which the main lobe ends, in each row of levels that leads away from the beam; or -1.

    Ripple does not end it: a minimum must be below half power, and above -10 dB it must be 0.2 dB deep.
    """
    lowest = np.minimum.accumulate(levels_db, axis=-1)
    needed = np.where(lowest < _DEEP_DB, 1e-6, _RIPPLE_DB)
    risen = (lowest < HALF_POWER_DB) & (levels_db - lowest > needed)
    floor = np.take_along_axis(lowest, np.argmax(risen, axis=-1)[..., None], axis=-1)
    return np.where(risen.any(axis=-1), np.argmax(levels_db <= floor, axis=-1), -1)


@dataclass(frozen=True, eq=False)
class FirstMinima:
    """The lobe around `beam`, out to the first minimum along each straight line from it."""

    pattern: Pattern
    aperture: Aperture
    beam: Floats

    def contains(self, uv: Floats) -> Bools:
        """Exact, by one ray to each point, (K, 2). For many points, use `outline`."""
        offset = self.aperture.projected(uv - self.beam)
        distance = np.linalg.norm(offset / self.aperture.lobes, axis=-1)
        rays = offset / np.maximum(distance, 1e-12)[:, None]
        distance = np.minimum(distance, self._to_horizon(rays))
        # A lobe too narrow for the ray's steps still shows as a rise into its top.
        near, end = (self._levels(rays, np.maximum(distance - back, 0)[:, None])[:, 0] for back in (5e-3, 0))
        inside = ~((end < _DEEP_DB) & (end > near + 1e-9))
        inside[inside] = np.isinf(self._sampled_reach(rays[inside], distance[inside]))
        return inside

    @cached_property
    def outline(self) -> Fan | Contour:
        """The lobe as an area, from 72 rays or the two along a line."""
        axis, lobes = self.aperture.axis, self.aperture.lobes
        if axis is not None:
            unit = 1 / np.linalg.norm(axis / lobes)
            rays = unit * np.array([-axis, axis])
            back, forth = np.minimum(unit * self._reach(rays, self._to_horizon(rays)), _ENDLESS)
            return Fan(axis, self.beam @ axis - back, self.beam @ axis + forth)
        rays = lobes * to_uv(np.pi / 2, _RAYS)
        endless = _ENDLESS / np.linalg.norm(rays, axis=-1)
        return Contour(self.beam, lobes, np.minimum(self._reach(rays, self._to_horizon(rays)), endless))

    @cached_property
    def _beam_power(self) -> Floats:
        return power_uv(self.pattern, self.beam)

    def _levels(self, rays: Floats, distances: Floats) -> Floats:
        points = self.beam + distances[..., None] * rays[:, None]
        return decibels(power_uv(self.pattern, points) / self._beam_power)

    def _to_horizon(self, rays: Floats) -> Floats:
        square, along = np.maximum(np.sum(rays**2, axis=-1), 1e-30), rays @ self.beam
        return (np.sqrt(along**2 + square * max(1 - self.beam @ self.beam, 0)) - along) / square

    def _sampled_reach(self, rays: Floats, limits: Floats) -> Floats:
        """How many of its own lengths each ray goes to its first minimum; infinite if past its limit."""
        reach = np.full(len(rays), np.inf)
        going, levels = np.arange(len(rays)), np.empty((len(rays), 0))
        while len(going):
            ahead = _RAY_STEP * (levels.shape[1] + np.arange(round(1 / _RAY_STEP)))
            levels = np.hstack([levels, self._levels(rays[going], np.minimum(ahead, limits[going, None]))])
            end = first_minimum(levels)
            reach[going[end >= 0]] = _RAY_STEP * end[end >= 0]
            unfinished = (end < 0) & (ahead[-1] < limits[going])
            going, levels = going[unfinished], levels[unfinished]
        return reach

    def _reach(self, rays: Floats, limits: Floats) -> Floats:
        """The same, between the samples."""
        reach = self._sampled_reach(rays, limits)
        ended = np.isfinite(reach)
        low, high = reach[ended] - _RAY_STEP, np.minimum(reach[ended] + _RAY_STEP, limits[ended])
        reach[ended] = zoom(lambda distances: -self._levels(rays[ended], distances), low, high)
        return reach
