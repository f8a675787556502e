"""The series on the sphere against directly summed dipoles."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.patterns.models.series import SphereSeries, sample_angles


def dipoles(theta, phi, positions, moments):
    """E_theta and E_phi of short dipoles; `positions` are times the wavenumber."""
    theta, phi = np.broadcast_arrays(theta, phi)
    radial = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)
    theta_hat = np.stack([np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)], axis=-1)
    phi_hat = np.stack([-np.sin(phi), np.cos(phi), 0 * phi], axis=-1)
    vector = np.exp(1j * radial @ positions.T) @ moments
    return np.stack([np.sum(vector * basis, axis=-1) for basis in (theta_hat, phi_hat)], axis=-1)


def series(positions, moments, center):
    radius = np.linalg.norm(positions - center, axis=1).max()
    theta, phi = sample_angles(radius)
    return SphereSeries.from_samples(
        dipoles(theta[:, None], phi, positions - center, moments), center, radius
    )


@given(radius=st.floats(0.1, 60), seed=st.integers(0, 1000))
def test_the_field_between_samples_is_right_to_80_db(radius, seed):
    random = np.random.default_rng(seed)
    center, offsets = random.normal(size=3) * 10, random.normal(size=(5, 3))
    positions = center + radius * offsets / np.linalg.norm(offsets, axis=1, keepdims=True)
    moments = random.normal(size=(5, 3)) + 1j * random.normal(size=(5, 3))
    # Signed theta, as in a cut, and both poles.
    theta, phi = np.append(random.uniform(-np.pi, np.pi, 200), [0, np.pi]), random.uniform(-7, 7, 202)
    expected = dipoles(theta, phi, positions, moments)
    assert (
        np.abs(series(positions, moments, center).field(theta, phi) - expected).max()
        < 1e-4 * np.abs(expected).max()
    )


def test_a_large_grid_of_directions_keeps_its_shape_and_order():
    positions, moments = np.array([[9.0, 2, 0], [-4, 1, 1]]), np.array([[0, 1, 0], [1j, 0, 1]])
    theta, phi = np.linspace(0, np.pi, 91)[:, None], np.linspace(0, 2 * np.pi, 181)
    found = series(positions, moments, np.zeros(3)).field(theta, phi)
    np.testing.assert_allclose(found, dipoles(theta, phi, positions, moments), atol=2e-4)


@given(distance=st.floats(0.2, 80), phase=st.floats(-np.pi, np.pi))
def test_mean_power_is_that_of_two_coupled_dipoles(distance, phase):
    positions, moments = (
        np.array([[0, 0, 0], [distance, 0, 0]]),
        np.array([[0, 1, 0], [0, np.exp(1j * phase), 0]]),
    )
    # The mutual resistance of short dipoles side by side.
    mutual = np.sin(distance) / distance + np.cos(distance) / distance**2 - np.sin(distance) / distance**3
    found = series(positions, moments, positions.mean(axis=0)).mean_power()
    assert found == pytest.approx(4 / 3 + 2 * mutual * np.cos(phase), abs=1e-6)


def test_stacked_patterns_combine_mirror_and_survive_resampling():
    positions, moments = np.array([[1.0, 2, 0.3], [-2, 0.5, 0]]), np.array([[1, 1j, 0], [0.3, 0, 2]])
    theta, phi = np.array([0.3, 2.0, 2.0]), np.array([1.0, 4.0, 1.0])
    angles, center = sample_angles(3), np.zeros(3)
    each = [
        SphereSeries.from_samples(
            dipoles(angles[0][:, None], angles[1], positions[[n]], moments[[n]]), center, 3
        )
        for n in range(2)
    ]
    stacked = SphereSeries.from_samples(SphereSeries.stacked(each).samples(), center, 3)
    weights = np.array([2j, -1])
    expected = dipoles(theta, phi, positions, weights[:, None] * moments)
    np.testing.assert_allclose(stacked.field(theta, phi) @ weights, expected, atol=1e-3)
    np.testing.assert_allclose(stacked.combined(weights).field(theta, phi), expected, atol=1e-3)
    flip = np.array([-1, 1, 1])
    image = dipoles(theta, phi, positions[:1] * flip, moments[:1] * flip)
    np.testing.assert_allclose(each[0].mirrored_in_x().field(theta, phi), image, atol=1e-3)
