"""Find a pattern's maxima: sample finely enough to see every lobe, then climb each to its top."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from arrayproof.core.blocks import blocks, blockwise
from arrayproof.core.deadline import checkpoint
from arrayproof.core.numeric import Bools, Floats, Ints
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.records import Direction
from arrayproof.patterns.sky import power_uv, to_direction, to_uv, visible

_AROUND = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)])
_STRIP_POINTS = 2**18
# A sample is within 1 dB of its lobe's top, so a lobe 6 dB under the highest cannot be one of them.
_MANY_LOBES, _HIGHEST_LOBES, _FAR_BELOW = 1500, 50, 0.25


@dataclass(frozen=True)
class Path:
    """A curve in the front hemisphere. Its parameter is an angle; in a cut it is the signed theta."""

    uv: Callable[[Floats], Floats]
    start: float
    stop: float
    phi_deg: float | None = None  # of a cut

    def samples(self, step: float) -> Floats:
        """Values of the parameter from end to end, at most `step` apart."""
        return np.linspace(self.start, self.stop, int(np.ceil((self.stop - self.start) / step)) + 1)

    def parts(self, keep: Callable[[Floats], Bools]) -> list["Path"]:
        """The stretches whose parameter `keep` accepts."""
        checkpoint()
        along = self.samples(2e-3)
        kept = keep(along)
        change = np.flatnonzero(kept[1:] != kept[:-1])
        low, high = along[change], along[change + 1]
        for _ in range(24 if len(change) else 0):
            middle = (low + high) / 2
            before = keep(middle) == kept[change]
            low, high = np.where(before, middle, low), np.where(before, high, middle)
        ends = [self.start] * int(kept[0]) + list(np.where(kept[change], low, high))
        ends += [self.stop] * int(kept[-1])
        return [replace(self, start=a, stop=b) for a, b in zip(ends[::2], ends[1::2], strict=True)]

    def outside(self, contains: Callable[[Floats], Bools]) -> list["Path"]:
        """The stretches outside an area of the u-v plane."""
        return self.parts(lambda along: ~contains(self.uv(along)))


def cut(phi_deg: float, start_deg: float = -90, stop_deg: float = 90) -> Path:
    """The plane `phi_deg` through broadside, between two signed thetas."""
    phi = np.radians(phi_deg)
    return Path(lambda theta: to_uv(theta, phi), np.radians(start_deg), np.radians(stop_deg), phi_deg)


HORIZON = Path(lambda phi: to_uv(np.pi / 2, phi), 0, 2 * np.pi)


@dataclass(frozen=True, eq=False)
class Maxima:
    """Local maxima of |E|^2."""

    uv: Floats  # (K, 2)
    power: Floats  # (K,)
    phi_deg: Floats  # of the cut that each was found in, or NaN

    @classmethod
    def join(cls, parts: list["Maxima"]) -> "Maxima":
        return cls(
            np.concatenate([np.empty((0, 2)), *(part.uv for part in parts)]),
            np.concatenate([[], *(part.power for part in parts)]),
            np.concatenate([[], *(part.phi_deg for part in parts)]),
        )

    def __len__(self) -> int:
        return len(self.power)

    def where(self, keep: Bools) -> "Maxima":
        return Maxima(self.uv[keep], self.power[keep], self.phi_deg[keep])

    def highest_direction(self) -> Direction:
        best = np.argmax(self.power)
        uv, phi_deg = self.uv[best], float(self.phi_deg[best])
        if np.isnan(phi_deg):
            return to_direction(uv)
        sine = np.clip(uv @ to_uv(np.pi / 2, np.radians(phi_deg)), -1, 1)
        return Direction(round(float(np.degrees(np.arcsin(sine))), 6), phi_deg)


def path_step(aperture: Aperture) -> float:
    """Radians between the samples along a path."""
    # Very low sidelobes are several times narrower than usual ones.
    return min(aperture.lobe / 16, float(np.radians(0.5)))


def zoom(score: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Where `score` is highest in each bracket, to 1e-4 of the bracket."""
    rows = np.arange(len(low))
    for _ in range(6):
        trial = np.linspace(low, high, 9, axis=-1)
        best = np.argmax(score(trial), axis=-1)
        low, high = trial[rows, np.maximum(best - 1, 0)], trial[rows, np.minimum(best + 1, 8)]
    return trial[rows, best]


