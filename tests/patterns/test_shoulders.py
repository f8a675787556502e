"""A pattern whose nulls are filled has no lobes, and must not pass every limit for that."""

from dataclasses import dataclass

import numpy as np
import pytest

from arrayproof.design.excitation_spec import Steer
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.models.ideal import ArrayFactor

POSITIONS = np.column_stack([0.0625 * (np.arange(4) - 1.5), np.zeros(4)])
IDEAL = ArrayFactor(POSITIONS, 2.4e9).pattern(np.array([0.45, 1, 1, 0.45], complex))


@dataclass
class Smeared:
    """It falls all the way to the horizon, from a beam that leans across the line."""

    electrical_radius = IDEAL.electrical_radius

    def field(self, theta, phi):
        u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
        return (np.exp(-((v + 0.2) ** 2)) / (1 + 8 * u**2) + 0j)[..., None]


def test_it_is_judged_where_the_ideal_pattern_has_its_sidelobes():
    ideal, smeared = (
        measure(*each)
        for each in (
            (IDEAL, POSITIONS, 2.4e9, None, Steer()),
            (Smeared(), POSITIONS, 2.4e9, None, Steer(), IDEAL),
        )
    )
    u = np.sin(np.radians(ideal.sidelobe_direction.theta_deg))
    assert smeared.sidelobe_db == pytest.approx(20 * np.log10(np.exp(-0.04) / (1 + 8 * u**2)), abs=0.01)
    assert smeared.sidelobe_db > ideal.sidelobe_db + 6
