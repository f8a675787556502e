"""The weights as a function of bounded amplitudes and phases, and the states that the hardware allows."""

from dataclasses import dataclass

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.arrays.layouts import joining_phasors, steering_weights
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Bools, Complexes, Floats, Ints
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.synthesis.freedom import Factor, Freedom, grid_indices

_ATTENUATOR_SPAN_DB = 32.0  # as in 6-bit parts of 0.5 dB and 5-bit parts of 1 dB
_DEEPEST_STATE = 1e-4  # where only the step is given
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Controls:
    """weight = base x its amplitudes x exp(j its phases). Unknowns are amplitudes, then phases in radians."""

    base: Complexes  # (N,)
    free: Bools  # (N,)
    amplitudes: Ints  # (factors, N): indices of unknowns; -1 stands for 1
    phases: Ints  # (factors, N): likewise; -1 stands for 0
    signs: Ints  # (factors, N), of the phases
    is_phase: Bools  # (K,)
    low: Floats  # (K,); an unlimited phase has infinite bounds
    high: Floats
    step: Floats  # (K,): between states, in dB or radians; 0 where continuous

    @classmethod
    def of(cls, design: Design, array: Array) -> "Controls":
        """From the limits of [synthesis]. Refuses those that leave an element no amplitude or phase."""
        spec = design.synthesis or Synthesis()
        freedom = Freedom.of(array.positions, spec)
        exact = _phasors(design, array, freedom.free)
        phase_step = 2 * np.pi / 2**spec.phase_bits if spec.phase_bits else 0.0
        phasors = np.exp(1j * phase_step * np.round(np.angle(exact) / phase_step)) if phase_step else exact
        by_amplitude = () if spec.vary == "phase" else freedom.factors
        by_phase = () if spec.vary == "amplitude" else freedom.factors
        amplitudes, count = _indices([factor.unknown for factor in by_amplitude], 0, len(array))
        turning = [np.where(factor.phase_sign == 0, -1, factor.unknown) for factor in by_phase]
        phases, total = _indices(turning, count, len(array))
        signs = np.array([factor.phase_sign for factor in by_phase], int).reshape(phases.shape)
        low, high = np.full(total, -np.inf), np.full(total, np.inf)
        shared = not freedom.free.all()
        if count:
            low[:count], high[:count] = _amplitude_bounds(spec, len(amplitudes), shared)
        if spec.phase_range_deg is not None and np.ptp(spec.phase_range_deg) < 360:
            room = np.radians(spec.phase_range_deg)[:, None] - np.angle(phasors / exact)
            _bound_phases(low, high, room, phases, signs, freedom.free, phase_step)
        is_phase = np.arange(total) >= count
        step = np.where(is_phase, phase_step, attenuator_step_db(spec))
        base = np.asarray(phasors * _kept_amplitudes(array, by_amplitude), complex)
        return cls(base, freedom.free, amplitudes, phases, signs, is_phase, low, high, step)

    @property
    def untapered(self) -> Floats:
        """The unknowns with the largest amplitudes and the least phase change, (K,)."""
        return np.where(self.is_phase, np.clip(0, self.low, self.high), self.high)

    def weights(self, unknowns: Floats) -> Complexes:
        """(..., K) -> (..., N)."""
        return self._turned(unknowns) * _padded(unknowns, 1)[..., self.amplitudes].prod(axis=-2)

    def final_weights(self, unknowns: Floats) -> Complexes:
        """(K,) -> (N,). Where all amplitudes vary, the largest is at the top of its range."""
        weights = self.weights(unknowns)
        if self.free.all() and len(self.amplitudes):
            weights *= self.high[0] ** len(self.amplitudes) / np.abs(weights).max()
        return weights

    def gradient(self, unknowns: Floats, slope: Complexes) -> Floats:
        """That of a real function which changes by Re(slope @ change of the weights)."""
        factors, turned = _padded(unknowns, 1)[self.amplitudes], slope * self._turned(unknowns)
        others = factors[::-1] if len(factors) == 2 else np.ones_like(factors)
        parts = np.vstack([others * turned.real, -self.signs * turned.imag * factors.prod(axis=0)])
        indices = np.vstack([self.amplitudes, self.phases]).ravel() + 1
        return np.bincount(indices, parts.ravel(), len(unknowns) + 1)[1:].astype(float)

    def nearest(self, weights: Complexes) -> Floats:
        """The unknowns that come nearest to `weights`, by least squares."""
        from scipy.optimize import minimize

        def misfit(unknowns: Floats) -> tuple[float, Floats]:
            error = self.weights(unknowns) - weights
            return np.vdot(error, error).real / 2, self.gradient(unknowns, error.conj())

        start = self.untapered
        if len(self.phases) == 1:  # from no phase at all, an amplitude would fall to zero and stay
            turned = self.phases[0] >= 0
            start[self.phases[0, turned]] = (self.signs[0] * np.angle(weights * self.base.conj()))[turned]
        bounds = np.column_stack([self.low, self.high])
        return np.asarray(
            minimize(misfit, np.clip(start, *bounds.T), jac=True, method="L-BFGS-B", bounds=bounds).x
        )

    def rounded(self, unknowns: Floats, states_up: Floats | float = 0.0) -> Floats:
        """The nearest allowed states, after moving by some states. Continuous unknowns stay."""
        step = np.where(self.step > 0, self.step, 1)
        scale = np.where(self.is_phase, unknowns, 20 * np.log10(np.maximum(unknowns, _DEEPEST_STATE)))
        scale = step * np.round(scale / step + states_up)
        nearest = np.clip(np.where(self.is_phase, scale, 10 ** (scale / 20)), self.low, self.high)
        return np.where(self.step > 0, nearest, unknowns)

    def _turned(self, unknowns: Floats) -> Complexes:
        return self.base * np.exp(1j * (self.signs * _padded(unknowns, 0)[..., self.phases]).sum(axis=-2))


