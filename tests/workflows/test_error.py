"""The error floor, unresolved verdicts and further frequencies, on real openEMS."""

from dataclasses import replace

import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import changed, design_from_dict
from arrayproof.design.spec import finer_than
from arrayproof.openems.simulate import DrivenRun

pytestmark = pytest.mark.solver

LINE = design_from_dict(
    {
        "frequency": "2.4 GHz",
        "layout": {"kind": "linear", "count": 4, "spacing": "0.52 lambda"},
        "element": {"use": "thesis-patch"},
        "excitation": {"steer": {"theta": 10}},
        "goal": {"sidelobe_db": -5},
        "simulation": {"quality": "draft"},
    }
)


@pytest.mark.parametrize(
    ("margin", "verdict"), [(3, "pass"), (0.02, "unresolved"), (-0.02, "unresolved"), (-3, "fail")]
)
def test_a_margin_within_the_error_is_unresolved(margin, verdict):
    level = arrayproof.verify(LINE).requirements[0].value_db
    result = arrayproof.verify(changed(LINE, goal={"sidelobe_db": level + margin}))
    assert result.verdict == result.to_dict()["requirements"][0]["verdict"] == verdict
    assert ("--quality standard" in result.reason) == (verdict == "unresolved")


def test_the_estimate_covers_a_finer_run_and_converge_narrows_it():
    draft, measured = arrayproof.verify(LINE), arrayproof.verify(LINE, converge=True)
    finer = arrayproof.verify(LINE, quality="standard")
    assert finer.solver_runs == 0
    theta = np.radians(draft.cuts.theta_deg)
    difference = np.abs(
        np.diff([10 ** (each.cuts.levels_db["full_wave"][0] / 20) for each in (draft, finer)], axis=0)
    )
    for result in (draft, measured):
        assert np.all(difference <= result.full_wave.error(theta, 0 * theta))
    assert measured.requirements[0].error_db < draft.requirements[0].error_db
    assert measured.to_dict()["error"]["source"] == "measured"


def test_another_frequency_of_one_run_equals_a_run_at_that_frequency():
    result = arrayproof.verify(LINE, frequencies=["2.46 GHz"])
    (other,) = result.other_frequencies
    assert result.solver_runs == 1
    # The same phases, which at 2.46 GHz steer a little less.
    theta = float(np.degrees(np.arcsin(np.sin(np.radians(10)) * 2.4 / 2.46)))
    direct = arrayproof.verify(
        changed(LINE, frequency=2.46e9, excitation={"steer": {"theta": theta}})
    ).full_wave
    assert other.metrics.sidelobe_db == pytest.approx(direct.metrics.sidelobe_db, abs=0.2)
    assert other.realized_gain_dbi == pytest.approx(direct.realized_gain_dbi, abs=0.15)
    assert other.reflection_db == pytest.approx(direct.reflection_db, abs=0.5)
    assert abs(other.metrics.hpbw_deg - result.full_wave.metrics.hpbw_deg) > 0.3


def test_the_error_at_the_edge_of_the_band_includes_what_the_pulses_miss_of_the_weights():
    design = design_from_dict(
        {
            "frequency": "2.4 GHz",
            "layout": {"kind": "linear", "count": 8, "spacing": "60 mm"},
            "element": {"use": "thesis-patch"},
            "excitation": {"steer": {"theta": 25}, "taper": {"kind": "chebyshev", "sidelobe_db": -45}},
        }
    )
    result = arrayproof.verify(design, frequencies=["2.64 GHz"])
    error = result.other_frequencies[0].error
    direct = DrivenRun(result.board, result.array.weights, 2.64e9, design.simulation).complete().array.pattern
    theta = np.radians(np.arange(-90, 90.1, 0.25))
    level = np.linalg.norm(direct.field(theta, 0 * theta), axis=-1)
    difference = np.abs(level / level.max() - error.levels(theta, 0 * theta))
    assert np.all(difference <= error(theta, 0 * theta))
    added = error(theta, 0 * theta) - replace(error, drive_error=None)(theta, 0 * theta)
    assert added.max() == pytest.approx(difference.max(), rel=0.5)


def test_named_frequencies_count_in_the_verdict():
    null = {"nulls": [{"theta": 40.8, "depth_db": -20}]}
    assert arrayproof.verify(changed(LINE, goal=null)).verdict == "pass"
    result = arrayproof.verify(changed(LINE, goal=null), frequencies=["2.64 GHz"])
    assert result.verdict != "pass"
    assert "at 2.64 GHz" in result.reason
    with pytest.raises(arrayproof.InputError, match="over 10%"):
        arrayproof.verify(LINE, frequencies=["3 GHz"])


def grid(count, spacing, steer, **board):
    layout = {"kind": "grid", "count": count, "spacing": spacing}
    return {"layout": layout, "excitation": {"steer": steer}, "board": board}


THESIS_PATCH = {"element": {"use": "thesis-patch"}}
LOW_LOSS = {"loss_tangent": 0.002, "margin": "0.1 lambda"}
UNUSUAL = {
    "thick foam": (
        "standard",
        grid([1, 1], "1 lambda", {}, permittivity=1.05, thickness="10 mm", **LOW_LOSS),
    ),
    "thick board": (
        "standard",
        grid([2, 2], "0.55 lambda", {"theta": 15}, permittivity=2.2, thickness="4 mm", **LOW_LOSS),
    ),
    "narrow margin": (
        "standard",
        grid([1, 3], "0.5 lambda", {"theta": 20, "phi": 90}, margin="1.6 mm") | THESIS_PATCH,
    ),
    "low beam": ("draft", grid([6, 1], "0.45 lambda", {"theta": 55}) | THESIS_PATCH),
}


@pytest.mark.parametrize(("quality", "keys"), UNUSUAL.values(), ids=UNUSUAL)
def test_the_estimate_covers_a_finer_run_on_unusual_boards(quality, keys):
    design = design_from_dict({"frequency": "2.4 GHz", **keys})
    error, finer = (
        arrayproof.verify(design, quality=each).full_wave.error for each in (quality, finer_than(quality))
    )
    theta, phi = np.radians(np.meshgrid(np.arange(0, 91, 2), np.arange(0, 360, 4)))
    difference = np.abs(error.levels(theta, phi) - finer.levels(theta, phi))
    assert np.all(difference <= error(theta, phi))
    assert np.any(difference > error(theta, phi) / 20)
