import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.geometry.board import Substrate
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.elements.sizing import input_impedance, size_patch

moment_method = runpy.run_path(str(Path(__file__).parents[2] / "verify" / "moment_method.py"))[
    "moment_method"
]
FR4 = Substrate(4.3, 0.025, 1.6e-3)
THESIS = Patch(28.7e-3, 28.7e-3, -6.175e-3, 0.5e-3)


def model_peak(patch, substrate, frequency):
    band = frequency * np.linspace(0.9, 1.05, 751)
    impedances = np.array([input_impedance(f, substrate, patch) for f in band])
    peak = np.argmax(impedances.real)
    return band[peak], impedances[peak]


def test_thesis_patch_agrees_with_fdtd_and_fem():
    # Converged FDTD: 2.429-2.434 GHz, 53 + 13j ohm. FEM: 2.423 GHz, 54 + 11j ohm.
    resonance, impedance = model_peak(THESIS, FR4, 2.43e9)
    assert 2.423e9 <= resonance <= 2.436e9
    assert abs(impedance - (53 + 13j)) < 4
    assert 2.423e9 <= moment_method(THESIS, FR4, 2.43e9)[0] <= 2.436e9


@pytest.mark.parametrize(
    ("frequency", "permittivity", "thickness"),
    [
        (2.4e9, 3.55, 1.524e-3),
        (2.4e9, 2.2, 1.575e-3),
        (5.8e9, 4.3, 1.6e-3),
        (10e9, 2.2, 0.787e-3),
        (2.4e9, 10.2, 1.27e-3),
        (1.575e9, 3.66, 0.762e-3),
    ],
)
def test_model_agrees_with_the_moment_method(frequency, permittivity, thickness):
    substrate = Substrate(permittivity, 0, thickness)
    patch = size_patch(frequency, substrate)
    resonance, impedance = model_peak(patch, substrate, frequency)
    true_resonance, true_resistance = moment_method(patch, substrate, frequency)
    assert resonance == pytest.approx(true_resonance, rel=0.002)
    assert impedance.real == pytest.approx(true_resistance, rel=0.2)


@given(st.floats(0.9e9, 12e9), st.floats(1, 11), st.floats(0.015, 0.05), st.floats(0, 0.01))
def test_sized_patch_is_matched_and_fits_a_half_wave_grid(frequency, permittivity, thinness, loss):
    wavelength = LIGHT_SPEED / frequency
    substrate = Substrate(permittivity, loss, thinness * wavelength / np.sqrt(permittivity))
    patch = size_patch(frequency, substrate, probe_radius=wavelength / 250)
    impedance = input_impedance(frequency, substrate, patch)
    assert abs((impedance - 50) / (impedance + 50)) < 0.06
    assert max(patch.length, patch.width) < wavelength / 2
    assert 0 < -patch.feed_offset < patch.length / 2 - patch.probe_radius


def test_given_sizes_are_kept_and_the_rest_follow():
    narrow, usual = size_patch(2.4e9, FR4, width=20e-3), size_patch(2.4e9, FR4)
    assert narrow.width == 20e-3
    assert narrow.length > usual.length
    assert abs(narrow.feed_offset) < abs(usual.feed_offset)
    assert size_patch(2.4e9, FR4, length=30e-3).length == 30e-3
    assert size_patch(2.4e9, FR4, feed_offset=0.0).feed_offset == 0


def test_a_board_too_thick_for_a_patch_is_refused():
    with pytest.raises(InputError, match=r"board\.thickness.*too thick"):
        size_patch(28e9, FR4)


def test_a_width_that_leaves_no_length_is_refused():
    with pytest.raises(InputError, match=r"element\.width"):
        size_patch(2.4e9, Substrate(1, 0, 24.875e-3), width=1.25)
