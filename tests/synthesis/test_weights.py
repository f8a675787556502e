"""Convex weights, checked with a plain sum on a fine grid and against Dolph-Chebyshev."""

import re
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal.windows import chebwin

from arrayproof.core.errors import SolverError
from arrayproof.design.load import design_from_dict
from arrayproof.formats.tables.elements import load_array
from arrayproof.patterns.models.cavity import CavityPatch
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.synthesis.choose import synthesize_array
from arrayproof.synthesis.weights import cone_solvers

WAVENUMBER = 2 * np.pi * 2.4e9 / 299_792_458
THETA = np.linspace(-90, 90, 18_001)
pytestmark = pytest.mark.filterwarnings("ignore:This window is not suitable")


def synthesized(count, goal, vary="amplitude", theta=0, phi=0, spacing=0.5, model=ArrayFactor):
    design = design_from_dict(
        {
            "frequency": "2.4 GHz",
            "layout": {
                "kind": "linear" if isinstance(count, int) else "grid",
                "count": count,
                "spacing": f"{spacing} lambda",
            },
            "excitation": {"steer": {"theta": theta, "phi": phi}},
            "goal": goal,
            "synthesis": {"vary": vary},
        }
    )
    array = load_array(design)
    return synthesize_array(design, array, model(array.positions, design.frequency))


def field(array, theta_deg, phi_deg=0):
    theta, phi = np.radians(theta_deg), np.radians(phi_deg)
    return np.abs(
        sum(
            weight * np.exp(1j * WAVENUMBER * np.sin(theta) * (x * np.cos(phi) + y * np.sin(phi)))
            for weight, (x, y) in zip(array.weights, array.positions, strict=True)
        )
    )


def highest_db(levels, where):
    return 20 * np.log10(levels[where].max() / levels.max())


def dolph_width(count, level_db):
    """The full width at which a half-wave Dolph-Chebyshev beam has fallen to its sidelobe level."""
    stretch = np.cosh(np.arccosh(10 ** (-level_db / 20)) / (count - 1))
    return float(2 * np.degrees(np.arcsin(2 / np.pi * np.arccos(1 / stretch))))


@pytest.mark.parametrize("vary", ["amplitude", "complex"])
@pytest.mark.parametrize(("count", "level_db"), [(8, -20), (15, -30), (24, -50)])
def test_lowest_sidelobes_are_dolph_chebyshev(count, level_db, vary):
    width = dolph_width(count, level_db)
    found = synthesized(count, {"main_lobe_deg": width}, vary)
    np.testing.assert_allclose(found.array.weights, chebwin(count, -level_db), atol=2e-3)
    assert highest_db(field(found.array, THETA), abs(THETA) >= width / 2) == pytest.approx(level_db, abs=0.02)


def test_slack_becomes_margin():
    nulls = [{"theta": 40, "width": 2, "depth_db": -35}]
    found = synthesized(12, {"sidelobe_db": -20, "main_lobe_deg": 34, "nulls": nulls})
    levels = field(found.array, THETA)
    assert found.met
    assert highest_db(levels, abs(THETA) >= 17) == pytest.approx(-22, abs=0.05)
    assert highest_db(levels, abs(THETA - 40) <= 1) < -40.95


@pytest.mark.parametrize("vary", ["amplitude", "complex"])
@pytest.mark.parametrize("limit_db", [-30, -40, -60])
def test_without_a_mask_the_beam_widens_as_far_as_the_limit_needs_and_no_more(limit_db, vary):
    found = synthesized(16, {"sidelobe_db": limit_db}, vary)
    outside = abs(THETA) >= dolph_width(16, limit_db - 2) / 2
    assert found.met
    assert highest_db(field(found.array, THETA), outside) < limit_db - 0.5


@pytest.mark.parametrize("vary", ["amplitude", "complex"])
@pytest.mark.parametrize("phi", [0, 90])
def test_steered_grid_points_to_20_degrees(phi, vary):
    found = synthesized([5, 5], {"sidelobe_db": -18, "main_lobe_deg": 60, "cuts": [phi]}, vary, 20, phi)
    levels = field(found.array, THETA, phi)
    assert THETA[levels.argmax()] == pytest.approx(20, abs=0.02)
    assert highest_db(levels, abs(THETA - 20) >= 30) < -18


def test_visible_region_holds_in_every_plane():
    found = synthesized([6, 6], {"sidelobe_db": -20, "main_lobe_deg": 50, "region": "visible"})
    theta, phi = np.meshgrid(np.arange(0, 90.1, 0.25), np.arange(360))
    assert found.met
    assert highest_db(field(found.array, theta, phi), theta >= 25) < -20


