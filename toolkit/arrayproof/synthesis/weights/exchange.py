"""The exchange method: solve on a few directions, add the true maxima that break a bound, repeat."""

import numpy as np

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.patterns.sky import to_angles, visible
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.weights.cone_program import ConeProgram, FieldBound, LevelTarget, solve
from arrayproof.synthesis.weights.constraints import GUARD_SLACK, TOLERANCE, ConstraintSampler
from arrayproof.synthesis.weights.parameters import LinearBasis
from arrayproof.synthesis.weights.regions import Regions
from arrayproof.synthesis.weights.search import Optimum, WeightSearch
from arrayproof.synthesis.weights.size import check_program
from arrayproof.synthesis.weights.symmetry import Symmetry, distinct

_ROUNDS = 40
_LARGE = 200  # unknowns


class Exchange(WeightSearch):
    """The global optimum, for linear controls."""

    def __init__(
        self,
        problem: SynthesisProblem,
        sampler: ConstraintSampler,
        controls: Controls,
        budget: Budget,
        regions: Regions,
        symmetries: list[Symmetry],
    ) -> None:
        super().__init__(problem, sampler, controls, budget)
        self._symmetries, self._reflection = symmetries, problem.reflection
        self._parameters = LinearBasis.of(controls, symmetries)
        self._basis = self._parameters.basis / sampler.gain
        self._beam = self._beam_rows(regions)
        self._change = None if problem.near is None else self._change_rows(problem.near, regions)

    def optimize(self, regions: Regions, levels: list[LevelTarget], gain_cost: float) -> Optimum | None:
        sampler, parameters, weights = self._sampler, self._parameters, self._sampler.untapered
        resolution = regions.aperture.lobe / 500
        points = sampler.initial_points(regions, 1 if regions.cuts is None else 3)
        points = [distinct(part, self._symmetries, resolution) for part in points]
        check_program(sum(map(len, points)), len(parameters.lengths), len(levels))
        maxima = sampler.peaks(regions, weights)
        self._offer(Optimum(self._controls.untapered, maxima[0].highest), maxima)
        scales = [
            level.limit or max(level.floor, peaks.highest / 3)
            for level, peaks in zip(levels, maxima, strict=False)
        ]
        # The last hundredths of a dB take a large program as long as all the rest.
        large = len(parameters.lengths) > _LARGE
        tolerances = [TOLERANCE**5 if large and level.limit is None else TOLERANCE for level in levels]
        for _ in range(_ROUNDS):
            check_program(sum(map(len, points)), len(parameters.lengths), len(levels))
            guards = sampler.guards(scales[0])
            bounds = [
                FieldBound(self._response(part, weights), level, scale)
                for part, level, scale in zip(
                    points, levels + guards, scales + [guard.floor for guard in guards], strict=True
                )
            ]
            reflected = self._reflection_rows(weights)
            solution = solve(ConeProgram(self._beam, bounds, parameters, gain_cost, reflected, self._change))
            self._rounds += 1
            self._budget.record(np.inf, self._rounds / (self._rounds + 10))
            if solution is None:
                return None
            last, weights = weights, self._basis @ solution.unknowns
            maxima = sampler.peaks(regions, weights)
            allowed = np.multiply(solution.levels, tolerances + [GUARD_SLACK] * 2)
            if large:
                # With margin to its limit, a level need not be held so closely either.
                for index, level in enumerate(levels):
                    allowed[index] = max(allowed[index], min(allowed[index] * TOLERANCE**4, level.limit or 0))
            converged = all(peaks.highest <= limit for peaks, limit in zip(maxima, allowed, strict=True))
            previous = scales
            scales = [
                level.limit or max(reached, level.floor)
                for level, reached in zip(levels, solution.levels, strict=False)
            ]
            norm = float(np.linalg.norm(parameters.lengths * solution.unknowns))
            settings = parameters.unknowns(self._controls, solution.unknowns)
            optimum = Optimum(settings, maxima[0].highest, norm, solution.solver, converged)
            steady = np.allclose(scales, previous, rtol=0.3, atol=0) and self._tangent_fits(last, weights)
            self._offer(optimum, maxima)
            if converged and steady:
                break
            for index, (peaks, bound, held) in enumerate(zip(maxima, bounds, solution.levels, strict=True)):
                kept = points[index]
                if large and len(kept) > 3 * len(parameters.lengths):
                    kept = kept[np.linalg.norm(bound.response @ solution.unknowns, axis=-1) > 0.7 * held]
                broken = peaks.above(held * (TOLERANCE if index < len(levels) else GUARD_SLACK))
                points[index] = np.vstack([kept, distinct(broken, self._symmetries, resolution)])
        return optimum

    def _response(self, points: Floats, weights: Complexes) -> Complexes:
        """To the unknowns. A scanned beam is weaker, by as much as it is with `weights`."""
        parts = []
        for block in self._sampler.blocks(points):
            response = self._sampler.response(points[block])
            flat = response.reshape(-1, response.shape[-1]) @ self._basis
            parts.append(flat.reshape(*response.shape[:-1], self._basis.shape[1]))
        beams = self._sampler.beam_fields(weights, np.append(0.0, points[:, 2]))
        return np.concatenate(parts) * (beams[0] / beams[1:])[:, None, None]

    def _reflection_rows(self, weights: Complexes) -> Floats | None:
        """|S w| <= limit |w| holds if it does with |w| replaced by its tangent at `weights`."""
        if self._reflection is None:
            return None
        basis = self._parameters.basis
        tangent = (weights.conj() / np.linalg.norm(weights)) @ basis
        reflected = self._reflection.scattering @ basis / self._reflection.target
        return np.vstack([tangent.real, np.linalg.qr(np.vstack([reflected.real, reflected.imag]), mode="r")])

    def _change_rows(self, near: Complexes, regions: Regions) -> Floats:
        """The distance from `near`, once that has the same beam, over the norm of the untapered weights."""
        sampler = self._sampler
        response = sampler.model.response(*to_angles(regions.steer))
        beam = np.vdot(response @ sampler.untapered, response @ near) / sampler.beam_field
        anchor = near / beam if sampler.moves_beam else near / abs(beam)
        columns = np.column_stack([self._basis.toarray(), -anchor]) * sampler.gain
        return np.asarray(np.linalg.qr(np.vstack([columns.real, columns.imag]), mode="r"))

    def _tangent_fits(self, last: Complexes, weights: Complexes) -> bool:
        """Whether the tangent to |w| at `last` holds at `weights` too."""
        overlap = abs(np.vdot(last, weights)) / np.linalg.norm(last) / np.linalg.norm(weights)
        return self._reflection is None or bool(overlap > 1 - 1e-5)

    def _beam_rows(self, regions: Regions) -> Floats:
        """The field at the beam is 1; where phases vary, it is real and has no slope there."""
        steer = regions.steer
        beam = self._copolar(steer)
        if not self._sampler.moves_beam:
            return beam.real[None]
        rows = [beam.real, beam.imag]
        step = 1e-4 * regions.aperture.lobe
        axes = np.eye(2) if regions.aperture.axis is None else regions.aperture.axis[None]
        # One element cannot steer, and at the horizon the beam is a peak without being level.
        if self._basis.shape[0] > 1 and np.linalg.norm(steer) < 1 - step:
            for axis in axes:
                ahead, behind = (self._copolar(visible(steer + side * step * axis)) for side in (1, -1))
                rows.append((ahead - behind).real / 2e-4)
        return np.array(rows)

    def _copolar(self, uv: Floats) -> Complexes:
        """The response in the untapered pattern's polarization and phase, which no basis vector turns."""
        response = self._sampler.model.response(*to_angles(uv))
        field = response @ self._sampler.untapered
        return (field.conj() @ response / np.linalg.norm(field)) @ self._basis
