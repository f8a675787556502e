"""Microstrip capacitance against Hammerstad and Jensen, IEEE MTT-S Digest, 1980, pages 407-409."""

import numpy as np
import pytest

from arrayproof.core.numeric import FREE_SPACE_IMPEDANCE, LIGHT_SPEED
from arrayproof.openems.mesh.strip import meshed_capacitance, true_capacitance

THICKNESS = 1.6e-3


def published(u, permittivity):
    """F/m for width over thickness `u`. Stated to 0.03 % in air, and 0.2 % for the effective permittivity."""
    f = 6 + (2 * np.pi - 6) * np.exp(-((30.666 / u) ** 0.7528))
    in_air = FREE_SPACE_IMPEDANCE / (2 * np.pi) * np.log(f / u + np.sqrt(1 + 4 / u**2))
    a = 1 + np.log((u**4 + (u / 52) ** 2) / (u**4 + 0.432)) / 49 + np.log(1 + (u / 18.1) ** 3) / 18.7
    b = 0.564 * ((permittivity - 0.9) / (permittivity + 3)) ** 0.053
    effective = (permittivity + 1) / 2 + (permittivity - 1) / 2 * (1 + 10 / u) ** (-a * b)
    return effective / (LIGHT_SPEED * in_air)


def on_square_cells(per_thickness, u, permittivity):
    cells = (THICKNESS / per_thickness,) * per_thickness
    return meshed_capacitance(cells * 4, cells * u, cells * 4, cells, cells * 4, permittivity)


@pytest.mark.parametrize("permittivity", [1.0, 2.2, 4.3, 10.2])
@pytest.mark.parametrize("u", [1, 3, 18, 60, 100])
def test_true_capacitance_matches_the_published_formula(u, permittivity):
    found = true_capacitance(u * THICKNESS, THICKNESS, permittivity)
    assert found == pytest.approx(published(u, permittivity), rel=3e-3, abs=0)


@pytest.mark.parametrize("permittivity", [1.0, 4.3])
def test_a_meshed_strip_is_too_wide_by_a_part_of_a_cell(permittivity):
    excess = np.array(
        [on_square_cells(n, 6, permittivity) / published(6, permittivity) - 1 for n in (2, 4, 8)]
    )
    assert np.all(excess > 0)
    np.testing.assert_allclose(excess[1:] / excess[:-1], 0.5, atol=0.06)


def test_mirroring_the_mesh_changes_nothing():
    strip, layers = (1e-3, 2e-3, 4e-3), ((THICKNESS,), (1e-3,), 4.3)
    mirrored = meshed_capacitance((3e-3,), strip[::-1], (1e-3,), *layers)
    assert meshed_capacitance((1e-3,), strip, (3e-3,), *layers) == pytest.approx(mirrored, rel=1e-8, abs=0)