def test_element_pattern_is_part_of_the_goal():
    patch = CavityPatch(2.4e9, 28.7e-3, 28.7e-3, 1.6e-3, 4.3)
    goal = {"sidelobe_db": -20, "main_lobe_deg": 30}
    found = synthesized(10, goal, "complex", 30, model=lambda *layout: ElementArray(*layout, patch))
    levels = field(found.array, THETA) * np.linalg.norm(patch.field(np.radians(THETA), 0.0), axis=-1)
    assert THETA[levels.argmax()] == pytest.approx(30, abs=0.02)
    assert highest_db(levels, abs(THETA - 30) >= 15) < -20


@dataclass
class Coupled:
    """Each port also drives its neighbors."""

    positions: np.ndarray
    frequency: float
    mixing = np.eye(10) + 0.2j * np.eye(10, k=1) - 0.1 * np.eye(10, k=-1)

    def response(self, theta, phi):
        return ArrayFactor(self.positions, self.frequency).response(theta, phi) @ self.mixing

    def pattern(self, weights):
        return ArrayFactor(self.positions, self.frequency).pattern(self.mixing @ weights)


def test_complex_weights_undo_coupling():
    found = synthesized(10, {"main_lobe_deg": dolph_width(10, -30)}, "complex", model=Coupled)
    currents = Coupled.mixing @ found.array.weights
    np.testing.assert_allclose(currents / currents[4], chebwin(10, 30), atol=2e-3)


def test_narrow_main_lobe_is_blamed_with_the_level_that_can_be_reached():
    found = synthesized(10, {"sidelobe_db": -35, "main_lobe_deg": dolph_width(10, -20)})
    assert not found.met
    assert "Raise goal.main_lobe_deg" in found.notes[0]
    assert float(re.search(r"lowest are (\S+) dB", found.notes[0])[1]) == pytest.approx(-20, abs=0.02)


@pytest.mark.parametrize(
    ("settings", "goal", "blamed"),
    [
        ({"spacing": 0.9, "theta": 30}, {"sidelobe_db": -20}, "grating lobe at theta 37.7°, phi 180.0°"),
        (
            {},
            {"sidelobe_db": -19, "main_lobe_deg": 30, "nulls": [{"theta": 24, "width": 4, "depth_db": -45}]},
            "together with the nulls",
        ),
        ({}, {"nulls": [{"theta": 30, "width": 30, "depth_db": -90}]}, "The null at 30°, 30° wide cannot"),
    ],
)
def test_unreachable_goal_names_its_cause(settings, goal, blamed):
    found = synthesized(8, goal, **settings)
    assert not found.met
    assert blamed in found.notes[0]


def test_second_solver_takes_over(monkeypatch):
    monkeypatch.setitem(cone_solvers.SOLVERS, "CLARABEL", {"max_iter": 1})
    found = synthesized(8, {"main_lobe_deg": dolph_width(8, -25)})
    assert found.solver == "SCS"
    np.testing.assert_allclose(found.array.weights, chebwin(8, 25), atol=2e-3)


def test_failure_of_every_solver_is_an_error(monkeypatch):
    monkeypatch.setattr(cone_solvers, "SOLVERS", {"CLARABEL": {"max_iter": 1}})
    with pytest.raises(SolverError, match="convex solvers"):
        synthesized(8, {"sidelobe_db": -20})


@settings(max_examples=20)
@given(
    count=st.integers(8, 20),
    limit_db=st.integers(-35, -15),
    width=st.integers(20, 50),
    theta=st.integers(-20, 20),
    null_db=st.integers(-60, -30),
    vary=st.sampled_from(["amplitude", "complex"]),
)
def test_met_means_met_on_a_fine_grid(count, limit_db, width, theta, null_db, vary):
    nulls = [{"theta": -55, "width": 3, "depth_db": null_db}]
    found = synthesized(count, {"sidelobe_db": limit_db, "main_lobe_deg": width, "nulls": nulls}, vary, theta)
    levels = field(found.array, THETA)
    sidelobes_hold = highest_db(levels, abs(THETA - theta) >= width / 2 - 1e-9) <= limit_db
    assert found.met == (sidelobes_hold and highest_db(levels, abs(THETA + 55) <= 1.5 + 1e-9) <= null_db)
    assert found.met or "cannot" in found.notes[0]
    assert np.abs(found.array.weights).max() == pytest.approx(1)
