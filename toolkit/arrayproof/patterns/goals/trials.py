"""The levels that a goal limits, for many weights near the nominal ones at once.

The embedded patterns are sampled once, and each top is refined between its samples by parabolas.
"""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.numeric import Bools, Complexes, Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.metrics.beam import beamwidths, find_beam
from arrayproof.patterns.metrics.main_lobe import Area, FirstMinima
from arrayproof.patterns.metrics.scope import goal_cuts, goal_mask, null_paths
from arrayproof.patterns.metrics.search import Path, cut
from arrayproof.patterns.metrics.sidelobes import sidelobe_paths
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.sky import decibels, to_angles, to_direction, to_uv

_CHUNK_VALUES = 2_000_000
_PER_LOBE_ON_PATHS, _PER_LOBE_IN_SKY = 10, 5


@dataclass(frozen=True, eq=False)
class _PatternGrid:
    """Rows of directions: one direction a row along a path, or a closed ring a row over the sky."""

    uv: Floats  # (rows, columns, 2)
    response: np.ndarray  # (2, ports, rows * columns)

    @classmethod
    def of(cls, uv: Floats, response: Complexes) -> "_PatternGrid":
        flat = response.reshape(-1, *response.shape[-2:]).transpose(1, 2, 0)
        return cls(uv, np.ascontiguousarray(flat, dtype=np.complex64))

    @classmethod
    def along(cls, array: CharacterizedArray, path: Path, lobe: float) -> "_PatternGrid":
        step = lobe / _PER_LOBE_ON_PATHS
        if path.phi_deg is not None:
            theta = np.linspace(path.start, path.stop, max(len(path.samples(step)), 7))
            return cls.of(path.uv(theta)[:, None], array.embedded.on_grid(theta, np.radians([path.phi_deg])))
        length = np.linalg.norm(np.diff(path.uv(path.samples(0.02)), axis=0), axis=1).sum()
        uv = path.uv(np.linspace(path.start, path.stop, int(length / step) + 7))
        return cls.of(uv[:, None], array.response(*to_angles(uv)))

    @classmethod
    def sky(cls, array: CharacterizedArray, lobe: float) -> "_PatternGrid":
        count = int(np.ceil(_PER_LOBE_IN_SKY * np.pi / 2 / lobe))
        theta = (np.arange(count + 1) + 0.5) / (count + 0.5) * np.pi / 2
        phi = np.arange(4 * count) * np.pi / 2 / count
        return cls.of(to_uv(theta[:, None], phi), array.embedded.on_grid(theta, phi))

    def amplitude(self, weights: Complexes) -> Floats:
        """(trials, rows, columns)."""
        first, second = np.abs(weights.astype(np.complex64) @ self.response)
        return np.sqrt(first**2 + second**2).reshape(-1, *self.uv.shape[:2])

    def highest(self, weights: Complexes, counted: Bools | bool = True) -> Floats:
        """For each row of `weights`, the highest local maximum that is `counted`; 0 if there is none."""
        highest = np.zeros(len(weights))
        step = max(_CHUNK_VALUES // self.uv.size, 128)
        for start in range(0, len(weights), step):
            level = self.amplitude(weights[start : start + step])
            trial, row, column = np.nonzero(_tops(level) & counted)
            top, (rows, columns) = level[trial, row, column], level.shape[1:]
            # At a path's end the neighbors are the same sample, and the parabola adds nothing.
            above, below = np.abs(row - 1), rows - 1 - np.abs(rows - 2 - row)
            rise = _rise(level[trial, above, column], top, level[trial, below, column])
            rise += _rise(level[trial, row, column - 1], top, level[trial, row, (column + 1) % columns])
            np.maximum.at(highest, start + trial, (top + rise).astype(float))
        return highest


def _tops(level: Floats) -> Bools:
    """The local maxima on the last two axes. A path's ends count, and so does a maximum along the horizon."""
    around = np.ones(level.shape, bool)
    if level.shape[-1] > 1:
        around = (level >= np.roll(level, 1, axis=-1)) & (level >= np.roll(level, -1, axis=-1))
    rising = level[:, 1:] > level[:, :-1]
    horizon = around[:, -1].copy()
    around[:, 1:] &= rising
    around[:, :-1] &= ~rising
    if level.shape[-1] > 1:
        around[:, -1] = horizon
    return around


def _rise(before: Floats, top: Floats, after: Floats) -> Floats:
    """How far the vertex of the parabola through three samples lies above the middle one."""
    return (after - before) ** 2 / np.maximum(8 * (2 * top - before - after), 1e-30)


def _off_the_beam(grid: _PatternGrid, nominal: Complexes, lobe: FirstMinima, peak: float) -> Bools:
    """Where a maximum is a sidelobe. Errors may raise a new one on the main lobe's skirt, and that counts."""
    level, uv = grid.amplitude(nominal[None]), grid.uv
    inside, tops = lobe.outline.contains(uv), _tops(level)[0]
    own = np.zeros_like(tops)
    own[tops] = lobe.contains(uv[tops])
    near = level[0] > peak / 2
    for top in uv[own]:
        close = np.linalg.norm(lobe.aperture.projected(uv - top) / lobe.aperture.lobes, axis=-1) < 0.5
        near |= close
        inside |= close & (level[0] < peak / 2) & (np.linalg.norm(top) > 1 - 1e-6)
    return ~(inside & near | own) | (tops & ~own)


def trial_levels(
    array: CharacterizedArray, nominal: Complexes, trials: Complexes, goal: Goal, steer: Steer
) -> Floats:
    """For weights `trials` (T, ports): each level that `judge` limits, (T, limits), in dB from its peak."""
    scale = np.abs(nominal).max()
    nominal, trials, pattern = nominal / scale, trials / scale, array.pattern(nominal / scale)
    aperture = Aperture.of(pattern, array.positions, array.frequency)
    beam = find_beam(pattern, aperture, steer.uv)
    cuts, width = goal_cuts(goal, array.positions, steer), aperture.lobe

    def along(paths: list[Path]) -> list[_PatternGrid]:
        return [_PatternGrid.along(array, path, width) for path in paths]

    def highest(parts: list[_PatternGrid]) -> Floats:
        return np.max([np.zeros(len(trials)), *(part.highest(trials) for part in parts)], axis=0)

    levels = [highest(along(null_paths(null, cuts))) for null in goal.nulls]
    if goal.sidelobe_db is not None:
        mask: Area | None = goal_mask(goal, array.positions, steer)
        if goal.cuts is None and not any(beamwidths(beam.lobe, phi) for phi in cuts):
            cuts = (*cuts, to_direction(beam.lobe.beam).phi_deg)
        sky = [_PatternGrid.sky(array, width)] if goal.region == "visible" else []
        if mask is None:
            parts = along([cut(phi) for phi in cuts]) + sky
            top = np.sqrt(beam.peak_power)
            lobes = [part.highest(trials, _off_the_beam(part, nominal, beam.lobe, top)) for part in parts]
        else:
            lobes = [highest(along(sidelobe_paths(mask, cuts) + (mask.edges() if sky else [])))]
            lobes += [part.highest(trials, ~mask.contains(part.uv)) for part in sky]
        levels.insert(0, np.max(lobes, axis=0))
    # A beam that wanders off this plane is taken as a little lower than it is, which flatters no level.
    toward = to_direction(beam.peak)
    peak = np.max([highest(along([cut(toward.phi_deg)])), *levels], axis=0)
    # With every element failed there is no beam, and no limit is met.
    ratios = np.divide(levels, peak, out=np.ones((len(levels), len(trials))), where=peak > 0)
    return decibels(ratios.T**2)
