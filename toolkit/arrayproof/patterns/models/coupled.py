"""A network model of the coupling, which needs no solver and has derivatives in the positions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arrayproof.core.memory import require_memory
from arrayproof.core.numeric import Bools, Complexes, Floats
from arrayproof.patterns.interface import ArrayModel, DerivedPattern, Pattern
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.patterns.models.mutual_admittance import MutualAdmittance
from arrayproof.patterns.sky import to_uv

_FITTING_STEPS = 6
# What a change by 1 of beta, and of a term of the element's factor, counts against a relative misfit of 1.
_TRUST, _SMOOTH_TRUST = 0.2, 0.01


@dataclass(frozen=True, eq=False)
class CoupledArray:
    """An `ArrayModel`. Each patch is one resonant mode, with the amplitudes a = (I + beta Y)^-1 w.

    Y holds the mutual admittances, and `beta` is the radiation's share of a loaded patch's admittance.
    The model knows no edge of the board.
    """

    positions: Floats  # (N, 2), meters
    frequency: float  # hertz
    element: Pattern
    admittance: MutualAdmittance
    beta: complex
    removing: bool = False  # whether an element with a weight of zero is off the board

    @property
    def uncoupled(self) -> ElementArray:
        return ElementArray(self.positions, self.frequency, self.element)

    @cached_property
    def mutual(self) -> Complexes:
        """Y, (N, N)."""
        count = len(self.positions)
        require_memory(120 * count**2, f"the coupling of {count:,} elements", 'Use model = "ideal".')
        return self.admittance.matrix(self.positions)

    @cached_property
    def _inverse(self) -> Complexes:
        return np.linalg.inv(self.network(np.ones(len(self.positions), bool))).astype(complex)

    def mounted(self, weights: Complexes) -> Bools:
        """Which elements are on the board, in the shape of `weights`."""
        return (weights != 0) | (not self.removing)

    def network(self, mounted: Bools) -> Complexes:
        """I + beta Y among the `mounted` (..., N) elements, (..., N, N)."""
        return np.eye(len(self.positions)) + self.beta * self.mutual * (
            mounted[..., None] & mounted[..., None, :]
        )

    def amplitudes(self, weights: Complexes) -> Complexes:
        """Of the modes, for `weights` (..., N)."""
        if (mounted := self.mounted(weights)).all():
            return weights @ self._inverse
        return np.linalg.solve(self.network(mounted), weights[..., None])[..., 0].astype(complex)

    def response(self, theta: Floats, phi: Floats) -> Complexes:
        return self.uncoupled.response(theta, phi) @ self._inverse

    def pattern(self, weights: Complexes) -> Pattern:
        return self.uncoupled.pattern(self.amplitudes(np.asarray(weights, complex)))

    def fitted(
        self, runs: Sequence[tuple[Floats, Complexes, Complexes]], theta: Floats, phi: Floats
    ) -> "CoupledArray":
        """With the beta, and the smooth factor on the element's field, that best explain `runs`.

        Each run is positions, weights, and the simulated field (K, 2) in the directions `theta`, `phi` (K,).
        Without that factor, beta would stand in for what the board's edges do to every element.
        """
        simulated = np.concatenate([field.ravel() for *_, field in runs])
        models = [(replace(self, positions=positions), weights) for positions, weights, _ in runs]
        responses = [model.uncoupled.response(theta, phi).reshape(-1, len(each)) for model, each in models]
        terms = np.tile(np.repeat(_smooth_terms(theta, phi), 2, axis=0), (len(runs), 1))
        beta, factors, size = self.beta, np.zeros(terms.shape[1], complex), np.linalg.norm(simulated)
        for _ in range(_FITTING_STEPS):
            parts = []
            for (model, weights), response in zip(models, responses, strict=True):
                coupling = model.mutual * np.outer(*[model.mounted(weights)] * 2)
                inverse = np.linalg.inv(np.eye(len(weights)) + beta * coupling)
                modes = inverse @ weights
                parts.append(response @ np.column_stack([modes, -inverse @ coupling @ modes]))
            field, by_beta = np.vstack(parts).T
            rows = np.column_stack([terms * field[:, None], terms @ factors * by_beta])
            pulls = np.diag([0, *[_SMOOTH_TRUST * np.linalg.norm(field)] * (len(factors) - 1), _TRUST * size])
            wanted = np.concatenate([simulated, 0 * factors, [_TRUST * size * (self.beta - beta)]])
            solution = np.linalg.lstsq(np.vstack([rows, pulls]), wanted, rcond=None)[0]
            factors, beta = solution[:-1], beta + solution[-1]
        return replace(self, beta=complex(beta), element=_Reshaped(self.element, factors))


def _smooth_terms(theta: Floats, phi: Floats) -> Floats:
    u, v = np.moveaxis(to_uv(theta, phi), -1, 0)
    return np.stack([1 + 0 * u, u, v, u * u, v * v, u * v, u**4, v**3, v**4, (u * v) ** 2], axis=-1)


@dataclass(frozen=True, eq=False)
class _Reshaped(DerivedPattern):
    factors: Complexes

    def field(self, theta: Floats, phi: Floats) -> Complexes:
        return self.pattern.field(theta, phi) * (_smooth_terms(theta, phi) @ self.factors)[..., None]


def moved(model: ArrayModel, positions: Floats) -> ArrayModel:
    """The same elements elsewhere. Simulated patterns are of one layout, so the model is none of those."""
    assert isinstance(model, ArrayFactor | ElementArray | CoupledArray)
    return replace(model, positions=positions)
