"""The one objective of every search: a goal on sampled directions, for a population at a time.

    objective = Objective(design, model)
    levels = objective.of_weights(weights)      # (candidates, N) -> (candidates, 1 + nulls), in dB
    levels = objective.of_positions(positions)  # (candidates, N, 2), with equal weights or a taper
    score = objective.score(levels)             # (candidates,), in dB; lower is better

Levels are relative to the field in the beam's intended direction, so a beam that squints is penalized.
"""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.blocks import blocks, blockwise
from arrayproof.core.memory import require_memory
from arrayproof.core.numeric import Complexes, Floats, Ints, wavenumber
from arrayproof.design.goal_spec import Goal
from arrayproof.design.spec import Design
from arrayproof.patterns.aperture import Aperture, line_axis
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.metrics.main_lobe import first_minimum
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.patterns.sky import decibels, to_angles, to_uv
from arrayproof.synthesis.sampling import (
    FEWER_DIRECTIONS,
    GoalDirections,
    merged,
    sample_goal,
    scan_beams,
    with_gain,
)

NULL_MARGIN_DB = 0.1
_NULL_PENALTY = 2.0  # dB of score for each dB that a null is too shallow
_MOST_RAYS = 32
_RAY_SAMPLES = 12  # for each width of the uniform array's main lobe
_BYTES_A_PHASOR = 33  # of the matrix, with what a search makes of it
_BYTES_A_ROW = 600
_CHUNK = 2**21


