"""Masks and shaped beams, against closed forms and dense samples."""

import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arrayproof
from arrayproof import Design, InputError
from arrayproof.design.dump import design_toml
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.goals.judge import judge
from arrayproof.patterns.metrics.measure import measure
from arrayproof.patterns.models.ideal import ArrayFactor

FREQUENCY = 299_792_458.0  # a wavelength is a meter


def line(count):
    return np.column_stack([(np.arange(count) - (count - 1) / 2) / 2, np.zeros(count)])


def measured(weights, positions=None, **goal):
    positions, goal = line(len(weights)) if positions is None else positions, Goal(**goal)
    pattern = ArrayFactor(positions, FREQUENCY).pattern(np.array(weights, complex))
    metrics = measure(pattern, positions, FREQUENCY, goal, Steer())
    return metrics, judge(metrics, goal)


def design(**goal):
    return Design.from_arrays(line(8), None, "2.4 GHz", "lambda", goal=goal)


@settings(max_examples=15)
@given(st.integers(0, 2**32), st.floats(3, 40), st.floats(1, 45))
def test_each_limit_has_the_worst_level_of_dense_samples(seed, start, span):
    weights, ends = np.random.default_rng(seed).normal(size=(7, 2)) @ [1, 1j], [start, start + span]

    def field(theta):
        return np.abs(np.exp(2j * np.pi * np.outer(np.sin(np.radians(theta)), line(7)[:, 0])) @ weights)

    theta = np.linspace(*ends, 20_001)
    levels = 20 * np.log10(field(theta) / field(np.linspace(-90, 90, 20_001)).max())
    masks = [{"theta": ends, "min_db": "cosecant - 2"}, {"theta": ends, "max_db": [-3, -9]}]
    floor, ceiling = measured(weights, masks=masks)[1]
    above_the_cosecant = levels + 20 * np.log10(np.sin(np.radians(theta)) / np.sin(np.radians(start)))
    assert floor.margin_db == pytest.approx(above_the_cosecant.min() + 2, abs=0.02)
    assert ceiling.margin_db == pytest.approx((np.linspace(-3, -9, len(theta)) - levels).min(), abs=0.02)
    assert floor.passed == (floor.margin_db >= 0)


def test_the_ripple_of_a_pair_is_that_of_its_cosine():
    metrics, (floor,) = measured([1, 1], masks=[{"theta": [-10, 20], "min_db": -1}])
    assert metrics.ripple_db == pytest.approx(-20 * np.log10(np.cos(np.pi / 2 * np.sin(np.radians(20)))))
    assert (floor.verdict, floor.direction.theta_deg) == ("fail", pytest.approx(20))


def test_a_mask_of_the_visible_region_holds_off_the_cuts_too():
    grid = np.stack(np.meshgrid(*[line(4)[:, 0]] * 2), axis=-1).reshape(-1, 2)
    weights = 1 + np.exp(-2j * np.pi * grid @ [0.5, 0.5])
    mask = [{"theta": [40, 50], "max_db": -6}]
    assert measured(weights, grid, masks=mask)[1][0].passed
    (everywhere,) = measured(weights, grid, masks=mask, region="visible")[1]
    assert everywhere.value_db > -0.5 and everywhere.direction.phi_deg == pytest.approx(45, abs=0.1)


def test_a_difference_beam_has_the_slope_of_its_closed_form_and_no_twin_for_a_sidelobe():
    weights = np.sign(line(16)[:, 0])
    metrics, _ = measured(weights)
    slope = 2 * np.pi * np.abs(line(16)[:, 0]).sum() / metrics.peak_field
    assert metrics.difference.slope_per_deg == pytest.approx(np.radians(slope), rel=1e-3)
    assert metrics.difference.depth_db < -100 and metrics.pointing_error_deg < 1e-3
    assert metrics.sidelobe_db == pytest.approx(-10.2, abs=0.3)


def test_a_second_beam_is_a_sidelobe_only_until_a_floor_marks_it():
    weights = np.kaiser(24, 4) * np.cos(2 * np.pi * line(24)[:, 0] * 0.5)
    unmarked = arrayproof.synthesize(Design.from_arrays(line(24), weights, "2.4 GHz", "lambda"))
    assert unmarked.ideal.metrics.sidelobe_db > -0.1 and "second beam" in "".join(unmarked.warnings)
    floors = [{"theta": [side * 30 - 1, side * 30 + 1], "min_db": -1} for side in (-1, 1)]
    assert measured(weights, masks=floors)[0].sidelobe_db < -26


def test_a_grating_lobe_stays_a_sidelobe():
    assert (
        measured(np.ones(6), 2.2 * line(6), masks=[{"theta": [-1, 1], "min_db": -1}])[0].sidelobe_db > -0.01
    )


def test_every_kind_of_level_is_written_as_it_loads():
    masks = [
        {"theta": [-40, "-8 deg"], "min_db": " CSC² −1.5 dB", "max_db": "cosecant", "phi": 90},
        {"theta": [10, 90], "max_db": [-20, "-30 dB"]},
    ]
    loaded = design(masks=masks, min_gain_dbi="9 dBi")
    assert [each.limit_db for each in loaded.goal.mask_limits] == [-1.5, 0, -20]
    assert loaded.goal.mask_limits[0].curve_db(-30) == pytest.approx(
        -1.5 + 20 * np.log10(2 * np.sin(np.radians(8)))
    )
    assert Design.from_dict(tomllib.loads(design_toml(loaded))).goal == loaded.goal


@pytest.mark.parametrize(
    ("mask", "message"),
    [
        ({"theta": [0, 20]}, r'goal.masks\[2\]: a mask needs "min_db" or "max_db"'),
        ({"theta": [20, 0], "max_db": -9}, r"goal.masks\[2\].theta: .* the lower one first"),
        (
            {"theta": [0, 20], "max_db": 25},
            r"goal.masks\[2\].max_db: found 25; expected a level of -200 to 0",
        ),
        ({"theta": [0, 20], "max_db": "secant"}, '"cosecant - 1.5"'),
        ({"theta": [0, 20], "min_db": "cosecant"}, "infinite at theta 0"),
        ({"theta": [0, 20], "min_db": 0}, "only the peak does"),
        ({"theta": [5, 40], "min_db": -6, "max_db": "cosecant"}, 'not below "max_db" at theta 10.1°'),
        (
            {"theta": [30, 45], "min_db": -3},
            '"Floor from 30° to 45°" lies above "Ceiling from 40° to 90°" at theta 40°',
        ),
        ({"theta": [-45, -30], "phi": 180, "min_db": -3}, "lies above"),
    ],
)
def test_a_mask_that_nothing_meets_is_refused(mask, message):
    with pytest.raises(InputError, match=message):
        arrayproof.synthesize(design(masks=[{"theta": [40, 90], "max_db": -20}, mask]))
