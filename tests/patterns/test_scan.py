"""Figures over a scan range, against closed forms, a paper and a plain sum."""

import numpy as np
import pytest

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.design.excitation_spec import Steer
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.goals.check import check_goal
from arrayproof.patterns.metrics.scan import measure_array, resteered, worst_steering
from arrayproof.patterns.models.cavity import CavityPatch
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray


def line(count, pitch=0.5):
    return ArrayFactor(np.column_stack([np.arange(count) * pitch, np.zeros(count)]), LIGHT_SPEED)


def test_uniform_line_of_tokan_and_gunes():
    goal = Goal(scan_deg=(-20, 20), nulls=[{"theta": 70, "width": 2, "depth_db": -30}])
    metrics = measure_array(line(40), np.ones(40), goal, Steer())
    assert metrics.sidelobe_db == pytest.approx(-13.24, abs=0.005)
    assert metrics.nulls[0].depth_db == pytest.approx(-30.44, abs=0.005)


def test_point_null_is_worst_where_a_sidelobe_sweeps_through_it():
    model, steer = line(16), Steer(theta=5)
    weights = resteered(model, np.ones(16), Steer(), 5)
    goal = Goal(scan_deg=(-10, 12), nulls=[{"theta": 40, "depth_db": -30}])
    thetas = np.linspace(-10, 12, 22_001)
    half = np.pi / 2 * (np.sin(np.radians(40)) - np.sin(np.radians(thetas)))
    levels = 20 * np.log10(np.abs(np.sin(16 * half) / (16 * np.sin(half))))
    assert measure_array(model, weights, goal, steer).nulls[0].depth_db == pytest.approx(
        levels.max(), abs=1e-3
    )
    assert worst_steering(model, weights, goal, steer).nulls_deg[0] == pytest.approx(
        thetas[levels.argmax()], abs=0.02
    )


def test_mask_keeps_its_width_in_sine():
    metrics = measure_array(line(20), np.ones(20), Goal(scan_deg=(-45, 45), main_lobe_deg=8), Steer())
    half = np.pi / 2 * np.sin(np.radians(4))
    assert metrics.sidelobe_db == pytest.approx(
        20 * np.log10(np.sin(20 * half) / 20 / np.sin(half)), abs=1e-3
    )


def test_grating_lobe_that_enters_at_the_end_of_the_scan_counts():
    metrics = measure_array(line(10, 0.7), np.ones(10), Goal(scan_deg=(0, 30)), Steer())
    assert metrics.sidelobe_db == pytest.approx(0, abs=1e-3)
    assert metrics.grating_lobes


def test_null_that_the_beam_crosses_is_refused():
    goal = Goal(scan_deg=(-30, 30), main_lobe_deg=8, nulls=[{"theta": 17, "depth_db": -30}])
    with pytest.raises(InputError, match=r"narrow goal\.scan_deg"):
        check_goal(goal, line(30).positions, LIGHT_SPEED, Steer())


@pytest.mark.parametrize("pitch", [0.62, 0.7])
def test_grating_lobe_follows_the_steering_though_the_elements_pull_the_beam(pitch):
    positions = pitch * LIGHT_SPEED / 2.4e9 * np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
    model = ElementArray(positions, 2.4e9, CavityPatch(2.4e9, 28.7e-3, 28.7e-3, 1.6e-3, 4.3))
    weights = resteered(model, np.ones(4), Steer(), 45)
    (lobe,) = measure_array(model, weights, None, Steer(theta=45)).grating_lobes
    assert lobe.theta_deg == pytest.approx(np.degrees(np.arcsin(1 / pitch - np.sqrt(0.5))), abs=0.02)
    assert lobe.phi_deg == pytest.approx(180, abs=0.02)
