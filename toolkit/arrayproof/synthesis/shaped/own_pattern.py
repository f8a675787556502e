"""The aim of giving users the pattern of their own weights back."""

import numpy as np

from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.goals.sampled import SampledGoal
from arrayproof.patterns.metrics.beam import find_beam
from arrayproof.patterns.metrics.likeness import compared_directions
from arrayproof.patterns.metrics.shaped_beam import beam_seeds
from arrayproof.patterns.sky import power_uv
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.shaped.aim import Aim, Likeness


def likeness_aim(problem: SynthesisProblem, aperture: Aperture, density: float) -> Aim:
    """The goal's limits, with the beam wherever the user's own weights put it."""
    assert problem.own is not None
    wanted, steer = problem.own.model.pattern(problem.own.weights), problem.design.excitation.steer
    beam = find_beam(wanted, aperture, steer.uv)
    seeds = beam_seeds(wanted, aperture, [], steer.uv, beam.peak_power)
    seeds = seeds if len(seeds) else beam.lobe.beam[None]
    samples = SampledGoal.of(problem.goal, steer, problem.model.positions, aperture, density, seeds)
    uv = compared_directions(aperture, beam.peak, density)
    samples = samples.with_free_rows(uv)
    levels = np.sqrt(power_uv(wanted, uv))
    compared = np.arange(len(samples.uv)) < len(uv)
    return Aim(samples, "likeness", Likeness(compared, levels / levels.max(), problem.own.weights))
