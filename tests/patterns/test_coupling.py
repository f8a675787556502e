from dataclasses import dataclass

import numpy as np
import pytest

from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.design.excitation_spec import Steer
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.metrics.polarization import Ludwig3, cross_polarization
from arrayproof.patterns.network.coupling import Pairs, Sweep, center_and_edge, embedded_gain_dbi, scan_planes

HALF = LIGHT_SPEED / 2.4e9 / 2


@dataclass
class Dipole:
    """Short, along y."""

    electrical_radius = 0.1

    def field(self, theta, phi):
        return np.stack(np.broadcast_arrays(np.cos(theta) * np.sin(phi), np.cos(phi)), axis=-1) + 0j


def test_a_dipoles_cross_polar_field_is_the_closed_form():
    theta, phi = np.random.default_rng(1).uniform(-1.5, 1.5, (2, 50))
    co, cross = (Ludwig3(Dipole(), cross).field(theta, phi)[:, 0] for cross in (False, True))
    np.testing.assert_allclose(cross, -(np.sin(theta / 2) ** 2) * np.sin(2 * phi), atol=1e-12)
    np.testing.assert_allclose(co, 1 - 2 * (np.sin(theta / 2) * np.sin(phi)) ** 2, atol=1e-12)
    at = np.zeros((1, 2))
    metrics = measure(Dipole(), at, 2.4e9, None, Steer())
    found = cross_polarization(Dipole(), Aperture.of(Dipole(), at, 2.4e9), metrics)
    assert found.highest_db == pytest.approx(20 * np.log10(0.5), abs=0.02)
    assert found.direction.phi_deg % 90 == pytest.approx(45, abs=1)


def test_pairs_along_y_are_in_the_e_plane(made_up_array):
    scattering = np.array([[0, 0.1, 0.01], [0.1, 0, 0.001], [0.01, 0.001, 0j]])
    pairs = Pairs.of(made_up_array(HALF * np.array([[0, 0], [0, 1], [2, 0]]), scattering))
    found = {name: (pairs.level_db[at], pairs.distance[at]) for name, at in pairs.strongest().items()}
    assert found["e_plane"] == pytest.approx((-20, 0.5))
    assert found["h_plane"] == pytest.approx((-40, 1))
    assert found["other"] == pytest.approx((-60, 1.25**0.5))


def test_the_center_of_a_long_line_follows_the_active_element_pattern_relation(made_up_array):
    count, mutual, theta = 9, 0.1 - 0.15j, np.linspace(-60, 60, 25)
    positions = HALF * np.stack([np.arange(count) - 4.0, np.zeros(count)], axis=1)
    array = made_up_array(positions, mutual * (np.eye(count, k=1) + np.eye(count, k=-1)))
    assert scan_planes(positions) == (0,)
    assert center_and_edge(positions) == (4, 8)
    sweep = Sweep.of(array, np.ones(count, complex), np.zeros(2), theta, 0)
    reflection = 2 * mutual * np.cos(np.pi * np.sin(np.radians(theta)))
    np.testing.assert_allclose(sweep.active_reflection[:, 4], reflection, atol=1e-12)
    expected = 20 * np.log10(np.cos(np.radians(theta) / 2) ** 2 * np.abs(1 - reflection))
    np.testing.assert_allclose(embedded_gain_dbi(array, theta, 0)[:, 4], expected, atol=0.01)


def test_uncoupled_gain_is_n_times_the_elements_wherever_the_weights_first_aim(made_up_array):
    positions, theta = HALF * np.array([[0, 0], [1, 0], [0, 1], [1, 1.0]]), np.linspace(-60, 60, 5)
    aim = np.array([0.3, -0.4])
    sweep = Sweep.of(
        made_up_array(positions), 3 * np.exp(-1j * np.pi / HALF * positions @ aim), aim, theta, 90
    )
    element_db = 40 * np.log10(np.cos(np.radians(theta) / 2))
    np.testing.assert_allclose(sweep.gain_dbi, 10 * np.log10(4) + element_db, atol=0.01)
    np.testing.assert_allclose(sweep.scan_loss_db, -element_db, atol=0.01)