class Objective:
    """Rows are directions: the beams, then rays that find the first minima, then `samples`.

    With no mask, the main lobe ends at the first minima, or at `widest` times the uniform array's width.
    `real_taper` promises weights that are real but for their steering, which halves the rows.
    `extent` is a layout as large as any candidate, where positions vary. `density` is samples for each lobe.
    """

    def __init__(
        self,
        design: Design,
        model: ArrayModel,
        *,
        widest: float | None = None,
        real_taper: bool = False,
        extent: Floats | None = None,
        density: float = 8.0,
    ) -> None:
        self.goal, steer = design.goal or Goal(), design.excitation.steer
        self._model, self._k = model, wavenumber(model.frequency)
        self._ideal = isinstance(model, ArrayFactor | ElementArray)
        self._steer_uv = steer.uv
        layout = ArrayFactor(model.positions if extent is None else extent, model.frequency)
        aperture = Aperture.of(
            layout.pattern(np.ones(len(layout.positions), complex)), layout.positions, model.frequency
        )
        aperture = replace(aperture, axis=line_axis(model.positions))  # two corners of a plane make a line
        # Only an ideal line merges its beams' sidelobes well enough to afford every beam.
        stride = 1 if self._ideal and aperture.axis is not None else max(int(density / 2), 1)
        self._beams = scan_beams(self.goal, steer, aperture.lobe / density)
        kept: list[GoalDirections] = []
        for samples in sample_goal(self.goal, steer, model.positions, aperture, self._beams, density, stride):
            if isinstance(model, ElementArray):
                samples = with_gain(samples, self._beams, model.element)
            joined = GoalDirections.join([*kept, samples])
            kept = [merged(joined, aperture, across_beams=self._ideal, mirrored=real_taper)]
            self._check_size(len(kept[0].offsets), 12)
        self.samples = kept[0]
        self._beam_rows = 1 if self._ideal else len(self._beams)
        self._rays: Floats = np.empty((0, 0, 2))
        if self.goal.main_lobe_deg is None:
            self._cast_rays(aperture, widest or width_for(self.goal.sidelobe_db))
        rays = self._rays.reshape(-1, 2)
        self.first_sample = self._beam_rows + len(rays)
        self.offsets = np.vstack([np.zeros((self._beam_rows, 2)), rays, self.samples.offsets])
        self.gain = np.concatenate([np.ones(self.first_sample), self.samples.gain])
        bounds = np.searchsorted(self.samples.region, np.arange(len(self.goal.nulls) + 2))
        self.spans = list(pairwise(bounds))  # of each region, among the samples

    @cached_property
    def matrix(self) -> Complexes:
        """(N, P, rows): each element's field for a unit weight, at the model's own positions."""
        positions, count = self._model.positions, len(self.offsets)
        self._check_size(count, _BYTES_A_PHASOR)
        if self._ideal:
            offsets, gain = (self.offsets + self._steer_uv).T.astype(np.float32), self.gain.astype(np.float32)

            def phasors(points: Floats) -> Complexes:
                phase = (self._k * points).astype(np.float32) @ offsets
                return (gain * (np.cos(phase) + 1j * np.sin(phase)))[:, None]

            return blockwise(phasors, positions, count, 4 * _CHUNK)
        beams = self._beams[self._beam_of_row]

        def responses(rows: Ints) -> Complexes:
            rescan = phase_ramp(positions, self._model.frequency, beams[rows] - self._steer_uv)
            response = self._model.response(*to_angles(beams[rows] + self.offsets[rows]))
            return (response * rescan[:, None]).astype(np.complex64)

        return np.ascontiguousarray(blockwise(responses, np.arange(count), len(positions)).T)

    def of_weights(self, weights: Complexes) -> Floats:
        """The weights include the design's steering."""
        flat = self.matrix.reshape(len(self.matrix), -1)

        def levels(part: Complexes) -> Floats:
            fields = part.astype(np.complex64) @ flat
            return self.levels(power_of(fields.reshape(len(part), *self.matrix.shape[1:])))

        return blockwise(levels, weights, flat.shape[1] + flat.size / 500, 4 * _CHUNK)

    def of_positions(self, positions: Floats, taper: Floats | Complexes | None = None) -> Floats:
        """On an ideal model, each candidate steered afresh. `taper` is (N,) or (candidates, N)."""
        tapers = np.broadcast_to(1.0 if taper is None else np.real_if_close(taper), positions.shape[:2])
        offsets, levels = (self._k * self.offsets.T).astype(np.float32), []
        for block in blocks(len(positions), 8 * positions.shape[1] * len(self.offsets), _CHUNK):
            points = positions[block].astype(np.float32)
            weights = tapers[block, None].astype(np.complex64 if np.iscomplexobj(tapers) else np.float32)
            power = []
            for rows in blocks(len(self.offsets), points.size, 4 * _CHUNK):
                phase = points @ offsets[:, rows]
                power.append(power_of(weights @ np.cos(phase) + 1j * (weights @ np.sin(phase))))
            levels.append(self.levels(np.hstack(power) * self.gain**2))
        return np.vstack(levels)

    def levels(self, power: Floats) -> Floats:
        """From the power in each row, (candidates, rows): the worst sidelobe, then each null's worst."""
        return decibels(self.worst(self.relative(power)))

    def relative(self, power: Floats) -> Floats:
        """The power of each of `samples` over that of its beam; 0 inside the main lobe."""
        beams = np.maximum(power[:, : self._beam_rows], 1e-20)
        relative = power[:, self.first_sample :] / (beams if self._ideal else beams[:, self.samples.beam])
        if self._rays.size:
            rays = power[:, self._beam_rows : self.first_sample].reshape(len(power), *self._rays.shape[:2])
            # Stricter than the final measurement: a shoulder could hide a minimum between two samples.
            ended = (rays[..., 1:] > 0.93 * rays[..., :-1]) & (rays[..., :-1] < 0.4 * beams[:, :1, None])
            ended[..., -1] = True
            reach = ended.argmax(axis=-1)
            relative[:, self._near] *= self._step_of_near >= reach[:, self._ray_of_near]
        return relative

    def worst(self, relative: Floats) -> Floats:
        """The highest of each region."""
        return np.stack([relative[:, a:b].max(axis=1, initial=0) for a, b in self.spans], axis=1)

    def score(self, levels: Floats) -> Floats:
        """The sidelobe level, plus a penalty for each null that is too shallow."""
        if not self.goal.nulls:
            return levels[..., 0]
        depths = np.array([null.depth_db - NULL_MARGIN_DB for null in self.goal.nulls])
        return levels[..., 0] + _NULL_PENALTY * np.maximum(levels[..., 1:] - depths, 0).sum(axis=-1)

    @property
    def _beam_of_row(self) -> Ints:
        rays = np.zeros(self.first_sample - self._beam_rows, int)
        return np.concatenate([np.arange(self._beam_rows), rays, self.samples.beam])

    def _check_size(self, rows: int, bytes_a_phasor: int) -> None:
        elements = len(self._model.positions)
        size = rows * (bytes_a_phasor * elements + _BYTES_A_ROW)
        require_memory(size, f"{elements:,} elements in {rows:,} directions", FEWER_DIRECTIONS)

    def _cast_rays(self, aperture: Aperture, widest: float) -> None:
        """Rays from the beam to the main lobe's widest edge, and the samples that each may swallow."""
        sidelobes = np.flatnonzero(self.samples.region == 0)
        scale = aperture.lobes if aperture.axis is None else np.full(2, aperture.lobe)
        points = (aperture.projected(self.samples.offsets[sidelobes]) / scale) @ np.array([1, 1j])
        turns = np.round(np.angle(points), 4)
        turns[np.abs(points) < 1e-6] = turns[np.argmax(np.abs(points))]
        if len(np.unique(turns)) > _MOST_RAYS:
            turns = np.round(turns * _MOST_RAYS / (2 * np.pi)) * 2 * np.pi / _MOST_RAYS
        turns, ray = np.unique(turns, return_inverse=True)
        units, distances = scale * to_uv(np.pi / 2, turns), np.arange(0, 6, 1 / 24)
        along, positions = self._k * (distances[:, None] * units[:, None]), self._model.positions
        uniform = blockwise(
            lambda at: np.exp(1j * (at @ positions.T)).mean(axis=-1), along.reshape(-1, 2), len(positions)
        )
        ends = first_minimum(decibels(np.abs(uniform.reshape(len(units), -1)) ** 2))
        count = int(np.ceil(widest * _RAY_SAMPLES))
        steps = distances[ends] * widest / count
        self._rays = np.arange(count + 2.0)[:, None] * (steps[:, None] * units)[:, None]
        step = np.abs(points) / steps[ray]
        near = step < count
        self._near, self._ray_of_near, self._step_of_near = sidelobes[near], ray[near], step[near]


def power_of(field: Complexes) -> Floats:
    """|E|^2, (candidates, P, rows) -> (candidates, rows). A real field is quicker."""
    power = field.real**2 + field.imag**2 if np.iscomplexobj(field) else field.real**2
    return power[:, 0] if field.shape[1] == 1 else power.sum(axis=1)


def width_for(sidelobe_db: float | None) -> float:
    """The main lobe's width over the uniform array's, for a Dolph-Chebyshev array with 6 dB to spare."""
    return 1.0 if sidelobe_db is None else max(float(np.arccosh(10 ** ((6 - sidelobe_db) / 20)) / np.pi), 1.0)
