"""Synthesis for masks and for gain."""

import numpy as np
import pytest
from autocorrelation import lowest_ceiling_db, masked_line
from scipy.optimize import approx_fprime

import arrayproof
from arrayproof import Design
from arrayproof.formats.tables.elements import load_array
from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.goals.sampled import SampledGoal
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.positions.spacing import Spacing
from arrayproof.synthesis.shaped.aim import Aim, Likeness
from arrayproof.synthesis.shaped.lagrangian import Descent, PowerRatio
from arrayproof.synthesis.shaped.moving import MovingElements
from arrayproof.synthesis.shaped.weight_unknowns import WeightUnknowns, sampled_response
from arrayproof.workflows.steps.beam import coupled_model


def flat(half, clear, ripple_db, ceiling_db):
    sides = [{"theta": each, "max_db": ceiling_db} for each in ([clear, 90], [-90, -clear])]
    return {"masks": [{"theta": [-half, half], "min_db": -ripple_db}, *sides]}


def design(count, goal, kind="linear", spacing=0.5, **search):
    layout = {"kind": kind, "count": count, "spacing": f"{spacing} lambda"}
    return Design.from_dict({"frequency": "2.4 GHz", "layout": layout, "goal": goal, "synthesis": search})


@pytest.mark.parametrize("problem", [(10, (-20, 20), 1.5, (-35, 35)), (16, (8, 40), 1.5, (-2, 52), True)])
def test_a_line_comes_within_a_decibel_of_the_linear_programs_optimum(problem):
    best_db = lowest_ceiling_db(*problem)
    assert arrayproof.synthesize(masked_line(*problem, ceiling_db=best_db + 1)).verdict == "pass"
    beyond = arrayproof.synthesize(masked_line(*problem, ceiling_db=-70))
    *shape, left, right = beyond.requirements
    assert all(each.passed for each in shape)
    assert best_db - 0.05 < max(left.value_db, right.value_db) < best_db + 1
    assert all(f'"{each.name}"' in beyond.warnings[0] for each in (shape[0], left, right))


def test_a_limit_that_is_in_no_conflict_is_not_blamed():
    goal = flat(20, 24, 1, -40)
    goal["masks"][2] = {"theta": [-90, -70], "max_db": -0.5}
    (warning,) = arrayproof.synthesize(design(8, goal)).synthesis["notes"]
    assert warning.startswith(
        'These limits conflict: "Floor from -20° to 20°" and "Ceiling from 24° to 90°".'
    )


@pytest.mark.parametrize("case", ["flat-top", "cosecant", "two-beams", "difference", "bayliss"])
def test_each_shipped_beam_meets_its_goal_with_no_warning(case):
    result = arrayproof.synthesize(case)
    assert (result.verdict, result.warnings) == ("pass", ())
    assert result.ideal.metrics.sidelobe_db < -20


def test_phases_alone_keep_the_amplitudes_and_their_states():
    result = arrayproof.synthesize(design(20, flat(12, 26, 3, -10), vary="phase", phase_bits=5))
    assert result.verdict == "pass"
    np.testing.assert_allclose(result.array.weights**32, 1, atol=1e-9)


def test_a_round_flat_top_holds_in_every_plane():
    result = arrayproof.synthesize(design(6, flat(12, 48, 2, -17) | {"region": "visible"}, "triangular"))
    phi, peak = np.arange(0, 360, 3.0), result.ideal.peak_gain_dbi
    assert result.ideal.gain_dbi(np.linspace(0, 12, 13)[:, None], phi).min() > peak - 2
    assert result.ideal.gain_dbi(np.linspace(48, 90, 43)[:, None], phi).max() < peak - 17


def test_masks_move_with_a_scanned_beam():
    result = arrayproof.synthesize(design(10, flat(8, 28, 2, -16) | {"scan_deg": [0, 20]}))
    assert result.verdict == "pass"
    u = np.sin(np.radians(20)) + np.linspace(-1, 1, 21) * np.sin(np.radians(8))
    steered = result.array.weights * np.exp(-1j * np.pi * np.arange(10) * np.sin(np.radians(20)))
    scanned = arrayproof.synthesize(Design.from_arrays(result.array.positions, steered, "2.4 GHz")).ideal
    lowest = scanned.gain_dbi(np.degrees(np.arcsin(u))).min() - scanned.peak_gain_dbi
    assert lowest >= result.requirements[0].value_db - 1e-6


