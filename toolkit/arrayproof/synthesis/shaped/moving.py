"""Element positions as the unknowns of a descent, with or without coupling."""

from dataclasses import replace

import numpy as np

from arrayproof.core.numeric import Complexes, Floats, wavenumber
from arrayproof.patterns.goals.sampled import SampledGoal
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.models.coupled import CoupledArray
from arrayproof.patterns.models.ideal import ElementArray
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.shaped.aim import Aim
from arrayproof.synthesis.shaped.lagrangian import Descent, Radiated, race

_UNIT = 0.2  # wavelengths
_STRAIN = 4000.0  # for each square wavelength, and each unit of stiffness
_WORK = 1.5e8  # phasors, for the starts and again for the polish
_CALL, _PAIR = 15_000, 15  # what an evaluation costs besides, and for each pair of coupled elements
_STEPS, _ROUNDS = 50, 8


class MovingElements:
    """The weights keep their taper and their steering. `residual` (R, P) is added to the model's fields."""

    def __init__(
        self,
        spacing: Spacing,
        model: ArrayModel,
        samples: SampledGoal,
        residual: Complexes | float,
        bounds: Floats,
    ) -> None:
        self._spacing, self._samples, self._residual = spacing, samples, residual
        self._coupled = model if isinstance(model, CoupledArray) else None
        self._element = np.ones((len(samples.uv), 1), complex)
        if isinstance(model, ElementArray | CoupledArray):
            self._element = model.element.field(*samples.angles)
        k = wavenumber(model.frequency)
        self._k_rows, self._k_beams = k * samples.uv, k * np.array([each.uv for each in samples.beams])
        self._taper = spacing.taper / np.abs(spacing.taper).max()
        self.low, self.high = bounds / _UNIT
        count = len(self._taper)
        self.work = count * len(samples.uv) + _CALL + _PAIR * count**2 * (self._coupled is not None)

    def radiate(self, x: Floats) -> Radiated:
        positions, samples = self._spacing.positions(x * _UNIT), self._samples
        weights = modes = self._taper * np.exp(-1j * self._k_beams @ positions.T)  # (beams, N)
        if coupled := self._coupled and replace(self._coupled, positions=positions):
            mounted = coupled.mounted(self._taper)
            inverse = np.linalg.inv(coupled.network(mounted))
            modes = weights @ inverse
        phasors = np.exp(1j * (self._k_rows @ positions.T))
        terms = phasors * modes[samples.beam]

        def gradient(by_field: Complexes, _: Complexes) -> Floats:
            by_factor = np.sum(by_field * self._element, axis=1)[:, None]
            by_weights = np.add.reduceat(by_factor * phasors, samples.first_rows)
            slope = 1j * terms.T @ (by_factor * self._k_rows)
            if coupled:
                # The adjoint: da = (I + beta Y)^-1 (dw - beta dY a).
                by_weights = by_weights @ inverse
                first, second = np.nonzero(np.triu(np.outer(mounted, mounted), 1))
                pairs = by_weights.T @ modes
                pulls = coupled.admittance.gradient(positions[first] - positions[second])
                pulls *= coupled.beta * (pairs + pairs.T)[first, second, None]
                np.subtract.at(slope, first, pulls)
                np.add.at(slope, second, pulls)
            slope -= 1j * (by_weights * weights).T @ self._k_beams
            return _UNIT * self._spacing.pulled_back(slope.real * self._spacing.wavelength)

        return Radiated(self._element * terms.sum(axis=1)[:, None] + self._residual, weights[0], gradient)

    def strain(self, x: Floats) -> tuple[float, Floats]:
        violation, slope = self._spacing.violation(x * _UNIT)
        return _STRAIN * violation, _STRAIN * _UNIT * slope


def descend_positions(
    spacing: Spacing,
    posed: list[tuple[Aim, MovingElements]],
    start: Floats,
    tries: int,
    random: np.random.Generator,
    budget: Budget,
) -> Floats:
    """A feasible candidate no worse than `start`, from up to `tries` more. `posed` is coarse, then fine."""
    coarse, fine = (Descent(aim, unknowns, budget) for aim, unknowns in posed)
    best = start / _UNIT
    if tries := min(tries, int(_WORK / (4 * _STEPS * posed[0][1].work))):
        shaken = start + random.normal(size=(tries, len(start))) * np.linspace(0.03, 0.15, tries)[:, None]
        best = race(coarse, [best, *spacing.repair(shaken) / _UNIT], _STEPS).x
    budget.record(np.inf, 0.5)
    steps = int(np.clip(_WORK / (_ROUNDS * posed[1][1].work), _STEPS, 4 * _STEPS))
    polished = spacing.repair(fine.settle(fine.start(best, stiffness=1.0), _ROUNDS, steps).x * _UNIT)
    return min(polished, start, key=lambda x: float(fine.aim.score(*fine.sizes(x / _UNIT))))
