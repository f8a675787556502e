"""The weights as the unknowns of a descent, and where it starts."""

import numpy as np

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.core.blocks import blockwise
from arrayproof.core.numeric import Complexes, Floats, wavenumber
from arrayproof.patterns.goals.sampled import SampledGoal
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.patterns.sky import power
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.shaped.lagrangian import Radiated


def sampled_response(model: ArrayModel, samples: SampledGoal) -> Complexes:
    """(R, P, N): the field in each row for a unit weight, with the ramp that scans the beam to that row's."""
    theta, phi = samples.angles
    if isinstance(model, ElementArray):  # like elements share a polarization
        factor = ArrayFactor(model.positions, model.frequency).response(theta, phi)
        response = factor * np.sqrt(power(model.element, theta, phi))[:, None, None]
    else:
        rows = np.arange(len(theta))
        response = blockwise(
            lambda part: model.response(theta[part], phi[part]), rows, 4 * len(model.positions)
        )
    return response * phase_ramp(model.positions, model.frequency, samples.shifts)[samples.beam, None]


def is_unrestricted(controls: Controls) -> bool:
    """Whether the controls allow any complex weights, at some scale."""
    unlimited = np.where(controls.is_phase, np.isinf(controls.low), controls.low == 0)
    return len(unlimited) == 2 * len(controls.base) and len(controls.phases) == 1 and bool(unlimited.all())


class WeightUnknowns:
    """The settings of `controls`; with none, real and imaginary parts, which pass zero freely."""

    low: Floats
    high: Floats

    def __init__(self, response: Complexes, controls: Controls | None) -> None:
        self._rows, self._controls = np.ascontiguousarray(response.reshape(-1, response.shape[-1])), controls
        self._shape, endless = response.shape[:2], np.full(2 * response.shape[-1], np.inf)
        self.low, self.high = (-endless, endless) if controls is None else (controls.low, controls.high)

    def weights(self, x: Floats) -> Complexes:
        return x[..., ::2] + 1j * x[..., 1::2] if self._controls is None else self._controls.weights(x)

    def of(self, weights: Complexes) -> Floats:
        """The unknowns that come nearest to `weights`, at any scale."""
        weights = weights / np.abs(weights).max()
        if self._controls is None:
            return np.column_stack([weights.real, weights.imag]).ravel()
        return self._controls.nearest(weights)

    def sizes(self, weights: Complexes) -> Floats:
        """|E| in each row, (..., R), for `weights` (..., N)."""
        fields = (weights @ self._rows.T).reshape(*weights.shape[:-1], *self._shape)
        return np.asarray(np.linalg.norm(fields, axis=-1))

    def radiate(self, x: Floats) -> Radiated:
        def gradient(by_field: Complexes, by_weights: Complexes) -> Floats:
            slope = by_field.ravel() @ self._rows + by_weights
            if self._controls is None:
                return np.column_stack([slope.real, -slope.imag]).ravel()
            return self._controls.gradient(x, slope)

        weights = self.weights(x)
        return Radiated((self._rows @ weights).reshape(self._shape), weights, gradient)

    def strain(self, x: Floats) -> tuple[float, Floats]:
        return 0.0, np.zeros(len(x))


def beam_starts(
    samples: SampledGoal, model: ArrayModel, count: int, random: np.random.Generator
) -> list[Complexes]:
    """Weights whose beams cover the floors, each with another phase across the sky.

    That phase is what a mask leaves open. Each floor gets its own, and a defocus spreads the weights over the
    aperture, as phases alone need.
    """
    rows = samples.lower & (samples.beam == 0)
    uv, levels, limit = samples.uv[rows], samples.bound[rows], samples.limit[rows]
    centered = model.positions - model.positions.mean(axis=0)
    ramps = phase_ramp(centered, model.frequency, uv)
    offsets = samples.aperture.projected(uv - (uv.min(axis=0) + uv.max(axis=0)) / 2)
    reach = np.maximum(np.abs(offsets).max(axis=0), 1e-9)
    # With this phase, the edge of the beam comes from the edge of the aperture.
    defocus = (offsets**2 / reach) @ np.ptp(centered, axis=0) * wavenumber(model.frequency) / 4
    starts = []
    for number, share in enumerate(np.linspace(0, 1, count)):
        turns = (
            random.uniform(0, 2 * np.pi, limit.max() + 3)
            if number > 1
            else np.pi * number * np.arange(limit.max() + 3)
        )
        weights = (levels * np.exp(1j * (share * (number > 1) * defocus + turns[limit]))) @ ramps
        # Real or symmetric weights are a saddle.
        noise = random.normal(0, 0.02 * np.abs(weights).max(), (len(weights), 2)) @ [1, 1j]
        starts.append(weights + noise)
    return starts
