"""The limits of [synthesis] are no requirements, since the final array keeps them whatever the method."""

import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import design_from_dict

WAVELENGTH = 299_792_458 / 2.4e9
GIVEN = (np.arange(8) - 3.5) * 0.5
BRIEF = {"population": 6, "generations": 2}
METHODS = {
    "auto": {},
    "pso": {"method": "pso", **BRIEF},
    "nsga-ii": {"method": "nsga-ii", "objective": "pareto", **BRIEF},
}
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def final_array(**synthesis):
    """For a goal that is out of reach, so that the search presses against every limit."""
    layout = {"kind": "linear", "count": 8, "spacing": "0.5 lambda"}
    goal = {"sidelobe_db": -45, "main_lobe_deg": 40, "nulls": [{"theta": 45, "depth_db": -30}]}
    keys = {"frequency": "2.4 GHz", "layout": layout, "goal": goal, "synthesis": synthesis}
    return arrayproof.synthesize(design_from_dict(keys)).array


@pytest.mark.parametrize("method", [METHODS["pso"], METHODS["nsga-ii"]], ids=["pso", "nsga-ii"])
def test_amplitudes_and_phases_stay_in_their_ranges_and_on_their_states(method):
    limits = {"amplitude_range": [0.3, 0.7], "attenuator_step_db": 1, "phase_range_deg": [-25, 25]}
    weights = final_array(vary="complex", symmetric=True, phase_bits=5, **limits, **method).weights
    assert np.all((np.abs(weights) > 0.3 - 1e-9) & (np.abs(weights) < 0.7 + 1e-9))
    assert np.abs(np.angle(weights, deg=True)).max() <= 25
    states = np.array([20 * np.log10(np.abs(weights)), np.angle(weights, deg=True) / 11.25])
    np.testing.assert_allclose(states, states.round(), atol=1e-6)


@each_method
def test_positions_keep_their_spacing_shift_and_length(method):
    limits = {"min_spacing": "0.45 lambda", "max_shift": "0.1 lambda", "max_length": "3.4 lambda"}
    x = final_array(vary="positions", symmetric=True, **limits, **method).positions[:, 0] / WAVELENGTH
    assert np.diff(x).min() > 0.45 - 1e-6
    assert np.abs(x - GIVEN).max() < 0.1 + 1e-6
    assert np.ptp(x) < 3.4 + 1e-6


@each_method
def test_thinning_keeps_its_count_core_and_ends(method):
    on = final_array(vary="thinning", active=5, core=2, keep_ends=True, **method).weights != 0
    assert on.sum() == 5
    assert on[[0, 3, 4, 7]].all()
