import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import jv

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import FREE_SPACE_IMPEDANCE, LIGHT_SPEED, wavenumber
from arrayproof.geometry.board import Substrate
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.elements.sizing import input_impedance, size_patch

FR4 = Substrate(4.3, 0.025, 1.6e-3)
THESIS = Patch(28.7e-3, 28.7e-3, -6.175e-3, 0.5e-3)


def radial_path(k0, permittivity, thickness, side):
    """Nodes and weights: an arc over the surface-wave poles, then the real axis."""
    corner, end = k0 * (np.sqrt(permittivity) + 1), max(8 / thickness, 200 / side)
    t, w = np.polynomial.legendre.leggauss(60)
    t, w = (t + 1) * np.pi / 2, w * np.pi / 2
    nodes = list(corner / 2 * (1 - np.cos(t)) + 0.25j * k0 * np.sin(t))
    weights = list(w * (corner / 2 * np.sin(t) + 0.25j * k0 * np.cos(t)))
    t, w = np.polynomial.legendre.leggauss(5)
    starts, step = np.linspace(corner, end, 2 * int((end - corner) * side / 8), endpoint=False, retstep=True)
    for start in starts:
        nodes += list(start + (t + 1) * step / 2)
        # The tail falls as 1 / end, so counting the last half twice extrapolates it.
        weights += list(w * step / 2 * (2 if start > end / 2 else 1))
    return nodes, np.array(weights)


def moment_method(patch, substrate, frequency):
    """Resonance and peak resistance on an infinite lossless substrate.

    Spectral-domain Galerkin method, with 15 Chebyshev currents that meet the edge condition.
    """
    er, h, side = substrate.permittivity, substrate.thickness, max(patch.length, patch.width)
    nodes, weights = radial_path(wavenumber(frequency), er, h, side)
    grid = np.arange(0, nodes[-1] * side / 2 + 1, 0.02)
    tables = [jv(n, grid) for n in range(6)]

    def bessels(z):
        return [jv(n, z) if np.iscomplexobj(z) else np.interp(z, grid, tables[n]) for n in range(6)]

    tm, te, probe = [], [], []
    for k in nodes:
        count = int(abs(k) * side * 0.6) + 16
        angle = (np.arange(count) + 0.5) / count * np.pi / 2
        cos, sin = np.cos(angle), np.sin(angle)
        a, b = k * cos * patch.width / 2, k * sin * patch.length / 2
        ja, jb = bessels(a), bessels(b)
        along_y = np.array([jb[m + 1] / b * ja[n] for m in (0, 2, 4) for n in (0, 2, 4)])
        along_x = np.array([jb[m] * ja[n + 1] / a for m in (1, 3, 5) for n in (1, 3)])
        u, v = np.vstack([along_y * sin, along_x * cos]), np.vstack([along_y * cos, -along_x * sin])
        tm.append(u @ u.T / count)
        te.append(v @ v.T / count)
        probe.append(u @ np.sin(k * sin * patch.feed_offset) / count)
    k, tm, te, probe = map(np.array, (nodes, tm, te, probe))

    def system(f):
        k0 = wavenumber(f)
        above, inside = -1j * np.sqrt(k**2 - k0**2), np.sqrt(er * k0**2 - k**2)
        z_tm = weights * k / (k0 / above - 1j * er * k0 / inside / np.tan(inside * h))
        z_te = weights * k / (above / k0 - 1j * inside / k0 / np.tan(inside * h))
        return np.tensordot(z_tm, tm, 1) + np.tensordot(z_te, te, 1), (z_tm * k / inside**2) @ probe

    shifts = np.array([-0.01, 0, 0.01])
    for _ in range(3):
        mode = [1 / np.linalg.inv(system(frequency * (1 + shift))[0])[0, 0] for shift in shifts]
        frequency *= 1 + min(np.roots(np.polyfit(shifts, mode, 2)), key=abs).real
    matrix, voltage = system(frequency)
    return frequency, abs(voltage @ np.linalg.solve(matrix, voltage)) * FREE_SPACE_IMPEDANCE / (2 * np.pi)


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
