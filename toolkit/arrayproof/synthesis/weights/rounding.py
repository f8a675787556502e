"""From continuous settings to the states of attenuators and phase shifters: round, then a tabu search."""

import numpy as np
from scipy import sparse

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.weights.cone_program import LARGEST_NORM
from arrayproof.synthesis.weights.constraints import ConstraintSampler
from arrayproof.synthesis.weights.regions import Regions
from arrayproof.synthesis.weights.sampled_response import SampledResponse, beside_beam

_ROUNDS = 4
_ROUNDINGS = 48
_MOVES = 96  # tried in a step
_MOST_STEPS = 400
_WORK = 3e7  # fields computed in a round
_MISS_PENALTY = 4.0  # of a dB past a limit, against a dB of sidelobe level
_MARGIN_DB = 0.1  # for what lies between the samples


class Quantizer:
    """Puts continuous settings on the states that the hardware has, and wins back what that costs."""

    def __init__(
        self, problem: SynthesisProblem, sampler: ConstraintSampler, controls: Controls, budget: Budget
    ) -> None:
        self._problem, self._sampler, self._controls, self._budget = problem, sampler, controls, budget
        self._random = np.random.default_rng(problem.spec.seed)

    def polish(self, regions: Regions, unknowns: Floats) -> Floats:
        """Settings on the allowed states near `unknowns`. They are no worse than the nearest states."""
        sampler, controls = self._sampler, self._controls
        points = [*sampler.covering_points(regions, 6), beside_beam(regions)]
        finalists = [controls.rounded(unknowns)]
        for done in range(_ROUNDS + 1):
            for index, peaks in enumerate(sampler.peaks(regions, controls.weights(finalists[-1]))):
                points[index] = np.vstack([points[index], peaks.above(0.6 * peaks.highest)])
            samples = SampledResponse(sampler, points)
            if done == _ROUNDS or self._budget.spent:
                break
            # A common gain or phase changes nothing but the rounding errors.
            common = self._random.uniform(-0.5, 0.5, (_ROUNDINGS, 2))[:, controls.is_phase.astype(int)]
            starts = np.vstack([*finalists, controls.rounded(unknowns, common)])
            finalists.append(self._search(samples, self._best_of(samples, starts)))
        return self._best_of(samples, np.array(finalists))

    def _best_of(self, samples: SampledResponse, settings: Floats) -> Floats:
        weights = self._controls.weights(settings)
        return settings[np.argmin(self._scores(samples, samples.rows @ weights.T, weights))]

    def _search(self, samples: SampledResponse, settings: Floats) -> Floats:
        """Each step moves one or two unknowns by a state, and may not undo the last few steps."""
        controls, random = self._controls, self._random
        stepped = np.flatnonzero(controls.step > 0)
        columns = np.ascontiguousarray(samples.rows.T)
        weights = controls.weights(settings)
        fields = weights @ columns
        best, least = settings, self._scores(samples, fields[:, None], weights[None])[0]
        frozen_until, each = np.zeros(len(settings)), np.arange(_MOVES)
        for step in range(int(np.clip(_WORK / (_MOVES * (len(fields) + 4 * len(weights))), 20, _MOST_STEPS))):
            moves = np.zeros((_MOVES, len(settings)))
            for movers in (each[_MOVES // 2 :], each):
                moves[movers, random.choice(stepped, len(movers))] = random.choice([-1, 1], len(movers))
            trials = np.where(moves != 0, controls.rounded(settings, moves), settings)
            changed = ~np.isclose(trials, settings, rtol=1e-9, atol=0)
            tried = controls.weights(trials)
            changes = tried - weights
            changes[np.abs(changes) < 1e-12] = 0
            reached = fields + sparse.csr_array(changes) @ columns
            scores = self._scores(samples, reached.T, tried)
            barred = ~changed.any(axis=1) | (changed & (frozen_until > step)).any(axis=1)
            scores[barred & (scores >= least)] = np.inf
            choice = np.argmin(scores)
            if np.isfinite(scores[choice]):
                settings, weights, fields = trials[choice], tried[choice], reached[choice]
                frozen_until[changed[choice]] = step + 2 + random.integers(min(len(stepped) // 4, 8) + 1)
            if scores[choice] < least:
                best, least = settings, scores[choice]
            if self._budget.spent:
                break
        return best

    def _scores(self, samples: SampledResponse, fields: Complexes, weights: Complexes) -> Floats:
        """In dB, lower is better. `fields` is (rows, trials) and `weights` (trials, N)."""
        goal, sizes = self._problem.goal, samples.magnitudes(fields)
        relative = sizes[: len(samples.region)] / sizes[samples.beam_of]
        ends = np.searchsorted(samples.region, np.arange(len(goal.nulls) + 3) + 1)
        sidelobe, *nulls, off_cut, highest, beside = (
            20 * np.log10(part.max(axis=0, initial=1e-10)) for part in np.split(relative, ends)
        )
        norms = np.linalg.norm(weights, axis=1)
        loss = 20 * np.log10(norms * samples.gain / sizes[samples.own_beam])
        misses = [level - null.depth_db + _MARGIN_DB for level, null in zip(nulls, goal.nulls, strict=True)]
        misses.append(loss - 20 * np.log10(LARGEST_NORM))
        if goal.sidelobe_db is not None:
            misses.append(sidelobe - goal.sidelobe_db + _MARGIN_DB)
        if (reflection := self._problem.reflection) is not None:
            back = np.linalg.norm(weights @ reflection.scattering.T, axis=1)
            misses.append(20 * np.log10(np.maximum(back / norms, 1e-10) / reflection.target))
        usual = [20 * np.log10(guard.floor) for guard in self._sampler.guards(0)]
        guarded = [off_cut - np.maximum(usual[0], sidelobe), highest - usual[1]]
        if self._sampler.moves_beam:
            guarded.append(10 * beside)
        penalty = _MISS_PENALTY * np.maximum(misses, 0).sum(axis=0) + np.maximum(guarded, 0).sum(axis=0)
        if goal.sidelobe_db is None:
            return sidelobe + 0.02 * loss + penalty
        return np.maximum(sidelobe, goal.sidelobe_db - 2) + 0.5 * loss + penalty
