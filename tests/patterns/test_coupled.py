"""The network model of the coupling."""

from dataclasses import replace

import numpy as np
import pytest

from arrayproof.core.numeric import wavenumber
from arrayproof.patterns.models.cavity import CavityPatch
from arrayproof.patterns.models.coupled import CoupledArray
from arrayproof.patterns.models.mutual_admittance import mutual_admittance

PATCH = CavityPatch(2.4e9, 0.0287, 0.0287, 0.0016, 4.3)
K = wavenumber(2.4e9)


@pytest.mark.parametrize("offset", [(0.04, 0), (0, 0.0625), (0.05, -0.07), (0.4, 0.9)])
def test_the_conductance_is_the_power_that_two_rims_radiate_together(offset):
    theta, phi = (np.arange(200)[:, None] + 0.5) * np.pi / 400, np.arange(400) * np.pi / 200
    u, v = K * np.sin(theta) * np.cos(phi), K * np.sin(theta) * np.sin(phi)
    width, length = PATCH.width, PATCH.slot_distance
    # The four slots of the cavity model, in closed form.
    along_x = np.sinc(u * width / 2 / np.pi) * np.cos(v * length / 2)
    along_y = along_x * u * v / ((np.pi / length) ** 2 - v**2)
    power = (along_x**2 + along_y**2 - ((u * along_x + v * along_y) / K) ** 2) * np.sin(theta)
    expected = np.sum(power * np.cos(u * offset[0] + v * offset[1])) / power.sum()
    assert mutual_admittance(PATCH)(np.array(offset)).real == pytest.approx(expected, abs=0.004)


def test_far_apart_it_falls_as_a_wave_in_the_e_plane_and_faster_in_the_h_plane():
    near, far = (mutual_admittance(PATCH)(distance * np.eye(2)) for distance in (0.5, 1.0))
    np.testing.assert_allclose(np.abs(far / near), [0.25, 0.5], atol=0.02)
    assert np.angle(far[1] / near[1] * np.exp(0.5j * K)) == pytest.approx(0, abs=0.05)


def test_a_fit_finds_beta_under_another_element_pattern():
    positions = np.column_stack([np.cumsum(np.random.default_rng(1).uniform(0.032, 0.08, 20)), np.zeros(20)])
    true = CoupledArray(positions, 2.4e9, PATCH, mutual_admittance(PATCH), 0.16 + 0.03j)
    theta, weights = np.linspace(-1.3, 1.3, 200), np.ones(20, complex)
    field = true.pattern(weights).field(theta, 0.0) * 3j * (1 - 0.4 * np.sin(theta)[:, None] ** 2)
    fitted = replace(true, beta=0.1 + 0.08j).fitted([(positions, weights, field)], theta, 0 * theta)
    assert abs(fitted.beta - true.beta) < 0.3 * abs(0.1 + 0.08j - true.beta)
    np.testing.assert_allclose(
        fitted.pattern(weights).field(theta, 0.0), field, atol=0.005 * np.abs(field).max()
    )


def test_a_removed_patch_couples_to_nothing():
    positions, weights = np.array([[0, 0], [0.04, 0], [0.08, 0]]), np.array([1, 0, 1j])
    three = CoupledArray(positions, 2.4e9, PATCH, mutual_admittance(PATCH), 0.2, removing=True)
    two = replace(three, positions=positions[::2])
    np.testing.assert_allclose(three.amplitudes(weights), np.insert(two.amplitudes(weights[::2]), 1, 0))
    assert abs(replace(three, removing=False).amplitudes(weights)[1]) > 0.05
