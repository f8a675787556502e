"""An array's ports as one impedance, and the resonator that describes it."""

from dataclasses import dataclass, replace

import numpy as np

from arrayproof.core.fitting import fit_within
from arrayproof.core.numeric import PORT_IMPEDANCE, Complexes, Floats
from arrayproof.patterns.network.ports import impedance, reflection_of

# The fit trusts this share of the frequency around the design's most, since other modes lie further out.
_TRUSTED = 0.04


@dataclass(frozen=True)
class Resonator:
    """A parallel RLC behind an inductance: Z = Rs + j w L + R / (1 + j Q (f / f0 - f0 / f))."""

    resonance: float  # f0, hertz
    quality: float
    resistance: float  # ohms
    inductance: float  # henries
    series_resistance: float = 0.0

    def impedance(self, frequency: Floats) -> Complexes:
        detuning = self.quality * (frequency / self.resonance - self.resonance / frequency)
        series = self.series_resistance + 2j * np.pi * frequency * self.inductance
        return np.asarray(series + self.resistance / (1 + 1j * detuning), dtype=complex)

    def matched(self, frequency: float) -> "Resonator":
        """With the f0 and R that give 50 ohm at `frequency`."""
        rest = max(PORT_IMPEDANCE - self.series_resistance, 1.0)
        detuning = 2 * np.pi * frequency * self.inductance / rest
        resonance = frequency * np.exp(-np.arcsinh(detuning / (2 * self.quality)))
        return replace(self, resonance=float(resonance), resistance=rest * (1 + detuning**2))


def fit_resonator(band: Floats, reflection: Complexes, frequency: float) -> Resonator:
    """The least-squares fit to `reflection` over `band`, made exact at `frequency` by its series part.

    Being exact there, it asks for no change once the match is perfect, whatever it misses elsewhere.
    """
    omega = 2 * np.pi * frequency
    weight = 1 / np.hypot(1, (band / frequency - 1) / _TRUSTED)

    def resonator(unknowns: Floats) -> Resonator:
        ratio, quality, resistance = np.exp(unknowns[:3]).tolist()
        return Resonator(ratio * frequency, quality, resistance, float(unknowns[3]) * PORT_IMPEDANCE / omega)

    def misfit(unknowns: Floats) -> Floats:
        error = weight * (reflection_of(resonator(unknowns).impedance(band)) - reflection)
        return np.concatenate([error.real, error.imag])

    ohms = impedance(reflection)
    peak = np.argmax(ohms.real)
    bounds = np.array([[*np.log([0.6, 2, 0.1]), -5], [*np.log([1.6, 2000, 1e4]), 10]])
    starts = [
        np.clip([*np.log([band[peak] / frequency, quality, max(ohms.real[peak], 1)]), 0.3], *bounds)
        for quality in (10, 40, 160)
    ]
    fits = [fit_within(misfit, start, bounds, np.array([0.02, 1, 1, 1])) for start in starts]
    fitted = resonator(min(fits, key=lambda fit: np.sum(misfit(fit) ** 2)))
    at = np.argmin(np.abs(band - frequency))
    missed = complex((ohms - fitted.impedance(band))[at])
    return replace(fitted, inductance=fitted.inductance + missed.imag / omega, series_resistance=missed.real)
