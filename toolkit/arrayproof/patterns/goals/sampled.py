"""Any goal as bounds on the field in a fixed set of directions, for searches and for trials."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from arrayproof.core.memory import require_memory
from arrayproof.core.numeric import Bools, Floats, Ints
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.goals.judge import pattern_limits
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.masks import NO_SHIFT, floor_ceiling_db, mask_regions
from arrayproof.patterns.metrics.scan import scan_angles
from arrayproof.patterns.metrics.scope import goal_cuts, goal_mask, null_paths
from arrayproof.patterns.metrics.search import HORIZON, Path, cut
from arrayproof.patterns.metrics.shaped_beam import ShapedBeam, floor_seeds, seed_distances
from arrayproof.patterns.metrics.sidelobes import sidelobe_paths
from arrayproof.patterns.sky import to_angles

# A row's `limit` is an index into `pattern_limits`, or one of these.
FREE, BEAM, SIDELOBE = (
    -1,
    -2,
    -3,
)  # no limit but the peak; a pencil beam's direction; a sidelobe with no limit
_BEAM_FLOOR = 10 ** (-1 / 20)
_BELOW_RIPPLE = 0.5
_MOST_WHOLE_BEAMS = 6
_WIDEST_SKIRT = 5.0  # lobes
_FEWER = 'Use goal.region = "cuts", fewer cuts or masks, a narrower goal.scan_deg, or fewer elements.'
_Part = tuple[Floats, int, Floats | float, Floats | float]  # points, limit, floor and ceiling in dB


@dataclass(frozen=True, eq=False)
class SampledGoal:
    """Rows are directions, in the order of their beams. Bounds are fields over that beam's peak."""

    goal: Goal
    aperture: Aperture
    beams: list[Steer]  # the steering, then those of a scan
    seeds: Floats  # (K, 2): where the main lobes of the first beam lie
    uv: Floats  # (R, 2)
    beam: Ints  # (R,), as are the rest
    limit: Ints
    lower: Bools
    bound: Floats
    band: Floats  # from a mask's floor to its ceiling or the peak; infinite where there is no floor
    counted: Bools  # False for a sidelobe's row inside the main lobe

    @classmethod
    def of(
        cls,
        goal: Goal,
        steer: Steer,
        positions: Floats,
        aperture: Aperture,
        density: float,
        seeds: Floats | None = None,
        moved: Floats = NO_SHIFT,
    ) -> "SampledGoal":
        """With `density` samples for each lobe along a cut.

        `seeds` mark a beam that is not to be steered, and `moved` (2,) is how far the masks are moved in u-v.
        """
        cuts = goal_cuts(goal, positions, steer)
        floors = floor_seeds(mask_regions(goal, cuts, aperture, moved), aperture)
        pencil = seeds is None and not len(floors)
        seeds = floors if len(floors) else steer.uv[None] if seeds is None else seeds
        angles = (
            []
            if goal.scan_deg is None
            else scan_angles(goal.scan_deg, aperture.lobe / (density / 2 if goal.nulls else 1))
        )
        if len(floors) and not goal.nulls and len(angles) > _MOST_WHOLE_BEAMS + 1:
            # Masks move with the beam, so only the elements' own patterns differ from one angle to the next.
            angles = np.linspace(angles[0], angles[-1], _MOST_WHOLE_BEAMS + 1).tolist()
        stride = max(len(angles) // _MOST_WHOLE_BEAMS, 1)
        beams, rows, count = [steer, *map(steer.turned, angles)], [], 0
        for index, beam in enumerate(beams):
            shift, whole = beam.uv - steer.uv, (index - 1) % stride == 0 or index in (0, len(angles))
            parts: list[_Part] = [(seeds + shift, BEAM if pencil else FREE, np.nan, 0.0)]
            parts += _limited(goal, cuts, aperture, density, moved + shift, whole=whole)
            parts += _around(goal, beam, cuts, positions, aperture, density, seeds + shift) if whole else ()
            for uv, limit, floor, ceiling in parts:
                rows.append(
                    np.column_stack([uv, *np.broadcast_arrays(index, limit, floor, ceiling, uv[:, 0])[:4]])
                )
                count += len(uv)
            size = count * (100 * len(positions) + 400)
            require_memory(size, f"{len(positions):,} elements in {count:,} directions", _FEWER)
        table = np.vstack(rows)
        beam_of, limit_of = table[:, 2:4].T.astype(int)
        floor_of, ceiling_of = 10 ** (table[:, 4:].T / 20)
        floor_of[limit_of == BEAM] = _BEAM_FLOOR
        # The last three entries stand for SIDELOBE, BEAM and FREE.
        lower = np.array([each.lower for each in pattern_limits(goal)] + [False, True, False])[limit_of]
        bound, band = np.where(lower, floor_of, ceiling_of), np.nan_to_num(ceiling_of - floor_of, nan=np.inf)
        return cls(
            goal,
            aperture,
            beams,
            seeds,
            table[:, :2],
            beam_of,
            limit_of,
            lower,
            bound,
            band,
            limit_of != FREE,
        )

    @cached_property
    def angles(self) -> tuple[Floats, Floats]:
        """Theta and phi of each row, in radians."""
        return to_angles(self.uv)

    @cached_property
    def first_rows(self) -> Ints:
        """Of each beam."""
        return np.searchsorted(self.beam, np.arange(len(self.beams)))

    @cached_property
    def shifts(self) -> Floats:
        """Of each beam from the first, (beams, 2), in u-v."""
        return np.array([each.uv - self.beams[0].uv for each in self.beams])

    @cached_property
    def is_sidelobe(self) -> Bools:
        return self.limit == (SIDELOBE if self.goal.sidelobe_db is None else 0)

    @cached_property
    def _from_the_beam(self) -> Floats:
        """In lobes."""
        return seed_distances(self.uv - self.shifts[self.beam], self.seeds, self.aperture).min(axis=1)

    @cached_property
    def _skirts(self) -> tuple[Ints, Ints]:
        """The rows inside the main lobe, and for each the neighbor that is nearest to the beam."""
        from scipy.spatial import KDTree

        rows = np.flatnonzero(self.is_sidelobe & ~self.counted)
        if len(rows) < 2:
            return rows, rows
        places = np.column_stack([self.uv[rows] / self.aperture.lobes, 1e3 * self.beam[rows]])
        around = rows[KDTree(places).query(places, k=min(len(rows), 5))[1]]
        return rows, around[np.arange(len(rows)), self._from_the_beam[around].argmin(axis=1)]

    def counted_for(self, levels: Floats) -> Bools:
        """`counted`, and where these levels (..., R) stop falling inside the main lobe, as at a sidelobe."""
        (rows, inward), counted = self._skirts, np.broadcast_to(self.counted, levels.shape).copy()
        before = levels[..., inward]
        counted[..., rows] = (rows != inward) & (before < _BELOW_RIPPLE) & (levels[..., rows] > 0.97 * before)
        return counted

    def levels(self, sizes: Floats) -> Floats:
        """|E| in each row, (..., R), over the highest of its beam."""
        return sizes / np.maximum(np.maximum.reduceat(sizes, self.first_rows, axis=-1), 1e-30)[..., self.beam]

    def with_free_rows(self, uv: Floats) -> "SampledGoal":
        """With these directions (K, 2) of the first beam before all others."""
        free = {"beam": 0, "limit": FREE, "lower": False, "bound": 1.0, "band": np.inf, "counted": False}
        rows: dict[str, Any] = {
            key: np.append([each] * len(uv), getattr(self, key)) for key, each in free.items()
        }
        return replace(self, uv=np.vstack([uv, self.uv]), **rows)

    def with_skirt(self, lobes: float) -> "SampledGoal":
        """With a main lobe that reaches so far from its seeds, unless the goal gives its width."""
        return self._with_main_lobe(self._from_the_beam < lobes)

    def with_lobes_of(self, *patterns: Callable[[Steer], Pattern]) -> "SampledGoal":
        """Likewise, with all that lies within the first minima of any of these patterns of a beam."""
        inside = np.zeros(len(self.uv), bool)
        near = self.is_sidelobe & (self._from_the_beam < _WIDEST_SKIRT) & (self.goal.main_lobe_deg is None)
        for index in np.unique(self.beam[near]):
            rows = near & (self.beam == index)
            for each in patterns:
                lobes = ShapedBeam(each(self.beams[index]), self.aperture, self.seeds + self.shifts[index])
                inside[rows] |= lobes.contains(self.uv[rows])
        return self._with_main_lobe(inside)

    def _with_main_lobe(self, inside: Bools) -> "SampledGoal":
        if self.goal.main_lobe_deg is not None:
            return self
        return replace(self, counted=np.where(self.is_sidelobe, ~inside, self.counted))


def _along(paths: list[Path], step: float) -> Floats:
    # A very low lobe is narrow, and so is what a small array's lobe leaves between two limits.
    return np.vstack([np.empty((0, 2)), *(path.uv(path.samples(min(step, 0.05))) for path in paths)])


def _limited(
    goal: Goal, cuts: tuple[float, ...], aperture: Aperture, density: float, shift: Floats, *, whole: bool
) -> Iterator[_Part]:
    """The nulls, which stay where they are under a scan, and the masks, which go with the beam."""
    first, step = int(goal.sidelobe_db is not None), aperture.lobe / density
    for index, null in enumerate(goal.nulls, first):
        yield _along(null_paths(null, cuts), step / 2), index, np.nan, null.depth_db
    for index, region in enumerate(mask_regions(goal, cuts, aperture, shift), first + len(goal.nulls)):
        if whole:
            uv, theta_deg = region.samples(step * (2 if region.planes is None else 1))
            yield uv, index, *floor_ceiling_db(region.limit.mask, theta_deg)


def _around(
    goal: Goal,
    beam: Steer,
    cuts: tuple[float, ...],
    positions: Floats,
    aperture: Aperture,
    density: float,
    seeds: Floats,
) -> Iterator[_Part]:
    """The sidelobes, and wherever else the peak may come to lie."""
    step, axis, everywhere = aperture.lobe / density, aperture.axis, goal.region == "visible"
    limited = goal.sidelobe_db is not None or not goal.masks
    if axis is None:
        area = _disk(aperture.lobes / (max(density / 2, 3) if everywhere else 3))
        paths = [HORIZON] if everywhere else list(map(cut, cuts))
    else:
        # Across a line only the element's pattern varies, and a real one peaks a little off the plane.
        area = (seeds[:, None] + np.outer([-0.3, -0.15, 0.15, 0.3], [-axis[1], axis[0]])).reshape(-1, 2)
        own_plane = float(np.degrees(np.arctan2(axis[1], axis[0])))
        paths = list(map(cut, (own_plane,) if everywhere else cuts))
    area, along = area[np.linalg.norm(area, axis=1) <= 1], _along(paths, step)
    if not limited:
        yield np.vstack([area, _along(paths, 2 * step)]), FREE, np.nan, 0.0
        return
    free, lobes = (np.empty((0, 2)), np.vstack([area, along])) if everywhere else (area, along)
    if (main_lobe := goal_mask(goal, positions, beam)) is not None:
        inside = main_lobe.contains(lobes)
        rim = sidelobe_paths(main_lobe, None if everywhere else cuts)
        edges = (
            _along(rim, step)
            if everywhere
            else _along(
                [replace(each, stop=at, start=at) for each in rim for at in (each.start, each.stop)], step
            )
        )
        free, lobes = np.vstack([free, lobes[inside]]), np.vstack([lobes[~inside], edges])
    yield free, FREE, np.nan, 0.0
    yield lobes, SIDELOBE if goal.sidelobe_db is None else 0, np.nan, goal.sidelobe_db or 0.0


def _disk(steps: Floats) -> Floats:
    require_memory(400 / steps.prod(), f"{np.pi / steps.prod():,.0f} directions", _FEWER)
    u, v = (step * np.arange(-int(1 / step), int(1 / step) + 1) for step in steps)
    return np.stack(np.meshgrid(u, v), axis=-1).reshape(-1, 2)
