"""Positions or a choice of elements for any goal, with the weights as they are given."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.design.excitation_spec import Steer
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.goals.check import forms_pencil_beam
from arrayproof.patterns.goals.sampled import SampledGoal
from arrayproof.patterns.interface import Pattern
from arrayproof.patterns.metrics.beam import find_beam
from arrayproof.patterns.metrics.shaped_beam import beam_seeds
from arrayproof.patterns.models.coupled import CoupledArray, moved
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.cut_short import cut_short
from arrayproof.synthesis.finish import measured_result, normalized
from arrayproof.synthesis.positions.search import place_elements
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.shaped.aim import Aim, Seek
from arrayproof.synthesis.shaped.lagrangian import SOLVER
from arrayproof.synthesis.shaped.moving import MovingElements, descend_positions
from arrayproof.synthesis.shaped.switching import best_switches, scorer
from arrayproof.synthesis.shaped.weights import COARSE, FINE, scanning
from arrayproof.synthesis.synthesized import Synthesized
from arrayproof.synthesis.thinning.selection import first_sites, thinning_weights
from arrayproof.synthesis.thinning.switches import Switches
from arrayproof.synthesis.thinning.thin import thin_array

_TRIES = 8


@dataclass(frozen=True, eq=False)
class Correction:
    """What a full-wave run of `array` had and the model lacks, for each beam. It holds for layouts nearby."""

    array: Array
    residual: Callable[[Steer], Pattern]
    reach: float  # wavelengths: the farthest that an element may move from there

    def at(self, samples: SampledGoal, weights: Complexes) -> Complexes:
        """(R, P), for the same layout with these weights, which differ by a common factor."""
        angles = (np.split(each, samples.first_rows[1:]) for each in samples.angles)
        fields = [self.residual(beam).field(*own) for beam, *own in zip(samples.beams, *angles, strict=True)]
        return np.concatenate(fields) * (
            np.vdot(self.array.weights, weights) / np.linalg.norm(self.array.weights) ** 2
        )


def shape_layout(problem: SynthesisProblem) -> Synthesized:
    """A pencil beam starts from the global search for it, which knows no coupling but that of fixed sites."""
    design, model, spec, start = problem.design, problem.model, problem.spec, problem.array
    if not problem.goal.floors and forms_pencil_beam(
        start.weights, start.positions, model.frequency, design.excitation.steer
    ):
        if spec.vary == "thinning":
            start = thin_array(problem).array
        else:
            from arrayproof.synthesis.population.evolution import evolve

            uncoupled = model.uncoupled if isinstance(model, CoupledArray) else model
            start = (place_elements if spec.method == "auto" else evolve)(
                replace(problem, model=uncoupled)
            ).array
    return improve_layout(problem, start)


def improve_layout(
    problem: SynthesisProblem, start: Array, correction: Correction | None = None
) -> Synthesized:
    """A better layout near `start`, or near that of `correction`. The main lobe stays that of `start`."""
    moving = problem.spec.vary == "positions"
    by = ("gradient", SOLVER) if moving else ("local search", "arrayproof")
    with problem.budget("Placing elements" if moving else "Thinning") as budget:
        random = np.random.default_rng(problem.spec.seed)
        array = (_moved if moving else _switched)(problem, start, correction, random, budget)
        return measured_result(problem, array, budget, by)
    return cut_short(problem, budget, by)


def _aim(problem: SynthesisProblem, start: Array, density: float) -> Aim:
    goal, steer = problem.goal, problem.design.excitation.steer
    model = moved(problem.model, start.positions) if problem.spec.vary == "positions" else problem.model
    pattern, seeds = model.pattern(start.weights), None
    aperture = Aperture.of(pattern, start.positions, model.frequency)
    if not forms_pencil_beam(start.weights, start.positions, model.frequency, steer):
        beam = find_beam(pattern, aperture, steer.uv)
        seeds = beam_seeds(pattern, aperture, [], steer.uv, beam.peak_power)
        seeds = seeds if len(seeds) else beam.lobe.beam[None]
    samples = SampledGoal.of(goal, steer, start.positions, aperture, density, seeds)
    seek: Seek = "gain" if problem.spec.objective == "gain" else "margin" if goal.masks else "sidelobes"
    return Aim(samples.with_lobes_of(scanning(model, start.weights, steer)), seek)


def _moved(
    problem: SynthesisProblem,
    start: Array,
    correction: Correction | None,
    random: np.random.Generator,
    budget: Budget,
) -> Array:
    spacing = Spacing(problem.design, problem.array)
    x = spacing.nearest((correction.array if correction else start).positions)
    budget.keep(lambda: spacing.array(x))
    reach = correction.reach if correction else np.inf
    bounds, posed = np.clip([x - reach, x + reach], spacing.low, spacing.high), []
    for density in (COARSE, FINE):
        aim = _aim(problem, start, density)
        residual = correction.at(aim.samples, spacing.array(x).weights) if correction else 0.0
        posed.append((aim, MovingElements(spacing, problem.model, aim.samples, residual, bounds)))
    return spacing.array(descend_positions(spacing, posed, x, _TRIES * bool(np.isinf(reach)), random, budget))


def _switched(
    problem: SynthesisProblem,
    start: Array,
    correction: Correction | None,
    random: np.random.Generator,
    budget: Budget,
) -> Array:
    spec, positions, weights = problem.spec, problem.array.positions, thinning_weights(problem)
    switches = Switches(positions, spec, weights == 0, spec.active or max(len(positions) // 3, 2))
    on = (correction.array if correction else start).weights != 0
    choices = [(switches.members & each).any(axis=1) for each in (on, first_sites(positions, weights, spec))]
    starts = switches.repair(np.array(choices, float), random)
    budget.keep(lambda: normalized(Array(positions, weights * switches.on(starts[0]))))
    aim = _aim(problem, start, FINE / 2)
    score, work = scorer(aim, problem.model, correction.at(aim.samples, weights * on) if correction else 0.0)

    def of_switches(x: Floats) -> Floats:
        return score(weights * switches.on(x))

    best = best_switches(of_switches, work, switches, starts, random, budget)
    return normalized(Array(positions, weights * switches.on(best)))
