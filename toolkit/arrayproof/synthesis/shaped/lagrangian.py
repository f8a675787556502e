"""Gradient descent toward an `Aim`, by the method of multipliers (Nocedal and Wright, chapter 17)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from scipy.optimize import Bounds, minimize

from arrayproof.core.deadline import checkpoint
from arrayproof.core.numeric import Complexes, Floats, Ints
from arrayproof.patterns.goals.sampled import BEAM
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.shaped.aim import HIGHEST_EXCESS, MARGIN, Aim, change_between

SOLVER = "L-BFGS-B"
_SOFTEST, _STIFFEST = 0.3, 60.0
_EXCESS_UNIT, _PEAK_UNIT = 3.0, 0.1  # L-BFGS-B wants unknowns of like effect
_CHANGE_COST = 10.0
_SETTLED = 0.01


@dataclass(frozen=True, eq=False)
class Radiated:
    """A candidate's fields. A slope is such that a cost changes by Re(sum(slope * change))."""

    fields: Complexes  # (R, P)
    weights: Complexes  # (N,)
    gradient: Callable[[Complexes, Complexes], Floats]  # from the slopes by the fields and by the weights


class Unknowns(Protocol):
    """What varies, in units in which a step of 1 is large."""

    low: Floats
    high: Floats

    def radiate(self, x: Floats) -> Radiated: ...

    def strain(self, x: Floats) -> tuple[float, Floats]:
        """The squares of what `x` breaks of limits that are not its bounds, with the gradient."""


@dataclass(frozen=True, eq=False)
class PowerRatio:
    """|A w|^2 / |B w|^2 is to be 1 or less. A and B are matrices, or numbers that stand for such."""

    name: str
    above: Complexes | float
    below: Complexes | float
    worth: float = np.inf  # the most that a miss may cost, against the limits of the pattern

    def miss(self, weights: Complexes) -> tuple[float, Complexes]:
        """In about decibels, with its slope by the weights."""
        total, slope = 0.0, np.zeros(len(weights), complex)
        for sign, factor in ((5, self.above), (-5, self.below)):
            product = np.dot(factor, weights)
            power = np.vdot(product, product).real + 1e-60
            total, slope = (
                total + sign * np.log(power),
                slope + 2 * sign / power * np.dot(product.conj(), factor),
            )
        return total, slope


@dataclass(frozen=True, eq=False)
class Iterate:
    """A candidate, with the state of its descent."""

    x: Floats
    excess: float
    peaks: Floats  # of each beam, over the field in its reference row
    pulls: Floats  # the multipliers: of each row's limit, of each row under the peak, of each power ratio
    stiffness: float = _SOFTEST
    cost: float = np.inf
    broken: float = np.inf  # the largest miss of a bound, in margins

    @property
    def merit(self) -> float:
        return self.cost + 2 * self.broken


