"""The back half of the sphere, on patterns whose figures are known in closed form."""

from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arrayproof.arrays.layouts import phase_ramp
from arrayproof.design.excitation_spec import Steer
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray

ALONE = np.zeros((1, 2))


@dataclass(frozen=True, eq=False)
class Limacon:
    """1 + b cos(theta): its directivity is (1 + |b|)^2 / (1 + b^2 / 3)."""

    b: float
    electrical_radius = 2.0

    def field(self, theta, phi):
        return ((1 + self.b * np.cos(theta))[..., None] * np.stack([np.sin(phi), np.cos(phi)], axis=-1)) + 0j


@settings(max_examples=12)
@given(st.floats(0.05, 0.95), st.sampled_from([1, -1]))
def test_the_peak_and_the_ratio_whichever_way_it_faces(b, facing):
    metrics = measure(Limacon(facing * b), ALONE, 2.4e9, None, Steer())
    assert metrics.directivity_dbi == pytest.approx(10 * np.log10((1 + b) ** 2 / (1 + b**2 / 3)), abs=1e-3)
    assert metrics.peak.theta_deg == pytest.approx(90 - 90 * facing, abs=0.1)
    front = 1 + b if facing > 0 else 1  # facing away, the front's highest level is on the horizon
    assert metrics.front_to_back_db == pytest.approx(20 * np.log10(front / (1 - facing * b)), abs=1e-3)


def test_a_steered_beam_is_held_against_its_mirror_image():
    positions = np.column_stack([0.0625 * np.arange(40), np.zeros(40)])
    steer = Steer(theta=40)
    weights = phase_ramp(positions, 2.4e9, steer.uv)
    pattern = ElementArray(positions, 2.4e9, Limacon(0.8)).pattern(weights)
    lean = 0.8 * np.cos(np.radians(40))
    found = measure(pattern, positions, 2.4e9, None, steer).front_to_back_db
    assert found == pytest.approx(20 * np.log10((1 + lean) / (1 - lean)), abs=0.02)
    factor = measure(ArrayFactor(positions, 2.4e9).pattern(weights), positions, 2.4e9, None, steer)
    assert factor.front_to_back_db == pytest.approx(0, abs=1e-6)
    assert factor.peak.theta_deg < 90
