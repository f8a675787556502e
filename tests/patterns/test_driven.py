"""The figures of a driven array, from ports whose answers are known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.patterns.network.driven import DrivenArray

FREQUENCY = 2.4e9
BAND = FREQUENCY * np.linspace(0.9, 1.1, 201)


def driven(weights, reflected, radiated_power=1.0):
    incident = np.tile(np.array(weights, complex), (len(BAND), 1))
    return DrivenArray(
        FREQUENCY, None, radiated_power, BAND, incident, np.broadcast_to(reflected, incident.shape)
    )


def resonator(resonance, resistance=40):
    """The reflection of a parallel circuit with a Q of 30, (F, 1). It is least at `resonance`."""
    impedance = resistance / (1 + 30j * (BAND / resonance - resonance / BAND))
    return ((impedance - 50) / (impedance + 50))[:, None]


def test_powers_are_taken_at_the_design_frequency():
    array = driven([3, 4j], np.where(np.isclose(BAND, FREQUENCY)[:, None], [1j, -2], 3), radiated_power=15)
    assert array.band[array.design_index] == pytest.approx(FREQUENCY)
    assert array.incident_power == pytest.approx(25)
    assert array.accepted_power == pytest.approx(20)
    assert array.radiation_efficiency == pytest.approx(0.75)
    assert array.total_reflection[array.design_index] == pytest.approx(np.sqrt(5 / 25))


def test_a_port_without_drive_has_no_active_reflection_but_counts_in_the_total():
    array = driven([2j, 0, 1e-4], [0.6, 0.8, 0])
    np.testing.assert_allclose(array.active_reflection[0], [-0.3j, np.nan, np.nan])
    np.testing.assert_allclose(array.total_reflection, 0.5)


@given(ratio=st.floats(0.91, 1.09), resistance=st.floats(20, 150))
def test_the_resonance_is_found_between_samples(ratio, resistance):
    array = driven([1, 1j], resonator(ratio * FREQUENCY, resistance) * [1, 1j])
    assert array.resonance == pytest.approx(ratio * FREQUENCY, abs=(BAND[1] - BAND[0]) / 100)


@pytest.mark.parametrize(("ratio", "end"), [(0.8, 0), (1.2, -1)])
def test_a_resonance_outside_the_band_gives_the_nearer_end(ratio, end):
    assert driven([1], resonator(ratio * FREQUENCY)).resonance == BAND[end]
