"""The ideal array models, and the cavity model of the patch."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import j0

from arrayproof.design.excitation_spec import Steer
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.models.cavity import CavityPatch
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray

FREQUENCY = 299_792_458.0  # a wavelength of one meter
PATCH = CavityPatch(FREQUENCY, length=0.3, width=0.4, thickness=1e-4, permittivity=2.2)


def test_cavity_directivity_is_that_of_two_coupled_slots():
    """D = 2 (k W)^2 / (I_self + I_mutual), from the slots' conductance integrals."""

    def conductance(distance):
        def integrand(angle):
            slot = np.sin(np.pi * PATCH.width * np.cos(angle)) / np.cos(angle)
            return slot**2 * j0(2 * np.pi * distance * np.sin(angle)) * np.sin(angle) ** 3

        return 2 * quad(integrand, 0, np.pi / 2)[0]

    expected = 2 * (2 * np.pi * PATCH.width) ** 2 / (conductance(0) + conductance(PATCH.slot_distance))
    metrics = measure(PATCH, np.zeros((1, 2)), FREQUENCY, None, Steer())
    assert metrics.directivity_dbi == pytest.approx(10 * np.log10(expected), abs=1e-3)
    e_plane = 2 * np.degrees(np.arcsin(1 / (4 * PATCH.slot_distance)))
    assert metrics.cuts[1].hpbw_deg == pytest.approx(e_plane, abs=0.01)


def test_patch_is_polarized_along_y_and_silent_behind():
    assert PATCH.field(np.array(0.0), np.array(np.pi / 2)) == pytest.approx([1, 0])
    assert PATCH.field(np.array(0.0), np.array(0.0)) == pytest.approx([0, 1])
    assert not PATCH.field(np.array(2.0), np.array(1.0)).any()


@given(st.integers(0, 2**32), st.booleans())
def test_models_are_the_plain_sum(seed, on_grid):
    random = np.random.default_rng(seed)
    positions = random.integers(-2, 2, (12, 2)) / 2 if on_grid else random.normal(size=(12, 2))
    weights = random.normal(size=12) + 1j * random.normal(size=12)
    theta, phi = random.uniform(-1.5, 1.5, (2, 30))
    plain = sum(
        weight * np.exp(2j * np.pi * np.sin(theta) * (x * np.cos(phi) + y * np.sin(phi)))
        for weight, (x, y) in zip(weights, positions, strict=True)
    )[:, None]
    for model, expected in (
        (ArrayFactor(positions, FREQUENCY), plain),
        (ElementArray(positions, FREQUENCY, PATCH), plain * PATCH.field(theta, phi)),
    ):
        np.testing.assert_allclose(model.pattern(weights).field(theta, phi), expected, atol=1e-10)
        np.testing.assert_allclose(model.response(theta, phi) @ weights, expected, atol=1e-10)


@pytest.mark.parametrize("axis", [0, 1])
def test_a_long_line_off_the_origin_has_the_field_of_a_plain_sum(axis):
    random = np.random.default_rng(3)
    positions = np.full((150, 2), 0.37)
    positions[:, axis] = np.cumsum(random.uniform(0.04, 0.09, 150))
    weights = random.normal(size=(150, 2)) @ [1, 1j]
    u, v = np.meshgrid(*[np.linspace(-0.7, 0.7, 60)] * 2)
    theta, phi = np.arcsin(np.hypot(u, v)), np.arctan2(v, u)
    phases = 2 * np.pi * 2.4e9 / 299_792_458 * np.stack([u, v], axis=-1) @ positions.T
    found = ArrayFactor(positions, 2.4e9).pattern(weights).field(theta, phi)[..., 0]
    np.testing.assert_allclose(found, np.exp(1j * phases) @ weights, atol=1e-9)
