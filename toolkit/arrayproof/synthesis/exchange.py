"""The exchange method: solve on a few directions, add the true maxima that break a bound, repeat."""

from dataclasses import dataclass, replace

import numpy as np

from arrayproof.design.errors import InputError
from arrayproof.design.numeric import Complexes, Floats
from arrayproof.design.progress import Progress
from arrayproof.patterns.interface import ArrayModel, Pattern
from arrayproof.patterns.search import Maxima
from arrayproof.patterns.sky import power_uv, to_angles, visible
from arrayproof.synthesis.cone_program import Bound, Level, Program, solve
from arrayproof.synthesis.directions import Regions
from arrayproof.synthesis.parameters import Parameters

TASK = "Synthesizing weights"
TOLERANCE = 10 ** (0.01 / 20)
_ROUNDS = 40
_UNIFORM_SIDELOBE = 0.2172
_GUARD_SLACK = 10 ** (0.25 / 20)
_GUARD_WORTH = 30.0  # a guard gives way to the goal's limits, and to nothing else


@dataclass(frozen=True, eq=False)
class Optimum:
    weights: Complexes
    sidelobe: float  # field, relative to the beam
    norm: float  # relative to the untapered weights
    solver: str
    converged: bool


class Exchange:
    """Finds the best weights of one array model, for any regions and levels."""

    def __init__(
        self, model: ArrayModel, parameters: Parameters, regions: Regions, progress: Progress
    ) -> None:
        self._model, self._parameters, self._progress = model, parameters, progress
        self._rounds = 0
        at_beam = model.response(*to_angles(regions.steer))
        field = at_beam @ parameters.reference
        strength = float(np.linalg.norm(field))
        untapered = model.pattern(parameters.reference)
        if strength**2 <= 1e-6 * regions.summits(untapered).power.max():
            raise InputError(
                "excitation.steer: the elements radiate nothing in this direction. Steer nearer to broadside."
            )
        self._untapered = model.pattern(parameters.reference / strength)
        self._basis = parameters.basis * np.linalg.norm(parameters.reference) / strength
        self._beam = self._beam_rows(regions, field.conj() / strength)
        self._usual_stray = max(_highest(regions.stray_lobes(self._untapered)), _UNIFORM_SIDELOBE)
        self._usual_summit = _highest(regions.summits(self._untapered))

    def optimize(self, regions: Regions, levels: list[Level], gain_worth: float) -> Optimum | None:
        """One level for each region. None if their limits cannot be met.

        Two guards follow the goal's regions: lobes outside its cuts stay about as low as the untapered
        array's, and nothing outgrows the beam.
        """
        # A widened main lobe covers the untapered array's first sidelobes: a bound there would pinch it.
        start = replace(regions, masked=True).maxima(self._untapered)
        points = [
            np.vstack([seeds, _above(found, 0.03)])
            for seeds, found in zip(regions.seeds(), start, strict=True)
        ]
        scales = [
            level.limit or max(level.floor, _highest(found) / 3)
            for level, found in zip(levels, start, strict=True)
        ]
        points += [np.empty((0, 2))] * 2
        for _ in range(_ROUNDS):
            guards = [max(self._usual_stray, scales[0]) * _GUARD_SLACK, self._usual_summit * _GUARD_SLACK]
            wanted = levels + [Level(guard, worth=_GUARD_WORTH) for guard in guards]
            bounds = [
                Bound(self._response(uv), level, scale)
                for uv, level, scale in zip(points, wanted, scales + guards, strict=True)
            ]
            solution = solve(Program(self._beam, bounds, self._parameters.nonnegative, gain_worth))
            self._rounds += 1
            self._progress.advance(TASK, self._rounds / (self._rounds + 10))
            if solution is None:
                return None
            weights = np.asarray(self._basis @ solution.unknowns, dtype=complex)
            pattern = self._model.pattern(weights)
            found = [*regions.maxima(pattern), *self._guarded(regions, pattern)]
            tolerances = [TOLERANCE] * len(levels) + [_GUARD_SLACK] * 2
            broken = [
                _above(*pair) for pair in zip(found, np.multiply(solution.levels, tolerances), strict=True)
            ]
            previous = scales
            scales = [
                level.limit or max(reached, level.floor)
                for level, reached in zip(levels, solution.levels, strict=False)
            ]
            converged = not any(len(uv) for uv in broken)
            norm = float(np.linalg.norm(solution.unknowns))
            optimum = Optimum(weights, _highest(found[0]), norm, solution.solver, converged)
            if converged and np.allclose(scales, previous, rtol=0.3, atol=0):
                break
            points = [np.vstack(pair) for pair in zip(points, broken, strict=True)]
        return optimum

    def _guarded(self, regions: Regions, pattern: Pattern) -> list[Maxima]:
        summits = regions.summits(pattern) if self._parameters.moves_beam else Maxima.join([])
        return [regions.stray_lobes(pattern), summits]

    def _response(self, uv: Floats) -> Complexes:
        response = self._model.response(*to_angles(uv))
        flat = response.reshape(-1, response.shape[-1]) @ self._basis
        return flat.reshape(*response.shape[:-1], self._basis.shape[1])

    def _beam_rows(self, regions: Regions, polarization: Complexes) -> Floats:
        """The field at the beam is 1; where phases vary, it is real and has no slope there."""
        steer = regions.steer
        at_beam = self._response(steer)
        beam = polarization @ at_beam
        if not self._parameters.moves_beam:
            return beam.real[None]
        rows = [beam.real, beam.imag]
        step = 1e-4 * regions.aperture.lobe
        axes = np.eye(2) if regions.aperture.axis is None else regions.aperture.axis[None]
        # One element cannot steer, and at the horizon the beam is a peak without being level.
        if len(self._basis) > 1 and np.linalg.norm(steer) < 1 - step:
            for axis in axes:
                ahead, behind = (self._copolar(visible(steer + side * step * axis)) for side in (1, -1))
                rows.append((ahead - behind).real / 2e-4)
        return np.array(rows)

    def _copolar(self, uv: Floats) -> Complexes:
        """The response in the untapered pattern's polarization and phase, which no basis vector turns."""
        field = self._untapered.field(*to_angles(uv))
        return field.conj() @ self._response(uv) / np.sqrt(power_uv(self._untapered, uv))


def _highest(maxima: Maxima) -> float:
    return float(np.sqrt(maxima.power.max(initial=0)))


def _above(maxima: Maxima, field: float) -> Floats:
    return maxima.uv[maxima.power > field**2]
