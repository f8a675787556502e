"""The points at which a search bounds the pattern: a few to start from, then the pattern's own worst.

A point is (u, v, shift): a direction, and how far the beam is scanned from `steer` meanwhile.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.blocks import BLOCK_VALUES, blocks, blockwise
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.metrics.scan import worst_steering
from arrayproof.patterns.metrics.search import Maxima, Path, path_maxima, zoom
from arrayproof.patterns.metrics.sidelobes import sidelobe_paths
from arrayproof.patterns.sky import to_angles
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.weights.cone_program import LevelTarget
from arrayproof.synthesis.weights.regions import Regions
from arrayproof.synthesis.weights.size import check_responses

TOLERANCE = 10 ** (0.01 / 20)
GUARD_SLACK = 10 ** (0.25 / 20)
_CHUNK = 256  # directions whose responses are held at once
_UNIFORM_SIDELOBE = 0.2172
_GUARD_PRIORITY = 30.0  # a guard gives way to the goal's limits, and to nothing else


@dataclass(frozen=True, eq=False)
class Peaks:
    """Maxima of a pattern, where its limits are tightest."""

    points: Floats  # (K, 3)
    fields: Floats  # (K,), relative to the field in the steering direction

    @classmethod
    def join(cls, parts: list["Peaks"]) -> "Peaks":
        return cls(np.vstack([part.points for part in parts]), np.hstack([part.fields for part in parts]))

    @property
    def highest(self) -> float:
        return float(self.fields.max(initial=0))

    def above(self, field: float) -> Floats:
        return self.points[self.fields > field]


class ConstraintSampler:
    """A model's response at points, and the points at which given weights do worst.

    Two guards follow the goal's regions in every list: lobes outside the goal's cuts stay about as low
    as the untapered array's, and where phases vary, nothing outgrows the beam.
    """

    def __init__(self, problem: SynthesisProblem, untapered: Complexes, regions: Regions) -> None:
        self.model, self.untapered, self._goal = problem.model, untapered, problem.goal
        self.moves_beam = problem.spec.vary != "amplitude"
        self._steer_uv, self._steer, scan = regions.steer, problem.design.excitation.steer, regions.scan
        self._heading = np.zeros(2) if scan is None else scan.heading
        self._shifts = [0.0]
        if scan is not None:
            # A cut across the scan's plane sweeps through lobes; elsewhere they only move along.
            sweeps = regions.cuts is not None and regions.aperture.axis is None
            step = regions.aperture.lobe / 2 if sweeps else 0.3
            self._shifts = list(scan.shifts(step))
        pattern = self.model.pattern(untapered)
        highest = np.sqrt(regions.highest_lobes(pattern).power.max())
        self.beam_field = float(self.beam_fields(untapered, np.zeros(1))[0])
        if self.beam_field <= 1e-3 * highest:
            raise InputError(
                "excitation.steer: the elements radiate nothing in this direction. Steer nearer to broadside."
            )
        off_cut = np.sqrt(regions.off_cut_lobes(pattern).power.max(initial=0))
        self._usual_off_cut = max(off_cut / self.beam_field, _UNIFORM_SIDELOBE)
        self._usual_highest = highest / self.beam_field
        self.gain = self.beam_field / float(np.linalg.norm(untapered))  # as a field

    def guards(self, sidelobe: float) -> list[LevelTarget]:
        """The targets of the two guards, for sidelobes at about this field."""
        usual = (max(self._usual_off_cut, sidelobe), self._usual_highest)
        return [LevelTarget(level * GUARD_SLACK, priority=_GUARD_PRIORITY) for level in usual]

    def response(self, points: Floats) -> Complexes:
        """To the weights for `steer`, (K, P, N)."""
        response = self.model.response(*to_angles(points[:, :2]))
        return response * self._ramps(points[:, 2])[:, None] if points[:, 2].any() else response

    def blocks(self, points: Floats) -> Iterator[slice]:
        """Slices of `points` whose responses may be held at once."""
        elements = len(self.untapered)
        return blocks(len(points), elements, min(_CHUNK * elements, BLOCK_VALUES))

    def beam_points(self, shifts: Floats) -> Floats:
        return np.column_stack([self._steer_uv + shifts[:, None] * self._heading, shifts])

    def beam_fields(self, weights: Complexes, shifts: Floats) -> Floats:
        """|E| in the steering direction, (S,), with the beam scanned by each of `shifts`."""
        distinct, index = np.unique(shifts, return_inverse=True)
        fields = blockwise(lambda at: self.response(at) @ weights, self.beam_points(distinct), len(weights))
        return np.linalg.norm(fields, axis=-1)[index]

    def initial_points(self, regions: Regions, density: float) -> list[Floats]:
        """`density` samples to a lobe along each region's paths, and the untapered array's sidelobes."""
        step, scan = regions.aperture.lobe / density, regions.scan
        ends = sorted({self._shifts[0], self._shifts[-1]})
        paths = [
            _at(_along(sidelobe_paths(regions.shifted(s).main_lobe, regions.cuts), step), s) for s in ends
        ]
        # A widened main lobe covers the untapered array's first sidelobes: a bound there would pinch it.
        lobes = self._sidelobes(replace(regions, masked=True), self.untapered, ends).above(0.03)
        shifts = [0.0] if scan is None else scan.shifts(step)
        null_step = step if scan else step / 2
        along = [_along(null, null_step) for null in regions.nulls]
        check_responses(sum(map(len, along)) * len(shifts), len(self.untapered), copies=0)
        nulls = [np.vstack([_at(uv, s) for s in shifts]) for uv in along]
        return [np.vstack([*paths, lobes]), *nulls, np.empty((0, 3)), np.empty((0, 3))]

    def covering_points(self, regions: Regions, density_in_cuts: float) -> list[Floats]:
        """The `initial_points`, and over the visible region a grid of 1.5 samples to a lobe."""
        if regions.cuts is not None:
            return self.initial_points(regions, density_in_cuts)
        sidelobes, *others = self.initial_points(regions, 2)
        axes = (np.linspace(-1, 1, int(3 / lobe) + 1) for lobe in regions.aperture.lobes)
        uv = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        uv = uv[np.linalg.norm(uv, axis=1) < 1]
        ends = sorted({self._shifts[0], self._shifts[-1]})
        grids = [_at(uv[~regions.shifted(s).main_lobe.contains(uv)], s) for s in ends]
        return [np.vstack([sidelobes, *grids]), *others]

    def peaks(self, regions: Regions, weights: Complexes) -> list[Peaks]:
        """The local maxima of each region and each guard."""
        pattern = self.model.pattern(weights)
        highest = regions.highest_lobes(pattern) if self.moves_beam else Maxima.join([])
        return [
            self._sidelobes(regions, weights, self._shifts),
            *(self._null(regions, paths, weights) for paths in regions.nulls),
            *(self._peaks(maxima, weights, 0.0) for maxima in (regions.off_cut_lobes(pattern), highest)),
        ]

    def add_worst_scan_angle(self, regions: Regions, weights: Complexes) -> bool:
        """Add the steering angle with the worst sidelobes to those that `peaks` visits, if it is new."""
        if regions.scan is None:
            return False
        worst = worst_steering(self.model, weights, self._goal.model_copy(update={"nulls": ()}), self._steer)
        shift = float(np.sin(np.radians(worst.sidelobe_deg)) - np.sin(np.radians(self._steer.theta)))
        known, there = (self._sidelobes(regions, weights, at).highest for at in (self._shifts, [shift]))
        if there <= known * TOLERANCE:
            return False
        self._shifts = sorted([*self._shifts, shift])
        return True

    def _ramps(self, shifts: Floats) -> Complexes:
        return phase_ramp(self.model.positions, self.model.frequency, shifts[..., None] * self._heading)

    def _peaks(self, maxima: Maxima, weights: Complexes, shift: float) -> Peaks:
        beam = self.beam_fields(weights, np.array([shift]))
        return Peaks(_at(maxima.uv, shift), np.sqrt(maxima.power) / beam)

    def _sidelobes(self, regions: Regions, weights: Complexes, shifts: list[float]) -> Peaks:
        parts = []
        for shift in shifts:
            pattern = self.model.pattern(weights * self._ramps(np.array(shift)))
            parts.append(self._peaks(regions.shifted(shift).sidelobes(pattern), weights, shift))
        return Peaks.join(parts)

    def _null(self, regions: Regions, paths: list[Path], weights: Complexes) -> Peaks:
        """Along the null at each end of the scan, and along the scan from points of the null."""
        aperture, parts = regions.aperture, []
        for shift in {self._shifts[0], self._shifts[-1]}:
            pattern = self.model.pattern(weights * self._ramps(np.array(shift)))
            parts.append(self._peaks(path_maxima(pattern, aperture, paths), weights, shift))
        if regions.scan is not None:
            uv = _along(paths, aperture.lobe / 8)
            shifts = regions.scan.shifts(aperture.lobe / 12)
            beams = self.beam_fields(weights, shifts)
            for block in blocks(len(uv), len(shifts) + len(weights)):
                parts.append(self._along_scan(uv[block], weights, shifts, beams))
        return Peaks.join(parts)

    def _along_scan(self, uv: Floats, weights: Complexes, shifts: Floats, beams: Floats) -> Peaks:
        """The maxima in each direction as the beam is scanned. `beams` is its own field at `shifts`."""
        terms = self.model.response(*to_angles(uv)) * weights
        sampled = blockwise(
            lambda at: np.linalg.norm(terms @ self._ramps(at).T, axis=1).T, shifts, len(weights)
        )
        sampled = sampled.T / beams
        around = np.pad(sampled, ((0, 0), (1, 1)))
        point, top = np.nonzero((sampled > around[:, :-2]) & (sampled >= around[:, 2:]))

        def fields(at: Floats) -> Floats:
            summed = [
                terms[point[block]] @ self._ramps(at[block]).transpose(0, 2, 1)
                for block in blocks(len(at), at.shape[1] * len(weights))
            ]
            return np.linalg.norm(np.concatenate(summed), axis=1) / np.interp(at, shifts, beams)

        best = zoom(fields, shifts[np.maximum(top - 1, 0)], shifts[np.minimum(top + 1, len(shifts) - 1)])
        return Peaks(np.column_stack([uv[point], best]), fields(best[:, None])[:, 0])


def _along(paths: list[Path], step: float) -> Floats:
    return np.vstack([np.empty((0, 2)), *(path.uv(path.samples(step)) for path in paths)])


def _at(uv: Floats, shift: float) -> Floats:
    return np.column_stack([uv, np.full(len(uv), shift)])
