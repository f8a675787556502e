"""Moving patches in the far field, against the same sources summed at their true places."""

import numpy as np
import pytest

from arrayproof.openems.readout.reposition import reposition
from arrayproof.patterns.models.series import sample_angles

THETA, PHI = sample_angles(12)
LARGEST_MOVE = 0.1  # radians: half of a cell of a thirtieth of a wavelength


def cardioid(theta, phi):
    return np.stack([np.sin(phi), np.cos(phi)], axis=-1) * np.cos(theta / 2)[..., None] ** 4


def two_slots(theta, phi):
    """A patch on a small ground: unlike in its two planes, and with a back lobe."""
    shadow = 0.12 + 0.88 / (1 + np.exp(-4 * np.cos(theta)))
    slots = np.cos(0.8 * np.sin(theta) * np.sin(phi)) * np.sinc(0.25 * np.sin(theta) * np.cos(phi))
    return np.stack([np.sin(phi), np.cos(theta) * np.cos(phi)], axis=-1) * (slots * shadow)[..., None]


def summed(element, weights, positions):
    theta, phi = np.meshgrid(THETA, PHI, indexing="ij")
    directions = np.sin(theta)[..., None] * np.stack([np.cos(phi), np.sin(phi)], axis=-1)
    return element(theta, phi) * (np.exp(1j * directions @ positions.T) @ weights)[..., None]


def front_errors(element, spacing, seed):
    """The largest error in front of the board, before and after."""
    random = np.random.default_rng(seed)
    true = (
        2
        * np.pi
        * spacing
        * (np.indices((4, 3)).reshape(2, -1).T - [1.5, 1] + random.uniform(-0.1, 0.1, (12, 2)))
    )
    meshed = true + random.uniform(-LARGEST_MOVE, LARGEST_MOVE, true.shape)
    weights = random.uniform(0.3, 1, 12) * np.exp(-0.4j * true[:, 0])
    before, wanted = summed(element, weights, meshed), summed(element, weights, true)
    after = reposition(before, THETA, PHI, meshed, true)
    return [np.linalg.norm(field - wanted, axis=-1)[np.cos(THETA) > 0].max() for field in (before, after)]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("spacing", [0.35, 0.5, 0.8])
def test_sources_of_the_fitted_kind_are_moved_almost_exactly(spacing, seed):
    before, after = front_errors(cardioid, spacing, seed)
    assert after < 0.05 * before


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("spacing", "left"), [(0.35, 0.7), (0.5, 0.5), (0.8, 0.5)])
def test_sources_of_another_kind_keep_part_of_their_error(spacing, left, seed):
    before, after = front_errors(two_slots, spacing, seed)
    assert after < left * before


def test_patches_that_did_not_move_leave_the_field_alone():
    positions = np.array([[0.0, 0.0], [3.0, 1.0]])
    field = summed(two_slots, np.array([1, 1j]), positions)
    np.testing.assert_array_equal(reposition(field, THETA, PHI, positions, positions), field)
