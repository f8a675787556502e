import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal.windows import taylor
from scipy.stats import binomtest

from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.design.tolerance_spec import Tolerance
from arrayproof.patterns.goals.judge import judge
from arrayproof.patterns.goals.tolerance import disturbed, wilson_interval, yields
from arrayproof.patterns.goals.trials import trial_levels
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.metrics.scan import resteered

HALF = LIGHT_SPEED / 2.4e9 / 2


def grid(columns, rows):
    return HALF * (np.indices((columns, rows)).reshape(2, -1).T - [(columns - 1) / 2, (rows - 1) / 2])


def test_a_null_fills_to_ruzes_floor_and_failures_are_binomial(made_up_array):
    # In a null, small errors leave a Rayleigh field of mean power sigma^2 / N.
    count, sigma, rate = 32, 0.05, 0.01
    floor_db = 10 * np.log10(sigma**2 / count * np.cos(np.radians(15)) ** 4)
    goal = Goal(nulls=[{"theta": 30, "depth_db": floor_db}])
    tolerance = Tolerance(
        amplitude_db=8.686 * sigma, phase_deg=np.degrees(sigma), failure_rate=rate, trials=4000
    )
    found = yields(made_up_array(grid(count, 1)), np.ones(count, complex), goal, Steer(), tolerance)
    for cause in ("amplitude", "phase"):
        assert found[cause].probability == pytest.approx(1 - np.exp(-1), abs=0.025)
        assert found[cause].level_90_db[0] == pytest.approx(floor_db + 10 * np.log10(np.log(10)), abs=0.3)
    assert found["quantization"].probability == 1  # equal weights round alike
    assert found["failures"].probability == pytest.approx((1 - rate) ** count, abs=0.025)
    assert found["all"].probability < found["phase"].probability


def test_quantized_weights_lie_on_steps_and_zero_leaves_a_cause_out():
    weights = np.random.default_rng(1).normal(size=(20, 2)) @ [1, 1j]
    tolerance = Tolerance(amplitude_db=0, phase_deg=0, failure_rate=0, phase_bits=3, attenuator_step_db=2)
    found = disturbed(weights, tolerance)
    assert list(found) == ["quantization", "all"]
    relative = found["all"] / found["all"][:, :1]
    steps = np.array([np.angle(relative, deg=True) / 45, 10 * np.log10(np.abs(relative))])
    np.testing.assert_allclose(steps, steps.round(), atol=1e-9)
    assert np.angle(found["all"] / weights, deg=True).std() == pytest.approx(45 / 12**0.5, rel=0.03)
    np.testing.assert_array_equal(found["all"], disturbed(weights, tolerance)["all"])


@given(st.integers(0, 50), st.integers(10, 50))
def test_the_interval_is_scipys(met, missed):
    expected = binomtest(met, met + missed).proportion_ci(method="wilson")
    assert wilson_interval(met, met + missed) == pytest.approx(tuple(expected), abs=1e-6)


@pytest.mark.parametrize("shape", [(12, 1), (6, 5)])
@pytest.mark.parametrize("region", ["cuts", "visible"])
@pytest.mark.parametrize("mask", [None, 64])
def test_trial_levels_are_the_exact_ones(made_up_array, shape, region, mask):
    array, steer = made_up_array(grid(*shape)), Steer(theta=12)
    nulls = [{"theta": -50, "width": 6, "depth_db": -40}]
    goal = Goal(sidelobe_db=-20, main_lobe_deg=mask, region=region, nulls=nulls)
    weights = resteered(array, np.outer(*(taylor(n, 3, 28) for n in shape)).ravel() + 0j, Steer(), 12)
    trials = disturbed(weights, Tolerance(amplitude_db=0.7, phase_deg=5, trials=10))["all"]
    exact = [
        [
            each.value_db
            for each in judge(measure(array.pattern(w), array.positions, 2.4e9, goal, steer), goal)
        ]
        for w in trials
    ]
    np.testing.assert_allclose(trial_levels(array, weights, trials, goal, steer), exact, atol=0.1)