def path_maxima(pattern: Pattern, aperture: Aperture, paths: list[Path]) -> Maxima:
    """Every local maximum along the paths, their ends included."""
    parts = []
    for path in paths:
        along = path.samples(path_step(aperture))
        level = np.pad(_comparable(power_uv(pattern, path.uv(along))), 1, constant_values=-np.inf)
        top = np.flatnonzero((level[1:-1] > level[:-2]) & (level[1:-1] >= level[2:]))
        low, high = along[np.maximum(top - 1, 0)], along[np.minimum(top + 1, len(along) - 1)]
        uv = path.uv(zoom(lambda t, path=path: power_uv(pattern, path.uv(t)), low, high))  # type: ignore[misc]
        phi_deg = np.nan if path.phi_deg is None else path.phi_deg
        parts.append(Maxima(uv, power_uv(pattern, uv), np.full(len(uv), phi_deg)))
    return Maxima.join(parts)


def disk_maxima(
    pattern: Pattern,
    aperture: Aperture,
    share: float = 0.0,
    ignored: Callable[[Floats], Bools] | None = None,
) -> Maxima:
    """The local maxima of the front hemisphere, or those with about `share` of the peak power or more.

    Of very many lobes, those far below the highest stay at their samples. `ignored` is an area whose lobes
    do not count as the highest.
    """
    counts = np.ceil(np.maximum(6 / aperture.lobes, 20)).astype(int)
    u, v = (np.linspace(-1, 1, 2 * n + 1) for n in counts)
    # Strips across the longer axis, so that a line's factor repeats within each.
    long = int(len(v) > len(u))
    strips = list(blocks(len((u, v)[long]), len((v, u)[long]), _STRIP_POINTS))
    sampled = np.full((len(u), len(v)), -1.0)
    for strip in strips:
        at = (slice(None), strip) if long else (strip, slice(None))
        grid = np.stack(np.meshgrid(u[at[0]], v[at[1]], indexing="ij"), axis=-1)
        # Points just outside the disk stand for the horizon.
        inside = np.linalg.norm(np.maximum(np.abs(grid) - 1 / counts, 0), axis=-1) < 1
        sampled[at][inside] = power_uv(pattern, grid[inside])
    rows, columns = _grid_tops(sampled, 0.6 * share)
    uv, level = visible(np.column_stack([u[rows], v[columns]])), sampled[rows, columns]
    counted = level if ignored is None else level[~ignored(uv)]
    high = np.ones(len(uv), bool)
    if len(counted) > _MANY_LOBES:
        high = level >= _FAR_BELOW * np.partition(counted, -_HIGHEST_LOBES)[-_HIGHEST_LOBES]
    uv[high] = blockwise(lambda starts: climb(pattern, starts, 0.5 / counts), uv[high], 64)
    return Maxima(uv, power_uv(pattern, uv), np.full(len(uv), np.nan))


def _grid_tops(sampled: Floats, share: float) -> tuple[Ints, Ints]:
    """The rows and columns of the local maxima with `share` of the peak. Negative samples are outside."""
    peak, tops = sampled.max(), []
    for strip in blocks(len(sampled), sampled.shape[1], _STRIP_POINTS):
        row, column = np.nonzero(sampled[strip] >= share * peak)
        if not len(row):
            continue
        before = min(strip.start, 1)
        rimmed = sampled[strip.start - before : strip.stop + 1]
        level = np.pad(np.where(rimmed < 0, -np.inf, _comparable(rimmed, peak)), 1, constant_values=-np.inf)
        row, column = row + before + 1, column + 1
        for du, dv in _AROUND[1:]:
            own, neighbor = level[row, column], level[row + du, column + dv]
            # Strict on one side only, so that a level ridge yields one point.
            top = own > neighbor if (du, dv) < (0, 0) else own >= neighbor
            row, column = row[top], column[top]
        tops.append((row + strip.start - before - 1, column - 1))
    rows, columns = np.hstack(tops)
    return rows, columns


def climb(pattern: Pattern, starts: Floats, step: Floats) -> Floats:
    """The top in u-v above each of `starts` (K, 2), by compass search with a first `step` (2,)."""
    uv, size = starts.copy(), np.ones(len(starts))
    for _ in range(200):
        moving = np.flatnonzero(size > 2e-4)
        if not len(moving):
            break
        trial = visible(uv[moving, None] + size[moving, None, None] * step * _AROUND)
        level = power_uv(pattern, trial)
        level[:, 0] *= 1 + 1e-10  # rounding noise is no reason to move
        best = np.argmax(level, axis=1)
        uv[moving] = trial[np.arange(len(moving)), best]
        size[moving[best == 0]] /= 4
    return uv


def _comparable(power: Floats, peak: float | None = None) -> Floats:
    """Levels without rounding noise, which would break a plateau into many maxima."""
    peak = power.max() if peak is None else peak
    return np.log(np.maximum(power / max(peak, 1e-300), 1e-20)).round(9)
