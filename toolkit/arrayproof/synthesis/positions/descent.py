"""Gradient descent on element positions: a smooth stand-in for the goal, with its exact derivatives."""

from dataclasses import dataclass

import numpy as np

from arrayproof.core.blocks import blocks
from arrayproof.core.memory import require_memory
from arrayproof.core.numeric import Floats
from arrayproof.design.spec import Design
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.sky import decibels
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.objective import Objective
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.sampling import FEWER_DIRECTIONS

_DB = 10 / np.log(10)
_BYTES_A_PHASOR = 64
_LIMIT_PENALTY = 3.0  # dB of cost for each dB by which a limit is missed
_STIFFNESS = 40.0  # dB for each square wavelength of strain, and each unit of sharpness
_UNIT = 0.05  # wavelengths: L-BFGS-B's first step has length 1, and should stay in its valley
_CACHED = 12_000  # phasors whose temporaries stay in the processor's cache
_CALL = 25_000  # what an evaluation costs besides its phasors, in phasors


@dataclass(frozen=True)
class CostTerms:
    """What to minimize, in dB: a weighted sum, plus a penalty for each limit that is missed."""

    limits_db: tuple[float | None, ...]  # the sidelobes, then each null
    sidelobe: float = 1.0  # the highest sidelobe
    bands: float = 0.0  # the highest level in any null
    power: float = 0.0  # the mean power of the sidelobes
    length: float = 0.0  # 10 log10 of the extent along x plus that along y


