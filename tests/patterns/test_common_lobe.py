"""Patterns that are alike get one main lobe; a lobe of a pattern's own making stays a sidelobe."""

import numpy as np
import pytest
from scipy.special import comb

import arrayproof
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.design.load import design_from_dict
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.models.ideal import ArrayFactor

FREQUENCY, STEP = 299792458.0, 0.5
# A cosecant beam from 10 to 45 degrees, whose ripple at 22 degrees is barely a minimum.
HALF = np.array([0.392371, 0.34959, 0.510599, 0.641072, 0.573618, 0.784409, 1.409332, 1.883119]) * np.exp(
    1j * np.radians([-162.2257, -172.8619, 175.4346, 141.0518, 116.9912, 114.4483, 79.3513, 27.5714])
)
COSECANT = np.concatenate([HALF, HALF[::-1].conj()])


def sidelobe_db(weights, like=None):
    positions = np.column_stack([STEP * np.arange(len(weights)), np.zeros(len(weights))])
    model = ArrayFactor(positions, FREQUENCY)
    reference = None if like is None else model.pattern(like)
    goal = Goal(sidelobe_db=-15)
    return measure(model.pattern(weights), positions, FREQUENCY, goal, Steer(), reference).sidelobe_db


@pytest.mark.parametrize(
    "more", [{}, {"region": "visible"}, {"scan_deg": [-2, 2]}], ids=["cuts", "visible", "scanned"]
)
def test_a_ripple_on_a_shaped_beam_ends_no_patterns_main_lobe(tmp_path, more):
    rows = [(STEP * n, 0, abs(w), np.angle(w, deg=True)) for n, w in enumerate(COSECANT)]
    header = "x_lambda,y_lambda,amplitude,phase_deg"
    np.savetxt(tmp_path / "csc.csv", rows, delimiter=",", header=header, comments="")
    design = {
        "frequency": "2.4 GHz",
        "layout": {"kind": "table", "file": "csc.csv"},
        "goal": {"sidelobe_db": -15} | more,
    }
    result = arrayproof.synthesize(design_from_dict(design, tmp_path))
    factor, ideal = result.array_factor.metrics, result.ideal.metrics
    assert sidelobe_db(COSECANT) == pytest.approx(-7.72, abs=0.01)  # by its own first minimum
    assert ideal.sidelobe_db == pytest.approx(-17.8, abs=0.15)
    assert factor.sidelobe_db == pytest.approx(ideal.sidelobe_db, abs=0.3)
    assert factor.fnbw_deg == pytest.approx(ideal.fnbw_deg, abs=0.1)


def test_a_sidelobe_whose_null_is_filled_still_counts():
    uniform, place = np.ones(16, complex), np.linspace(-1, 1, 16)
    defocused = np.exp(1.8j * place**2)
    theta = np.radians(np.linspace(0, 90, 9001))
    ramp = np.exp(1j * np.pi * np.outer(np.sin(theta), np.arange(16)))
    first_sidelobe = np.argmax(np.abs(ramp @ uniform) * (np.sin(theta) > 1 / 8))
    levels = 20 * np.log10(np.abs(ramp @ defocused) / abs(defocused.sum()))
    assert sidelobe_db(defocused) < levels[first_sidelobe] - 4  # alone, it hides in the main lobe
    assert sidelobe_db(defocused, uniform) == pytest.approx(levels[first_sidelobe], abs=0.02)


def test_a_lobe_that_the_reference_lacks_is_still_a_sidelobe():
    binomial = comb(7, np.arange(8)) + 0j
    disturbed = binomial + 2 * np.exp(2.4j * np.arange(8))
    assert sidelobe_db(disturbed, binomial) == sidelobe_db(disturbed) > -20
