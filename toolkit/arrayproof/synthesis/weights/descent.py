"""Weights for nonlinear controls: gradient steps on an augmented Lagrangian, from several starts."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from arrayproof.core.numeric import Complexes, Floats
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.freedom import images
from arrayproof.synthesis.reflection import ReflectionLimit
from arrayproof.synthesis.weights.cone_program import CHANGE_WORTH, LARGEST_NORM, Level
from arrayproof.synthesis.weights.leader import Leader
from arrayproof.synthesis.weights.regions import Regions
from arrayproof.synthesis.weights.samples import Samples, beside_beam
from arrayproof.synthesis.weights.survey import GUARD_SLACK, TOLERANCE, Optimum, Survey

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
    stiffness: float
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
        samples: Samples,
        controls: Controls,
        levels: list[Level],
        gain_worth: float,
        reflection: ReflectionLimit | None,
        near: Complexes | None,
    ) -> None:
        self._near = None if near is None else near / np.linalg.norm(near)
        self.samples, self._controls, self._reflection = samples, controls, reflection
        self._gain_worth, self._count = gain_worth, len(controls.low)
        self._held = np.array([level.limit is not None for level in levels])
        self._floor = np.array([level.floor for level in levels])
        self._limit = np.array([level.limit or 1.0 for level in levels])
        self._worth = np.array([level.worth for level in levels]) * np.where(self._held, -1, 1)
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
        return _Trial(
            variables, pulls, min(trial.stiffness * (2.5 if stiffer else 1), _STIFFEST), cost, excess
        )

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
        cost = self._gain_worth * norm + self._worth @ (own - np.where(self._held, 0, np.log(self._floor)))

        # Each ratio is a product of powers, so the slopes are taken against logarithms.
        by_ratio = pulls * self._weights * ratios
        by_norm = by_ratio[0] + self._gain_worth * norm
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
            cost += CHANGE_WORTH * change
            slope -= CHANGE_WORTH / (change * power) * (overlap * self._near - share * weights).conj()
        rates = np.where(self._held, -2 * (self._limit - self._floor) * own / levels, 1)
        by_level = self._worth - rates * np.bincount(samples.region, by_ratio[2:], len(own))
        gradient = np.append(self._controls.gradient(unknowns, slope), by_level)
        value = cost + (pulls @ pulls - multipliers @ multipliers) / (2 * stiffness)
        return value, gradient, cost, max(float(ratios.max()) - 1, 0), pulls


def _unknowns_of(controls: Controls, weights: Complexes) -> Floats:
    def misfit(unknowns: Floats) -> tuple[float, Floats]:
        error = controls.weights(unknowns) - weights
        return np.vdot(error, error).real / 2, controls.gradient(unknowns, error.conj())

    bounds = np.column_stack([controls.low, controls.high])
    return np.asarray(minimize(misfit, controls.untapered, jac=True, method=SOLVER, bounds=bounds).x)


class WeightDescent:
    """Finds good weights for any controls, for any regions and levels."""

    def __init__(
        self,
        survey: Survey,
        controls: Controls,
        seed: int,
        reflection: ReflectionLimit | None,
        budget: Budget,
        leader: Leader,
        near: Complexes | None = None,
    ) -> None:
        self._survey, self._controls, self._reflection, self._budget = survey, controls, reflection, budget
        self._random, self._rounds = np.random.default_rng(seed), 0
        self._near, self._leader = near, leader
        self._best = None if near is None else _unknowns_of(controls, near)

    def optimize(self, regions: Regions, levels: list[Level], gain_worth: float) -> Optimum | None:
        """One level for each region. None if no weights within their limits are found."""
        survey, controls, count = self._survey, self._controls, len(self._controls.low)
        # The last region holds the beam's peak in place.
        points = [*survey.seeds(regions, 2 if regions.cuts is None else 4), np.empty((0, 3))]
        if regions.cuts is None:
            points[0] = np.vstack([points[0], survey.grid(regions)])
        pointing = Level(1.0, worth=30.0)
        if survey.moves_beam:
            points[-1] = beside_beam(regions)
        wanted = [*levels, *survey.guards(levels[0].limit or levels[0].floor), pointing]

        def posed() -> _Lagrangian:
            return _Lagrangian(
                Samples(survey, points), controls, wanted, gain_worth, self._reflection, self._near
            )

        problem = posed()
        trial = self._race(problem)
        last_steps = int(np.clip(_WORK / problem.samples.rows.size, 1, 3) * _STEPS)
        last_cost, stuck = np.inf, 0
        for _ in range(_ROUNDS):
            weights = controls.weights(trial.variables[:count])
            found, reached = survey.peaks(regions, weights), problem.levels(trial.variables)
            allowed = reached[:-1] * ([TOLERANCE] * len(levels) + [GUARD_SLACK] * 2)
            broken = [peaks.above(limit) for peaks, limit in zip(found, allowed, strict=True)]
            within = all(
                peaks.highest <= (level.limit or np.inf) * TOLERANCE
                for peaks, level in zip(found, levels, strict=False)
            )
            converged = not any(map(len, broken)) and trial.excess < 2 * (TOLERANCE - 1)
            stuck += trial.stiffness == _STIFFEST and trial.excess > 0.02
            self._leader.offer(Optimum(trial.variables[:count], found[0].highest, 1.0, SOLVER, False), found)
            if (converged and trial.cost > last_cost - 5e-4) or stuck > 2:
                break
            last_cost = trial.cost
            multipliers = np.split(trial.multipliers[2:], np.cumsum([len(part) for part in points])[:-1])
            for index, extra in enumerate(broken):
                points[index] = np.vstack([points[index], extra])
                multipliers[index] = np.pad(multipliers[index], (0, len(extra)))
            problem = posed()
            carried = np.concatenate([trial.multipliers[:2], *multipliers])
            grown = _Trial(trial.variables, carried, trial.stiffness, trial.cost, trial.excess)
            checked, trial = trial, self._advance(problem, grown, last_steps)
        else:
            trial = checked
        self._best = trial.variables[:count]
        if not within:
            return None
        norm = np.linalg.norm(weights) * problem.samples.gain / survey.beam_fields(weights, np.zeros(1))[0]
        return Optimum(self._best, found[0].highest, float(norm), SOLVER, trial.excess < 0.01)

    def _race(self, problem: _Lagrangian) -> _Trial:
        """Advance every start a little, and again the better half of them, down to one."""
        count = int(np.clip(_WORK / problem.samples.rows.size, 1, _STARTS))
        starts = [
            self._start(spread, even=n % 2 == 1) for n, spread in enumerate(np.linspace(0.05, 1, count))
        ]
        if self._best is not None:
            starts = [self._best, *starts[::4]][:count]
        trials = [self._advance(problem, problem.start(start), _STEPS) for start in starts]
        for _ in range(2):
            trials = [self._advance(problem, trial, _STEPS) for trial in trials]
        while len(trials) > 1:
            trials = sorted(trials, key=lambda trial: trial.merit)[: len(trials) // 2]
            trials = [self._advance(problem, trial, 2 * _STEPS) for trial in trials]
        return trials[0]

    def _start(self, spread: float, even: bool) -> Floats:
        """Never the untapered weights themselves: they are a saddle for phases."""
        controls = self._controls
        noise = spread * self._random.normal(size=len(controls.low))
        opposite = images(self._survey.model.positions, (-1, -1))
        if even and opposite is not None:
            # Even phases give an even pattern, so that a null brings its mirror image for nothing.
            indices, padded = np.vstack([controls.amplitudes, controls.phases]), np.append(noise, 0)
            padded[indices] = padded[np.minimum(indices, indices[:, opposite])]
            noise = padded[:-1]
        change = np.where(controls.is_phase, 0.9 * noise, -0.3 * np.abs(noise))
        return np.clip(controls.untapered + change, controls.low, controls.high)

    def _advance(self, problem: _Lagrangian, trial: _Trial, steps: int) -> _Trial:
        if self._budget.spent:
            return trial
        self._rounds += 1
        self._budget.record(np.inf, self._rounds / (self._rounds + 30))
        return problem.advance(trial, steps, self._budget)