def test_the_highest_gain_is_that_of_equal_weights_until_a_limit_binds():
    free = arrayproof.synthesize(design(24, {}, objective="gain", model="array-factor", vary="complex"))
    assert free.array_factor.metrics.directivity_dbi == pytest.approx(10 * np.log10(24), abs=0.01)
    limited = design(24, {"sidelobe_db": -20}, objective="gain", model="array-factor")
    best = arrayproof.synthesize(limited).array_factor.metrics
    assert -20.3 < best.sidelobe_db <= -20
    for taper in (
        {"kind": "chebyshev", "sidelobe_db": -20},
        {"kind": "taylor", "sidelobe_db": -20.2, "nbar": 6},
    ):
        tapered = arrayproof.synthesize(limited.replace(synthesis=None, excitation={"taper": taper}))
        assert best.directivity_dbi > tapered.array_factor.metrics.directivity_dbi - 0.01


def test_close_elements_get_no_superdirective_weights():
    weights = arrayproof.synthesize(
        design(12, flat(20, 26, 1, -40), spacing=0.25, model="array-factor")
    ).array.weights
    u = np.linspace(-1, 1, 2001)
    visible = np.mean(np.abs(np.exp(0.5j * np.pi * np.outer(u, np.arange(12))) @ weights) ** 2)
    assert visible > 0.245 * np.sum(np.abs(weights) ** 2)


@pytest.mark.parametrize(
    ("vary", "limits"), [("positions", {"keep_ends": True}), ("thinning", {"active": 12})]
)
def test_a_layout_is_found_for_a_mask_and_keeps_its_weights(vary, limits):
    goal = {"masks": [{"theta": [10, 30], "max_db": -16}, {"theta": [-30, -10], "max_db": -16}]}
    wanted = design(16, goal, vary=vary, model="coupled", **limits)
    assert arrayproof.synthesize(wanted.replace(synthesis=None)).verdict == "fail"
    result = arrayproof.synthesize(wanted)
    assert (result.verdict, result.judged.kind) == ("pass", "coupled")
    assert np.isclose(np.abs(result.array.weights), 1).sum() == limits.get("active", 16)


@pytest.mark.parametrize("seek", ["margin", "likeness", "sidelobes"])
def test_the_gradient_is_that_of_finite_differences(seek):
    goal = flat(8, 40, 2, -16) if seek != "sidelobes" else {"main_lobe_deg": 60}
    wanted = design([3, 2], goal | {"scan_deg": [0, 10]}, "grid", vary="positions", model="coupled")
    array, random = load_array(wanted), np.random.default_rng(2)
    model = coupled_model(wanted, array)
    aperture = Aperture.of(model.pattern(array.weights), array.positions, wanted.frequency)
    samples = SampledGoal.of(wanted.goal, wanted.excitation.steer, array.positions, aperture, 2)
    rows = samples.beam == 0
    likeness = Likeness(rows, random.random(rows.sum()), array.weights) if seek == "likeness" else None
    spacing = Spacing(wanted, array)
    for unknowns in (
        WeightUnknowns(sampled_response(model, samples), None),
        MovingElements(spacing, model, samples, 0.1j, np.array([spacing.low, spacing.high])),
    ):
        ratio = PowerRatio("", random.normal(size=(6, 6)) + 1j, 0.5, worth=1.0)
        descent = Descent(Aim(samples, seek, likeness), unknowns, Budget(None), [ratio], array.weights)
        x = 0.3 * random.normal(size=12)
        trial = descent.start(x)
        at = np.concatenate([x, [-0.02], 10.5 * trial.peaks])

        def evaluated(variables, descent=descent, trial=trial):
            return descent.lagrangian(variables, trial, samples.first_rows)

        gradient = evaluated(at)[1]
        numerical = approx_fprime(at, lambda each: evaluated(each)[0], 1e-8)
        np.testing.assert_allclose(gradient, numerical, atol=1e-4 * np.abs(gradient).max())