def attenuator_step_db(spec: Synthesis) -> float:
    """0 without attenuator states. By default they span 32 dB, or end on the bottom of `amplitude_range`."""
    if spec.attenuator_step_db is not None or spec.amplitude_bits is None:
        return spec.attenuator_step_db or 0.0
    low = (spec.amplitude_range or (0, 1))[0]
    if 0 < low < 1:
        return float(-20 * np.log10(low) / (2**spec.amplitude_bits - 1))
    return float(_ATTENUATOR_SPAN_DB / 2**spec.amplitude_bits)


def _padded(unknowns: Floats, last: float) -> Floats:
    return np.concatenate([unknowns, np.full((*unknowns.shape[:-1], 1), last)], axis=-1)


def _indices(factors: list[Ints], first: int, elements: int) -> tuple[Ints, int]:
    """The factors' unknowns, numbered on from `first`; and the next unused number."""
    indices = np.full((len(factors), elements), -1)
    for row, unknown in zip(indices, factors, strict=True):
        distinct, numbers = np.unique(unknown[unknown >= 0], return_inverse=True)
        row[unknown >= 0] = first + numbers
        first += len(distinct)
    return indices, first


def _phasors(design: Design, array: Array, free: Bools) -> Complexes:
    """The phases that stay, or about which the phases vary."""
    steering = steering_weights(design, array.positions)
    shaped = design.goal is not None and bool(design.goal.floors)
    if shaped and (design.synthesis or Synthesis()).vary == "amplitude":
        return np.where(array.weights == 0, steering, np.exp(1j * np.angle(array.weights)))
    if not design.may_list_weights:
        return steering
    joining = joining_phasors(design, array)
    phasors = np.where(array.weights == 0, joining, np.exp(1j * np.angle(array.weights)))
    if (design.synthesis or Synthesis()).vary != "amplitude":
        return steering if free.all() else np.where(free, joining, phasors)
    if abs(np.vdot(steering, phasors)) < 0.5 * len(phasors):
        steer = design.excitation.steer
        raise InputError(
            f"excitation.steer: the table's phases form no beam at theta {steer.theta:g}°, "
            f"phi {steer.phi:g}°, and amplitudes cannot move it. "
            'Set steer to the beam\'s direction, or use vary = "complex".'
        )
    return phasors


def _kept_amplitudes(array: Array, factors: tuple[Factor, ...]) -> Floats:
    """What the given taper contributes where amplitudes do not vary."""
    given = np.abs(array.weights) / np.abs(array.weights).max()
    if len(factors) < 2:
        return np.where(factors[0].unknown < 0, given, 1) if factors else given
    kept, inner = np.ones(len(given)), (factors[0].unknown < 0) & (factors[1].unknown < 0)
    for factor, index in zip(factors, grid_indices(array.positions), strict=True):
        profile = np.zeros(index.max() + 1)
        np.maximum.at(profile, index, given)
        kept *= np.where(factor.unknown < 0, profile[index], 1)
    if not np.allclose(kept[inner], given[inner], atol=1e-3):
        raise InputError(
            "synthesis.separable: the amplitudes that `outer` keeps are not a column's times a row's. "
            "Remove either key, or the taper."
        )
    return kept


def _amplitude_bounds(spec: Synthesis, factors: int, some_kept: bool) -> tuple[float, float]:
    """Of each factor, so that every product is in range, and on a state if there are states."""
    low, high = spec.amplitude_range or (0.0, 1.0)
    step = attenuator_step_db(spec)
    if step:
        bits = spec.amplitude_bits
        low = max(low, _DEEPEST_STATE, 10 ** (-step * (2**bits - 1) / 20) if bits else 0)
    # Beside a kept row or column, one factor is the whole amplitude.
    low, high = low ** (1 / factors), high if some_kept else high ** (1 / factors)
    if step and high > 0:
        low = 10 ** (step * np.ceil(20 * np.log10(low) / step - _SLACK) / 20)
        high = 10 ** (step * np.floor(20 * np.log10(high) / step + _SLACK) / 20)
    if low > high * (1 + _SLACK) or (high == 0 and not some_kept):
        raise InputError(
            "synthesis.amplitude_range: it leaves the elements no amplitude. Widen it, or drop `separable` "
            "or the attenuator's steps."
        )
    return min(low, high), high


def _bound_phases(
    low: Floats, high: Floats, room: Floats, phases: Ints, signs: Ints, free: Bools, step: float
) -> None:
    """Share each element's `room`, (2, N), evenly among the phases that add up to its own."""
    sharing = (phases >= 0).sum(axis=0)
    for indices, sign in zip(phases, signs, strict=True):
        used = indices >= 0
        ends = np.sort(sign[used] * room[:, used] / sharing[used], axis=0)
        np.maximum.at(low, indices[used], step * np.ceil(ends[0] / step - _SLACK) if step else ends[0])
        np.minimum.at(high, indices[used], step * np.floor(ends[1] / step + _SLACK) if step else ends[1])
    stuck = room[:, free & (sharing == 0)]
    if (low > high).any() or (stuck[0] > _SLACK).any() or (stuck[1] < -_SLACK).any():
        raise InputError(
            "synthesis.phase_range_deg: it leaves some element no phase. Widen it to either side of 0, "
            "or raise phase_bits."
        )
