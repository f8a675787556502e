"""Weights for nonlinear controls: gradient steps on an augmented Lagrangian, from several starts."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from arrayproof.core.numeric import Floats
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.freedom import images
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.weights.cone_program import CHANGE_PENALTY, LARGEST_NORM, LevelTarget
from arrayproof.synthesis.weights.constraints import GUARD_SLACK, TOLERANCE, ConstraintSampler
from arrayproof.synthesis.weights.regions import Regions
from arrayproof.synthesis.weights.sampled_response import SampledResponse, beside_beam
from arrayproof.synthesis.weights.search import Optimum, WeightSearch

SOLVER = "L-BFGS-B"
_STARTS = 12
_WORK = 2e6  # starts x entries of the response matrix
_ROUNDS = 25
_STEPS = 120
_STIFFEST = 200.0
_POINTING_WEIGHT = 10.0  # the top of a beam is flat, so a shift of it barely shows


@dataclass(frozen=True, eq=False)
class _Trial:
    variables: Floats  # the controls' unknowns, then one for each level
    multipliers: Floats  # the weights' norm, their reflection, then each point
    stiffness: float  # the penalty parameter
    cost: float = np.inf
    excess: float = np.inf  # the largest, as a share of its bound

    @property
    def merit(self) -> float:
        return self.cost + 3 * self.excess


class _Lagrangian:
    """The cone program's problem, on one set of points.

    A level without a limit is exp(variable). With one, it is limit - (limit - floor) variable^2.
    """

    def __init__(
        self,
        problem: SynthesisProblem,
        samples: SampledResponse,
        controls: Controls,
        levels: list[LevelTarget],
        gain_cost: float,
    ) -> None:
        self._near = None if problem.near is None else problem.near / np.linalg.norm(problem.near)
        self.samples, self._controls, self._reflection = samples, controls, problem.reflection
        self._gain_cost, self._count = gain_cost, len(controls.low)
        self._held = np.array([level.limit is not None for level in levels])
        self._floor = np.array([level.floor for level in levels])
        self._limit = np.array([level.limit or 1.0 for level in levels])
        self._priority = np.array([level.priority for level in levels]) * np.where(self._held, -1, 1)
        low, high = np.where(self._held, 0, np.log(self._floor)), np.where(self._held, 1, 5)
        self._bounds = np.column_stack([np.append(controls.low, low), np.append(controls.high, high)])
        # A deep null is far steeper than a sidelobe, which would stall the steps.
        weights = np.where(self._held, np.minimum(np.sqrt(self._limit / 0.1), 1), 1)
        weights[1:-3] = np.minimum(np.sqrt(np.minimum(self._limit, 3 * self._floor)[1:-3] / 0.1), 1)
        weights[-1] = _POINTING_WEIGHT
        self._weights = np.append([1.0, 1.0], weights[samples.region])

    def start(self, unknowns: Floats) -> _Trial:
        samples = self.samples
        sizes = samples.magnitudes(samples.rows @ self._controls.weights(unknowns))
        highest = self._floor.copy()
        np.maximum.at(highest, samples.region, sizes[: len(samples.region)] / sizes[samples.beam_of])
        variables = np.append(unknowns, np.where(self._held, 0.1, np.log(highest)))
        return _Trial(np.clip(variables, *self._bounds.T), np.zeros(len(self._weights)), 2.0)

    def levels(self, variables: Floats) -> Floats:
        own = variables[self._count :]
        return np.where(self._held, self._limit - (self._limit - self._floor) * own**2, np.exp(own))

    def advance(self, trial: _Trial, steps: int, budget: Budget) -> _Trial:
        """Minimize with the multipliers fixed, then update them."""
        multipliers = trial.multipliers
        variables = minimize(
            lambda at: self._evaluate(at, multipliers, trial.stiffness)[:2],
            np.clip(trial.variables, *self._bounds.T),
            jac=True,
            method=SOLVER,
            bounds=self._bounds,
            callback=budget.watch,
            options={"maxfun": steps, "maxcor": 15, "ftol": 1e-12, "gtol": 1e-7},
        ).x
        _, _, cost, excess, pulls = self._evaluate(variables, multipliers, trial.stiffness)
        stiffer = excess > max(0.3 * trial.excess, TOLERANCE - 1) or np.isinf(trial.excess)
        stiffness = min(trial.stiffness * (2.5 if stiffer else 1), _STIFFEST)
        return _Trial(variables, pulls, stiffness, cost, excess)

    def _evaluate(
        self, variables: Floats, multipliers: Floats, stiffness: float
    ) -> tuple[float, Floats, float, float, Floats]:
        """The Lagrangian and its gradient; the cost alone, the largest excess, and the next multipliers."""
        samples, unknowns, own = self.samples, variables[: self._count], variables[self._count :]
        weights, levels = self._controls.weights(unknowns), self.levels(variables)
        fields = samples.rows @ weights
        sizes, count = samples.magnitudes(fields), len(samples.region)
        power = np.vdot(weights, weights).real + 1e-60
        norm = np.sqrt(power) * samples.gain / sizes[samples.own_beam]
        reflection = self._reflection
        ratios = np.append(
            [norm / LARGEST_NORM, reflection.ratio(weights) / reflection.target if reflection else 0],
            sizes[:count] / (sizes[samples.beam_of] * levels[samples.region]),
        )
        pulls = np.maximum(multipliers + stiffness * self._weights * (ratios - 1), 0)
        cost = self._gain_cost * norm + self._priority @ (own - np.where(self._held, 0, np.log(self._floor)))

        # Each ratio is a product of powers, so the slopes are taken against logarithms.
        by_ratio = pulls * self._weights * ratios
        by_norm = by_ratio[0] + self._gain_cost * norm
        by_size = -np.bincount(samples.beam_of, by_ratio[2:], len(sizes)).astype(float)
        by_size[:count] = by_ratio[2:]
        by_size[samples.own_beam] -= by_norm
        slope = (np.repeat(by_size / sizes**2, samples.polarizations) * fields.conj()) @ samples.rows
        slope += (by_norm - by_ratio[1]) / power * weights.conj()
        if reflection and by_ratio[1]:
            back = reflection.scattering @ weights
            slope += by_ratio[1] / np.vdot(back, back).real * (back.conj() @ reflection.scattering)
        if self._near is not None:
            overlap = np.vdot(self._near, weights)
            share = abs(overlap) ** 2 / power
            change = np.sqrt(1 - share + 1e-4)  # rounded off, so that it has a slope at no change
            cost += CHANGE_PENALTY * change
            slope -= CHANGE_PENALTY / (change * power) * (overlap * self._near - share * weights).conj()
        rates = np.where(self._held, -2 * (self._limit - self._floor) * own / levels, 1)
        by_level = self._priority - rates * np.bincount(samples.region, by_ratio[2:], len(own))
        gradient = np.append(self._controls.gradient(unknowns, slope), by_level)
        value = cost + (pulls @ pulls - multipliers @ multipliers) / (2 * stiffness)
        return value, gradient, cost, max(float(ratios.max()) - 1, 0), pulls


class WeightDescent(WeightSearch):
    """A good local optimum, for any controls."""

    def __init__(
        self, problem: SynthesisProblem, sampler: ConstraintSampler, controls: Controls, budget: Budget
    ) -> None:
        super().__init__(problem, sampler, controls, budget)
        self._random = np.random.default_rng(problem.spec.seed)
        self._best = None if problem.near is None else controls.nearest(problem.near)

    def optimize(self, regions: Regions, levels: list[LevelTarget], gain_cost: float) -> Optimum | None:
        sampler, controls, count = self._sampler, self._controls, len(self._controls.low)
        # The last region holds the beam's peak in place.
        beside = beside_beam(regions) if sampler.moves_beam else np.empty((0, 3))
        points, pointing = [*sampler.covering_points(regions, 4), beside], LevelTarget(1.0, priority=30.0)
        targets = [*levels, *sampler.guards(levels[0].limit or levels[0].floor), pointing]

        def posed() -> _Lagrangian:
            return _Lagrangian(self._problem, SampledResponse(sampler, points), controls, targets, gain_cost)

        lagrangian = posed()
        trial = self._race(lagrangian)
        last_steps = int(np.clip(_WORK / lagrangian.samples.rows.size, 1, 3) * _STEPS)
        last_cost, stuck = np.inf, 0
        for _ in range(_ROUNDS):
            weights = controls.weights(trial.variables[:count])
            maxima, reached = sampler.peaks(regions, weights), lagrangian.levels(trial.variables)
            allowed = reached[:-1] * ([TOLERANCE] * len(levels) + [GUARD_SLACK] * 2)
            broken = [peaks.above(limit) for peaks, limit in zip(maxima, allowed, strict=True)]
            within = all(
                peaks.highest <= (level.limit or np.inf) * TOLERANCE
                for peaks, level in zip(maxima, levels, strict=False)
            )
            converged = not any(map(len, broken)) and trial.excess < 2 * (TOLERANCE - 1)
            stuck += trial.stiffness == _STIFFEST and trial.excess > 0.02
            self._offer(Optimum(trial.variables[:count], maxima[0].highest, solver=SOLVER), maxima)
            if (converged and trial.cost > last_cost - 5e-4) or stuck > 2:
                break
            last_cost = trial.cost
            multipliers = np.split(trial.multipliers[2:], np.cumsum([len(part) for part in points])[:-1])
            for index, extra in enumerate(broken):
                points[index] = np.vstack([points[index], extra])
                multipliers[index] = np.pad(multipliers[index], (0, len(extra)))
            lagrangian = posed()
            carried = np.concatenate([trial.multipliers[:2], *multipliers])
            checked, trial = trial, self._advance(lagrangian, replace(trial, multipliers=carried), last_steps)
        else:
            trial = checked
        self._best = trial.variables[:count]
        if not within:
            return None
        norm = np.linalg.norm(weights) * sampler.gain / sampler.beam_fields(weights, np.zeros(1))[0]
        return Optimum(self._best, maxima[0].highest, float(norm), SOLVER, trial.excess < 0.01)

    def _race(self, lagrangian: _Lagrangian) -> _Trial:
        """Advance every start a little, and again the better half of them, down to one."""
        count = int(np.clip(_WORK / lagrangian.samples.rows.size, 1, _STARTS))
        spreads = np.linspace(0.05, 1, count)
        starts = [self._start(spread, even=n % 2 == 1) for n, spread in enumerate(spreads)]
        if self._best is not None:
            starts = [self._best, *starts[::4]][:count]
        trials = [self._advance(lagrangian, lagrangian.start(start), _STEPS) for start in starts]
        for _ in range(2):
            trials = [self._advance(lagrangian, trial, _STEPS) for trial in trials]
        while len(trials) > 1:
            trials = sorted(trials, key=lambda trial: trial.merit)[: len(trials) // 2]
            trials = [self._advance(lagrangian, trial, 2 * _STEPS) for trial in trials]
        return trials[0]

    def _start(self, spread: float, even: bool) -> Floats:
        """Never the untapered weights themselves: they are a saddle for phases."""
        controls = self._controls
        noise = spread * self._random.normal(size=len(controls.low))
        opposite = images(self._sampler.model.positions, (-1, -1))
        if even and opposite is not None:
            # Even phases give an even pattern, so that a null brings its mirror image for nothing.
            indices, padded = np.vstack([controls.amplitudes, controls.phases]), np.append(noise, 0)
            padded[indices] = padded[np.minimum(indices, indices[:, opposite])]
            noise = padded[:-1]
        change = np.where(controls.is_phase, 0.9 * noise, -0.3 * np.abs(noise))
        return np.clip(controls.untapered + change, controls.low, controls.high)

    def _advance(self, lagrangian: _Lagrangian, trial: _Trial, steps: int) -> _Trial:
        if self._budget.spent:
            return trial
        self._rounds += 1
        self._budget.record(np.inf, self._rounds / (self._rounds + 30))
        return lagrangian.advance(trial, steps, self._budget)