class PositionDescent:
    """The goal on `density` samples for each lobe. `widest` is as for `Objective`."""

    def __init__(
        self, design: Design, model: ArrayModel, spacing: Spacing, density: float, widest: float | None
    ) -> None:
        self.spacing = spacing
        taper = spacing.taper / spacing.taper.sum()
        real = bool(np.abs(taper.imag).sum() < 1e-5)
        self._taper = taper.real.astype(np.float32) if real else taper.astype(np.complex64)
        self._objective = objective = Objective(
            design, model, widest=widest, real_taper=real, extent=spacing.widest, density=density
        )
        self.work = len(taper) * len(objective.offsets) + _CALL  # of one evaluation
        what = f"{len(taper):,} moving elements in {len(objective.offsets):,} directions"
        require_memory(_BYTES_A_PHASOR * self.work, what, FEWER_DIRECTIONS)
        self._phasors = np.empty((2, len(objective.offsets), len(taper)), np.float32)
        self._edges = [0, *(stop for _, stop in objective.spans)]
        # Samples crowd at the edges of a region; each counts for the room that it stands for.
        share = 1 / objective.samples.density[: self._edges[1]]
        self._share = share / max(share.sum(), 1e-30)

    def levels(self, x: Floats) -> Floats:
        """The highest sidelobe, then each null's highest level, in dB."""
        positions = self.spacing.positions(x) / self.spacing.wavelength
        return decibels(self._objective.worst(self._pattern(positions)[0][None]))[0]

    def value(self, x: Floats, terms: CostTerms) -> float:
        """The cost of a feasible candidate, with no smoothing to speak of."""
        return self.cost(x, terms, 1e4)[0]

    def cost(self, x: Floats, terms: CostTerms, sharpness: float) -> tuple[float, Floats]:
        """In dB, with each maximum of powers replaced by their norm of order `sharpness`; its gradient."""
        positions = self.spacing.positions(x) / self.spacing.wavelength
        power, field, cosines, sines = self._pattern(positions)
        level, edges = np.log(power + 1e-30), self._edges
        total, by_level = 0.0, np.zeros(len(level))
        maxima = [(terms.sidelobe, 0, edges[1], None), (terms.bands, edges[1], edges[-1], None)]
        maxima += [
            (_LIMIT_PENALTY, edges[region], edges[region + 1], limit / _DB)
            for region, limit in enumerate(terms.limits_db)
            if limit is not None
        ]
        for factor, start, stop, floor in maxima:
            if factor and stop > start:
                highest, shares = _soft_max(level[start:stop], sharpness, floor)
                total += factor * (highest - (floor or 0))
                by_level[start:stop] += factor * shares
        if terms.power:
            parts = self._share * power[: edges[1]]
            mean = parts.sum() + 1e-12
            total += terms.power * np.log(mean)
            by_level[: edges[1]] += terms.power * parts / mean

        # d ln|F|^2 / dp_n = 2 Re(j 2 pi s a_n exp(j 2 pi s.p_n) / F), for each direction's offset s.
        active = np.flatnonzero(by_level > 1e-7)
        rows = active + self._objective.first_sample
        pull = (by_level[active] / field[rows])[:, None] * self._objective.offsets[rows]
        parts = np.ascontiguousarray(pull, dtype=np.complex64).view(np.float32)
        sums = (cosines[rows].T @ parts).view(np.complex64) + 1j * (sines[rows].T @ parts).view(np.complex64)
        gradient = -4 * np.pi * (self._taper[:, None] * sums).imag.astype(float)
        if terms.length:
            extent, slope = _extent(positions, 10 * sharpness)
            total, gradient = total + terms.length * np.log(extent), gradient + terms.length * slope / extent
        return float(_DB * total), _DB * self.spacing.pulled_back(gradient)

    def descend(
        self, x: Floats, terms: CostTerms, stages: tuple[float, ...], steps: int, budget: Budget
    ) -> Floats:
        """A feasible candidate near a local minimum, after at most `steps` at each sharpness."""
        from scipy.optimize import Bounds, minimize

        spacing = self.spacing

        def penalized(scaled: Floats, sharpness: float) -> tuple[float, Floats]:
            cost, gradient = self.cost(scaled * _UNIT, terms, sharpness)
            violation, slope = spacing.violation(scaled * _UNIT)
            stiffness = _STIFFNESS * sharpness
            return cost + stiffness * violation, _UNIT * (gradient + stiffness * slope)

        bounds = Bounds(spacing.low / _UNIT, spacing.high / _UNIT)
        options = {"maxiter": steps, "maxfun": 2 * steps, "maxcor": 20, "ftol": 1e-7}
        for sharpness in stages:
            if not budget.spent:
                x = _UNIT * minimize(
                    penalized, x / _UNIT, (sharpness,), "L-BFGS-B", True,
                    bounds=bounds, callback=budget.watch, options=options,
                ).x  # fmt: skip
        return spacing.repair(x)

    def _pattern(self, positions: Floats) -> tuple[Floats, np.ndarray, np.ndarray, np.ndarray]:
        """Each sample's power over the beam's; and in each row the array factor and its elements' phasors."""
        offsets, (cosines, sines) = self._objective.offsets, self._phasors
        for rows in blocks(len(offsets), len(positions), _CACHED):
            turns = offsets[rows] @ positions.T
            turns -= np.rint(turns)
            # Within one turn, single precision is exact enough, and its sine is much quicker.
            phase = turns.astype(np.float32) * np.float32(2 * np.pi)
            np.cos(phase, out=cosines[rows])
            np.sin(phase, out=sines[rows])
        field = (cosines @ self._taper + 1j * (sines @ self._taper)).astype(complex)
        power = (field.real**2 + field.imag**2) * self._objective.gain**2
        return self._objective.relative(power[None])[0], field + 1e-20, cosines, sines


def _soft_max(values: Floats, sharpness: float, floor: float | None = None) -> tuple[float, Floats]:
    """A smooth maximum of the values and the floor, and its derivative by each value."""
    top = values.max() if floor is None else max(values.max(), floor)
    shares = np.exp(np.maximum(sharpness * (values - top), -60))
    total = shares.sum() + (0 if floor is None else np.exp(max(sharpness * (floor - top), -60)))
    return top + np.log(total) / sharpness, shares / total


def _extent(positions: Floats, sharpness: float) -> tuple[float, Floats]:
    """The smoothed length along x plus that along y, and its gradient, (N, 2)."""
    total, slope = 0.0, np.zeros_like(positions)
    for axis in np.flatnonzero(np.ptp(positions, axis=0)):
        for sign in (1, -1):
            end, shares = _soft_max(sign * positions[:, axis], sharpness)
            total += end
            slope[:, axis] += sign * shares
    return total, slope
