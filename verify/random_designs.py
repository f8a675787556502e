"""Seeded random arrays, small enough for a reference run, over the whole range that the manual allows."""

from dataclasses import replace
from itertools import count, islice

import numpy as np
from convergence_designs import Problem

from arrayproof import Design, InputError
from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.geometry.board import Substrate
from arrayproof.geometry.elements.sizing import size_patch
from arrayproof.openems.mesh.quality import REFERENCE
from arrayproof.openems.model.build import build_model

# What this shorter run misses of a ring-down counts against the law.
TRUTH = replace(REFERENCE, ring_time=1.4)
_MOST_UPDATES = 1.1e10  # cells times steps of that run: about two minutes
_COUNTS = [
    (1, 1),
    (2, 1),
    (1, 2),
    (3, 1),
    (1, 3),
    (2, 2),
    (4, 1),
    (1, 4),
    (3, 2),
    (2, 3),
    (5, 1),
    (1, 5),
    (3, 3),
]


def _design(random):
    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    frequency = float(random.choice([0.915e9, 2.4e9, 5.8e9, 10e9]))
    wavelength = LIGHT_SPEED / frequency
    substrate = Substrate(between(1.05, 10.2), between(0.001, 0.025), between(0.005, 0.07) * wavelength)
    patch = size_patch(frequency, substrate)
    pitch = np.array([patch.width, patch.length]) + between(0.06, 0.6) * wavelength
    positions = pitch * np.argwhere(np.ones(_COUNTS[random.integers(len(_COUNTS))]))
    if random.random() < 0.3:
        positions += random.uniform(-0.025, 0.025, positions.shape) * wavelength
    sine, phi = np.sin(np.radians(max(0, random.uniform(-15, 55)))), random.uniform(0, 2 * np.pi)
    phases = 2 * np.pi / wavelength * sine * positions @ [np.cos(phi), np.sin(phi)]
    weights = random.uniform(random.choice([0.3, 1]), 1, len(positions)) * np.exp(-1j * phases)
    board = vars(substrate) | {"margin": between(0.01, 0.3) * wavelength}
    board |= {key: f"{board[key] * 1e3:.4g} mm" for key in ("thickness", "margin")}
    return Design.from_arrays(positions * 1e3, weights, frequency, "mm", board=board)


def _affordable(seed):
    for index in count():
        try:
            problem = Problem.of(_design(np.random.default_rng([seed, index])))
        except InputError:
            continue  # too thick for a patch
        model = build_model(problem.board, problem.weights, problem.frequency, TRUTH)
        if model.mesh.cell_count * model.steps <= _MOST_UPDATES:
            yield problem


def random_problems(seed, number):
    return list(islice(_affordable(seed), number))