@dataclass(frozen=True, eq=False)
class Descent:
    """Levels are taken over a reference row of their beam: its aim, or else its highest.

    The peak may come to lie elsewhere, so floors are held against an unknown that no level exceeds.
    """

    aim: Aim
    unknowns: Unknowns
    budget: Budget
    ratios: Sequence[PowerRatio] = ()
    near: Complexes | None = None  # weights from which to move little

    def sizes(self, x: Floats) -> tuple[Floats, Complexes]:
        """|E| in each row, and the weights."""
        radiated = self.unknowns.radiate(x)
        return np.linalg.norm(radiated.fields, axis=1), radiated.weights

    def start(self, x: Floats, stiffness: float = _SOFTEST) -> Iterate:
        aim = self.aim
        excesses = aim.excesses(aim.samples.levels(self.sizes(x)[0]))
        excess = np.clip(
            excesses[aim.follows & ~aim.shaping].max(initial=-1e3), aim.lowest_excess, HIGHEST_EXCESS
        )
        pulls = np.zeros(2 * len(excesses) + len(self.ratios))
        return Iterate(x, float(excess), np.ones(len(aim.samples.beams)), pulls, stiffness)

    def advance(self, trial: Iterate, steps: int) -> Iterate:
        """Minimize with the multipliers fixed, then update them."""
        if self.budget.spent:
            return trial
        samples, sizes = self.aim.samples, self.sizes(trial.x)[0]
        references = samples.first_rows
        if samples.limit[0] != BEAM:
            compared = (
                sizes if self.aim.likeness is None else sizes * (self.aim.likeness.rows | (samples.beam > 0))
            )
            references = references + np.array(
                [part.argmax() for part in np.split(compared, references[1:])], int
            )
        peaks = np.maximum.reduceat(sizes, samples.first_rows) / np.maximum(sizes[references], 1e-30)
        low = np.hstack(
            [self.unknowns.low, self.aim.lowest_excess / _EXCESS_UNIT, 0 * peaks + 1 / _PEAK_UNIT]
        )
        high = np.hstack([self.unknowns.high, HIGHEST_EXCESS / _EXCESS_UNIT, 0 * peaks + np.inf])
        peaks = np.minimum(peaks, np.maximum(trial.peaks, 1.02))
        variables = minimize(
            lambda at: self.lagrangian(at, trial, references)[:2],
            np.clip(np.hstack([trial.x, trial.excess / _EXCESS_UNIT, peaks / _PEAK_UNIT]), low, high),
            jac=True,
            method=SOLVER,
            bounds=Bounds(low, high),
            callback=self.budget.watch,
            options={"maxfun": steps, "maxcor": 20, "ftol": 1e-10, "gtol": 1e-6},
        ).x
        reached = self.lagrangian(variables, trial, references)[2]
        stiffer = reached.broken > max(0.3 * trial.broken, _SETTLED) or np.isinf(trial.broken)
        return replace(reached, stiffness=min(trial.stiffness * (2.5 if stiffer else 1), _STIFFEST))

    def settle(self, trial: Iterate, rounds: int, steps: int) -> Iterate:
        """Advance until the bounds hold and the cost has stopped falling."""
        for _ in range(rounds):
            last, trial = trial, self.advance(trial, steps)
            if has_settled(last, trial):
                break
        return trial

    def lagrangian(
        self, variables: Floats, trial: Iterate, references: Ints
    ) -> tuple[float, Floats, Iterate]:
        """Its value and gradient at x, the excess and the peaks; and the trial with the next multipliers."""
        checkpoint()
        aim, samples, count = self.aim, self.aim.samples, len(trial.x)
        x, excess, peaks = (
            variables[:count],
            variables[count] * _EXCESS_UNIT,
            variables[count + 1 :] * _PEAK_UNIT,
        )
        radiated, rows = self.unknowns.radiate(x), len(samples.beam)
        fields, weights = radiated.fields, radiated.weights
        sizes = np.sqrt(np.sum(fields.real**2 + fields.imag**2, axis=1)) + 1e-30
        reference, peak = sizes[references][samples.beam], peaks[samples.beam]
        levels, (bounds, bound_slopes, scales) = sizes / reference, aim.bounds(excess)
        over = np.where(samples.lower, bounds * peak - levels, levels - bounds) / scales
        of_ratios = [each.miss(weights) for each in self.ratios]
        misses = np.concatenate(
            [np.where(aim.counted, over, -1e3), (levels - peak) / MARGIN, [miss for miss, _ in of_ratios]]
        )
        unbounded = np.maximum(trial.pulls + trial.stiffness * misses, 0)
        pulls = unbounded.copy()
        pulls[2 * rows :] = np.minimum(pulls[2 * rows :], [each.worth for each in self.ratios])
        penalty = (pulls @ (2 * unbounded - pulls) - trial.pulls @ trial.pulls) / (2 * trial.stiffness)

        on_limits, on_peak = pulls[:rows] / scales, pulls[rows : 2 * rows] / MARGIN
        by_level = np.where(samples.lower, -on_limits, on_limits) + on_peak
        by_peak = np.add.reduceat(on_limits * bounds * samples.lower - on_peak, samples.first_rows)
        cost, by_excess = aim.excess_cost(excess)
        # A ceiling's scale grows with it, which makes its miss a ratio.
        by_excess += (on_limits * bound_slopes) @ np.where(
            samples.lower, peak, np.where(aim.shaping, -1, -levels / bounds)
        )
        power = np.vdot(weights, weights).real + 1e-60
        cost += aim.gain_cost * np.log(np.sqrt(power) / reference[0])
        by_weights = aim.gain_cost / power * weights.conj()
        for pull, (_, slope) in zip(pulls[2 * rows :], of_ratios, strict=True):
            by_weights += pull * slope
        if aim.likeness is not None:
            misfit, level_slopes, slope = aim.likeness.cost(levels, weights)
            cost, by_level, by_weights = cost + misfit, by_level + level_slopes, by_weights + slope
        elif self.near is not None:
            change, slope = change_between(weights, self.near)
            cost, by_weights = cost + _CHANGE_COST * change, by_weights + _CHANGE_COST * slope

        by_size = by_level / reference
        by_size[references] -= np.add.reduceat(by_size * levels, samples.first_rows)
        by_size[references[0]] -= aim.gain_cost / reference[0]
        strain, by_strain = self.unknowns.strain(x)
        by_x = (
            radiated.gradient((by_size / sizes)[:, None] * fields.conj(), by_weights)
            + trial.stiffness * by_strain
        )
        gradient = np.hstack([by_x, by_excess * _EXCESS_UNIT, by_peak * _PEAK_UNIT])
        capped = pulls < unbounded
        cost_of_misses = float(pulls[capped] @ misses[capped])
        broken = max(float(misses[~capped].max()), 0)
        reached = Iterate(x, float(excess), peaks, pulls, trial.stiffness, cost + cost_of_misses, broken)
        return cost + penalty + trial.stiffness * strain, gradient, reached


def has_settled(last: Iterate, trial: Iterate) -> bool:
    return trial is last or (trial.broken < _SETTLED and abs(trial.cost - last.cost) < 2e-3)


def race(descent: Descent, starts: Sequence[Floats], steps: int) -> Iterate:
    """Advance every start a little, and again the better half of them, down to one."""
    trials = [descent.settle(descent.start(x), 2, steps) for x in starts]
    while len(trials) > 1:
        trials = sorted(trials, key=lambda trial: trial.merit)[: len(trials) // 2]
        trials = [descent.advance(trial, 2 * steps) for trial in trials]
    return trials[0]
