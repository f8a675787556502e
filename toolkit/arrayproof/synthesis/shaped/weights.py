"""Weights for masks, for the highest gain, or for a given pattern. docs/shaped-beams.md gives the rules."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.goals.judge import judge
from arrayproof.patterns.goals.sampled import SampledGoal
from arrayproof.patterns.interface import ArrayModel, Pattern
from arrayproof.patterns.metrics.scan import resteered
from arrayproof.patterns.records import Metrics
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.cut_short import cut_short
from arrayproof.synthesis.finish import measured, off_cut_note
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.shaped.aim import Aim, Seek
from arrayproof.synthesis.shaped.autocorrelation import line_optimum
from arrayproof.synthesis.shaped.lagrangian import SOLVER, Descent, Iterate, has_settled, race
from arrayproof.synthesis.shaped.notes import conflict
from arrayproof.synthesis.shaped.own_pattern import likeness_aim
from arrayproof.synthesis.shaped.ratios import power_ratios
from arrayproof.synthesis.shaped.weight_unknowns import (
    WeightUnknowns,
    beam_starts,
    is_unrestricted,
    sampled_response,
)
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.synthesis.weights.notes import reflection_missed

METHOD = "gradient"
COARSE, FINE = 4, 14  # samples for each lobe
_WORK = 6e8  # products, for the starts and again for the polish
_CALL = 150_000  # what an evaluation costs besides its products, in products
_FEW_ELEMENTS = 24
_NEARLY_HELD, _SHAPE_HELD = 0.03, -0.04  # in margins
_MOST_STARTS, _STEPS, _ROUNDS = 16, 60, 12


def shape_weights(problem: SynthesisProblem) -> Synthesized:
    """A race of starts on coarse samples, then a polish on fine ones."""
    controls = Controls.of(problem.design, problem.array)
    with problem.budget("Shaping the beam") as budget:
        search = _Search(problem, controls, budget)
        descent, trial = search.polished(search.raced(), floors_hold=True)
        if trial.excess > 0 or trial.broken > _NEARLY_HELD:
            descent, trial = search.by_autocorrelation(descent, trial)
        if trial.broken > 0.5 and not budget.spent:  # the floors themselves are out of reach
            descent, trial = search.polished(search.raced(floors_hold=False), floors_hold=False)
        array = search.final(descent, trial)
        budget.keep(lambda: array)
        metrics = measured(problem, array)
        if trial.excess < 0 and not controls.step.any() and not _is_met(problem, metrics):
            # The limits hold at the samples, so the miss lies between them.
            descent, trial = search.polished(trial.x, floors_hold=True, finer=2)
            array = search.final(descent, trial)
            metrics = measured(problem, array)
        missed = conflict(problem, metrics, descent, trial) + reflection_missed(
            problem.reflection, array.weights
        )
        off_cut = off_cut_note(problem, array, metrics) if problem.own is None else []
        # A search that ended early has not shown what is out of reach.
        notes = (*(budget.notes or missed), *off_cut)
        return Synthesized(array, METHOD, SOLVER, not missed, notes)
    return cut_short(problem, budget, (METHOD, SOLVER))


def scanning(model: ArrayModel, weights: Complexes, steer: Steer) -> Callable[[Steer], Pattern]:
    """The pattern of `weights`, which are for `steer`, with the beam moved elsewhere."""
    return lambda beam: model.pattern(resteered(model, weights, steer, beam.theta))


def _is_met(problem: SynthesisProblem, metrics: Metrics) -> bool:
    return all(each.passed for each in judge(metrics, problem.design.goal))


def _standing(descent: Descent, trial: Iterate) -> tuple[bool, float]:
    """Lower is better. A beam that keeps its shape goes before lower ceilings."""
    aim, (sizes, weights) = descent.aim, descent.sizes(trial.x)
    misshapen = aim.excesses(aim.samples.levels(sizes))[aim.shaping].max() > _SHAPE_HELD
    return bool(misshapen), float(aim.score(sizes, weights))


class _Search:
    def __init__(self, problem: SynthesisProblem, controls: Controls, budget: Budget) -> None:
        self._problem, self._controls, self._budget = problem, controls, budget
        self._random, model = np.random.default_rng(problem.spec.seed), problem.model
        self._aperture = Aperture.of(model.pattern(controls.base), model.positions, model.frequency)
        self._steer = problem.design.excitation.steer

    def _descent(self, density: float, floors_hold: bool) -> tuple[Descent, WeightUnknowns, float]:
        """With the work of one evaluation."""
        problem, goal = self._problem, self._problem.goal
        if problem.own is not None:
            aim = likeness_aim(problem, self._aperture, density)
        else:
            samples = SampledGoal.of(goal, self._steer, problem.model.positions, self._aperture, density)
            # The first null of a Dolph-Chebyshev array, until there is a pattern to take it from.
            skirt = max(np.arccosh(10 ** (-(goal.sidelobe_db or -13) / 20)) / np.pi + 0.1, 1)
            seek: Seek = "gain" if problem.spec.objective == "gain" else "margin"
            aim = Aim(samples.with_skirt(skirt), seek)
        response = sampled_response(problem.model, aim.samples)
        unknowns = WeightUnknowns(response, None if is_unrestricted(self._controls) else self._controls)
        aim = replace(aim, floors_hold=floors_hold)
        descent = Descent(
            aim, unknowns, self._budget, power_ratios(problem, aim.samples.seeds[0]), problem.near
        )
        return descent, unknowns, response.size + 100 * len(response) + _CALL

    def _keep(self, weights: Complexes, fraction: float) -> None:
        controls, positions = self._controls, self._problem.array.positions
        self._budget.record(np.inf, fraction)
        self._budget.keep(
            lambda: Array(
                positions,
                controls.final_weights(controls.rounded(controls.nearest(weights / np.abs(weights).max()))),
            )
        )

    def raced(self, *, floors_hold: bool = True) -> Floats:
        problem = self._problem
        descent, unknowns, work = self._descent(COARSE, floors_hold)
        if problem.near is not None:
            return unknowns.of(problem.near)
        if problem.own is not None:
            return unknowns.of(problem.own.weights)
        count = int(np.clip(_WORK / (4 * _STEPS * work), 2, _MOST_STARTS))
        starts = [problem.array.weights]
        if problem.goal.floors or problem.spec.vary == "phase":
            starts = starts * problem.design.may_list_weights
            starts += beam_starts(descent.aim.samples, problem.model, count, self._random)
        best = race(descent, list(map(unknowns.of, starts)), _STEPS)
        self._keep(unknowns.weights(best.x), 0.4)
        return descent.settle(best, 3, 3 * _STEPS).x

    def polished(self, x: Floats, *, floors_hold: bool, finer: float = 1) -> tuple[Descent, Iterate]:
        """The main lobe follows the pattern, so that it widens as far as the sidelobe limit needs."""
        problem = self._problem
        # The peak lies between samples, and every floor counts from it. Few elements leave time for more.
        few = len(problem.array) <= _FEW_ELEMENTS and bool(problem.goal.floors)
        descent, unknowns, work = self._descent(FINE * finer * (2 if few else 1), floors_hold)
        steps, trial = int(np.clip(2 * _WORK / (_ROUNDS * work), _STEPS, 8 * _STEPS)), None
        samples, own = descent.aim.samples, problem.own
        for number in range(_ROUNDS):
            weights = unknowns.weights(x)
            if problem.goal.sidelobe_db is not None:
                patterns = [scanning(problem.model, weights, self._steer)]
                patterns += [scanning(own.model, own.weights, self._steer)] if own else []
                samples = samples.with_lobes_of(*patterns)
            sizes = unknowns.sizes(weights)
            ratios = power_ratios(problem, samples.uv[sizes[samples.beam == 0].argmax()])
            descent = replace(descent, aim=replace(descent.aim, samples=samples), ratios=ratios)
            last = trial or descent.start(x, stiffness=1.0)
            trial = descent.advance(last, steps)
            x = trial.x
            self._keep(unknowns.weights(x), 0.5 + 0.5 * number / _ROUNDS)
            if has_settled(last, trial):
                break
        assert trial is not None
        return descent, trial

    def by_autocorrelation(self, descent: Descent, trial: Iterate) -> tuple[Descent, Iterate]:
        """The same, or better from an even line's true optimum: a descent can end in a poorer basin."""
        problem, aim, unknowns = self._problem, descent.aim, descent.unknowns
        assert isinstance(unknowns, WeightUnknowns)
        afresh = problem.near is None and problem.own is None and not self._budget.spent
        if not (afresh and problem.goal.floors and is_unrestricted(self._controls)):
            return descent, trial
        sizes = descent.sizes(trial.x)[0]
        peak = int(np.argmax(sizes * (aim.samples.beam == 0) * ~aim.shaping))
        response = sampled_response(problem.model, aim.samples)
        optimum = line_optimum(aim, problem.model, response, peak, self._random)
        if optimum is None:
            return descent, trial
        again, polished = self.polished(unknowns.of(optimum), floors_hold=True)
        # The polish knows what conflicts, even where it ends no better than it began.
        unpolished = replace(polished, x=unknowns.of(optimum), broken=0.0)
        candidates = (descent, trial), (again, polished), (again, unpolished)
        return min(candidates, key=lambda each: _standing(*each))

    def final(self, descent: Descent, trial: Iterate) -> Array:
        """On the states that the hardware has."""
        controls, unknowns = self._controls, descent.unknowns
        assert isinstance(unknowns, WeightUnknowns)
        weights = unknowns.weights(trial.x)
        if controls.step.any():
            settings = (
                controls.nearest(weights / np.abs(weights).max()) if is_unrestricted(controls) else trial.x
            )
            weights = controls.final_weights(self._on_states(descent.aim, unknowns, settings))
        elif is_unrestricted(controls):
            # The common phase is free: keep that of the given weights.
            turn = np.exp(1j * np.angle(np.vdot(weights, self._problem.array.weights)))
            weights = weights * turn * controls.high[0] / np.abs(weights).max()
        else:
            weights = controls.final_weights(trial.x)
        return Array(self._problem.array.positions, weights)

    def _on_states(self, aim: Aim, unknowns: WeightUnknowns, settings: Floats) -> Floats:
        """The best of many roundings, then moves of one or two settings by a state while they help."""
        controls, random, count = self._controls, self._random, len(settings)

        def best_of(candidates: Floats) -> Floats:
            weights = controls.weights(candidates)
            return candidates[np.argmin(aim.score(unknowns.sizes(weights), weights))]

        # A common gain or phase changes nothing but the rounding errors.
        common = random.uniform(-0.5, 0.5, (48, 2))[:, controls.is_phase.astype(int)]
        best = best_of(np.vstack([controls.rounded(settings), controls.rounded(settings, common)]))
        for _ in range(int(np.clip(_WORK / (64 * len(aim.samples.uv) * (count + 50)), 10, 300))):
            moves = np.zeros((64, count))
            for movers in (np.arange(1, 64), np.arange(32, 64)):
                moves[movers, random.integers(count, size=len(movers))] = random.choice([-1, 1], len(movers))
            best = best_of(controls.rounded(best, moves))
            if self._budget.spent:
                break
        return best
