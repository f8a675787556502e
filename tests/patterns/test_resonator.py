import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arrayproof.patterns.network.ports import mean_reflection
from arrayproof.patterns.network.resonator import fit_resonator

FREQUENCY = 2.4e9
BAND = FREQUENCY * np.linspace(0.88, 1.12, 97)


def circuit(frequency, resonance, quality, resistance, probe):
    """From the lumped parts: Q = w0 R C = R / (w0 L)."""
    s, w0 = 2j * np.pi * frequency, 2 * np.pi * resonance
    capacitor, inductor = quality / (w0 * resistance), resistance / (w0 * quality)
    return s * probe + 1 / (1 / resistance + s * capacitor + 1 / (s * inductor))


def reflection(ohms):
    return (ohms - 50) / (ohms + 50)


@settings(max_examples=25)
@given(st.floats(0.84, 1.16), st.floats(6, 150), st.floats(10, 400), st.floats(0.1, 4))
def test_the_fit_recovers_a_circuit_even_outside_the_band(ratio, quality, resistance, nanohenries):
    parts = ratio * FREQUENCY, quality, resistance, nanohenries * 1e-9
    found = fit_resonator(BAND, reflection(circuit(BAND, *parts)), FREQUENCY)
    assert (found.resonance, found.quality, found.resistance) == pytest.approx(parts[:3], rel=1e-3)
    assert found.inductance * 1e9 == pytest.approx(nanohenries, rel=1e-3)
    best = found.matched(FREQUENCY)
    assert circuit(FREQUENCY, best.resonance, quality, best.resistance, parts[3]) == pytest.approx(
        50, abs=0.05
    )


def test_a_second_mode_leaves_the_fit_exact_at_the_frequency():
    ohms = circuit(BAND, 2.38e9, 30, 60, 1e-9) + circuit(BAND, 2.75e9, 30, 20, 0)
    found = fit_resonator(BAND, reflection(ohms), FREQUENCY)
    assert found.impedance(BAND)[48] == pytest.approx(ohms[48])
    assert found.resonance == pytest.approx(2.38e9, rel=1e-3)


def test_the_mean_weights_ports_by_power_whatever_their_phase():
    incident = np.array([2j, -1, 0])
    reflected = incident * [0.1, 0.6j, 0] + [0, 0, 0.3]
    assert mean_reflection(incident, reflected) == pytest.approx((4 * 0.1 + 0.6j) / 5)
