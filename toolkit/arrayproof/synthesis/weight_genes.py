"""Amplitudes and phases as the genes of a population method."""

import numpy as np

from arrayproof.design.array import Array
from arrayproof.design.errors import InputError
from arrayproof.design.numeric import Bools, Complexes, Floats
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.synthesis.freedom import Freedom
from arrayproof.synthesis.selection import site_weights


class WeightGenes:
    """Amplitude genes, then phase genes in radians from the given phases. Separable rows and columns combine."""

    def __init__(self, design: Design, array: Array) -> None:
        self._wanted = wanted = design.synthesis or Synthesis()
        freedom = Freedom.of(array.positions, wanted)
        self.separable, self._free = len(freedom.factors) == 2, freedom.free
        self._given = np.abs(array.weights) / np.abs(array.weights).max()
        self._phases = np.angle(site_weights(design, array))
        self._range = np.array(wanted.amplitude_range or (0.0, 1.0))
        if self._free.all():  # only ratios count then
            self._range /= self._range[1]
        self._turn = np.radians(wanted.phase_range_deg or (-180.0, 180.0))

        owns = [(factor, factor.unknown == n) for factor in freedom.factors for n in range(factor.count)]
        scales = [own for _, own in owns if wanted.vary != "phase"]
        turns = [own * factor.phase_sign for factor, own in owns if wanted.vary != "amplitude"]
        turns = [own for own in turns if own.any()]
        self._scales: Bools = np.reshape(scales, (-1, len(array))).astype(bool)
        self._turns: Floats = np.reshape(turns, (-1, len(array))).astype(float)
        self.members: Bools = np.vstack([self._scales, self._turns != 0])
        if len(self.members) == 0:
            raise InputError("synthesis.vary: no phase is free to vary. Add elements, or remove symmetric.")
        counts = len(scales), len(turns)
        self.low, self.high = (np.repeat(ends, counts) for ends in zip(self._range, self._turn, strict=True))
        amplitudes = [1.0 if self.separable else self._given[own].mean() for own in scales]
        self.start = np.clip([*amplitudes, *np.zeros(len(turns))], self.low, self.high)

    def weights(self, x: Floats) -> Complexes:
        """(candidates, G) -> (candidates, N), within the ranges and on the hardware's steps."""
        return self._amplitudes(x[:, : len(self._scales)]) * np.exp(
            1j * self._angles(x[:, len(self._scales) :])
        )

    def _amplitudes(self, x: Floats) -> Floats:
        wanted = self._wanted
        if wanted.vary == "phase":
            return self._given
        drawn = np.exp(np.log(np.maximum(x, 1e-9)) @ self._scales) * (self._given if self.separable else 1)
        amplitudes = np.where(self._free, drawn, self._given)
        amplitudes /= np.maximum(amplitudes.max(axis=1, keepdims=True), 1e-30)
        amplitudes = np.where(self._free, np.clip(amplitudes, *self._range), amplitudes)
        return amplitudes

    def _angles(self, x: Floats) -> Floats:
        angles = self._phases + np.where(self._free, np.clip(x @ self._turns, *self._turn), 0)
        return angles
