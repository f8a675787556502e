"""Restricted, quantized, scanned and coupled weights, checked with a plain sum."""

from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal.windows import chebwin

import arrayproof
from arrayproof.core.errors import InputError
from arrayproof.design.load import design_from_dict, load_design
from arrayproof.formats.tables.elements import load_array
from arrayproof.patterns.models.cavity import CavityPatch
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.synthesis.controls import Controls
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.reflection import ReflectionLimit
from arrayproof.synthesis.weights import cone_solvers, find

WAVENUMBER = 2 * np.pi * 2.4e9 / 299_792_458
THETA = np.linspace(-90, 90, 3601)
PATCH = CavityPatch(2.4e9, 28.7e-3, 28.7e-3, 1.6e-3, 4.3)
pytestmark = pytest.mark.filterwarnings("ignore:This window is not suitable")


def posed(count, goal, theta=0, taper=None, **synthesis):
    kind = "linear" if isinstance(count, int) else "grid"
    return design_from_dict(
        {
            "frequency": "2.4 GHz",
            "layout": {"kind": kind, "count": count, "spacing": "0.5 lambda"},
            "excitation": {"steer": {"theta": theta}} | ({"taper": taper} if taper else {}),
            "goal": goal,
            "synthesis": synthesis,
        }
    )


def solved(design, model=ArrayFactor, **options):
    array = load_array(design)
    return find.find_weights(
        SynthesisProblem(design, array, model(array.positions, design.frequency), **options)
    )


def ramp(array, theta_deg):
    return np.exp(-1j * WAVENUMBER * array.positions[:, 0] * np.sin(np.radians(theta_deg)))


def cut_db(array, axis=0, currents=None):
    phasors = np.exp(1j * WAVENUMBER * np.outer(np.sin(np.radians(THETA)), array.positions[:, axis]))
    field = np.abs(phasors @ (array.weights if currents is None else currents)) + 1e-12
    return 20 * np.log10(field / field.max())


@dataclass
class Coupled:
    """Two polarizations, each with a coupling of its own and no symmetry."""

    positions: np.ndarray
    frequency: float

    def __post_init__(self):
        count = len(self.positions)
        noise = np.random.default_rng(3).normal(size=(2, count, count, 2)) @ [0.02, 0.02j]
        self.mixing = noise * [[[1]], [[0.3]]] + np.eye(count) * [[[1]], [[0.3j]]]

    def response(self, theta, phi):
        factor = ArrayFactor(self.positions, self.frequency).response(theta, phi)
        return np.concatenate([factor @ mixing for mixing in self.mixing], axis=-2)

    def pattern(self, weights):
        parts = [ArrayFactor(self.positions, self.frequency).pattern(m @ weights) for m in self.mixing]
        return SimpleNamespace(
            electrical_radius=parts[0].electrical_radius,
            field=lambda theta, phi: np.concatenate([part.field(theta, phi) for part in parts], axis=-1),
        )


def model_db(model, array, currents):
    field = model(array.positions, 2.4e9).response(np.radians(THETA), 0.0) @ currents
    size = np.linalg.norm(field, axis=-1) + 1e-12
    return 20 * np.log10(size / size.max())


@pytest.mark.parametrize(("case", "mask", "reach"), [("rings", 12.8, -16.6), ("full", 13.4, -23.2)])
def test_thesis_20x20_amplitudes(case, mask, reach):
    array = solved(load_design(f"khmees-20x20-amplitude-{case}")).array
    grid = array.weights.reshape(20, 20)
    assert np.linalg.matrix_rank(grid, tol=1e-9) == 1
    assert np.all(grid == np.abs(grid)) and np.abs(grid).max() == pytest.approx(1)
    assert case == "full" or np.all(grid[3:-3, 3:-3] == 1)
    for axis in (0, 1):
        levels = cut_db(array, axis)
        assert levels[abs(THETA) >= mask / 2 - 1e-9].max() <= reach
        assert levels[abs(abs(THETA) - 20) <= 1 + 1e-9].max() <= -52


def test_gradient_steps_find_dolph_chebyshev():
    stretch = np.cosh(np.arccosh(10 ** (25 / 20)) / 6)
    width = 2 * np.degrees(np.arcsin(2 / np.pi * np.arccos(1 / stretch)))
    found = solved(posed([7, 7], {"main_lobe_deg": width}, separable=True, symmetric=True))
    assert found.method == "gradient"
    np.testing.assert_allclose(found.array.weights, np.outer(*[chebwin(7, 25)] * 2).ravel(), atol=5e-3)


def test_phases_alone_make_a_wide_null_within_their_range():
    goal = {"main_lobe_deg": 16, "nulls": [{"theta": -30, "width": 3, "depth_db": -40}]}
    design = posed(17, goal, 15, vary="phase", outer=5, phase_range_deg=[-40, 40])
    array = solved(design).array
    taper, levels = array.weights / ramp(array, 15), cut_db(array)
    np.testing.assert_allclose(np.abs(taper), 1)
    np.testing.assert_allclose(taper[5:-5], 1)
    assert np.abs(np.angle(taper, deg=True)).max() <= 40 + 1e-9
    assert levels[abs(THETA + 30) <= 1.5].max() <= -40
    assert THETA[levels.argmax()] == pytest.approx(15, abs=0.3)
    np.testing.assert_array_equal(solved(design).array.weights, array.weights)


def test_outer_amplitudes_stay_in_range_beside_a_kept_taper():
    taper = {"kind": "chebyshev", "sidelobe_db": -20}
    design = posed(12, {"main_lobe_deg": 28}, taper=taper, outer=2, amplitude_range=[0.4, 0.6])
    found = solved(design).array.weights
    np.testing.assert_allclose(found[2:-2], chebwin(12, 20)[2:-2])
    assert np.abs(found[[0, -1]]) == pytest.approx(0.4, abs=1e-5)
    assert 0.4 <= abs(found[1]) <= 0.6


@pytest.mark.parametrize("count", [8, 9])
@pytest.mark.parametrize("vary", ["amplitude", "complex", "phase"])
def test_symmetric_tapers_are_conjugate_through_the_center(count, vary):
    goal = {"main_lobe_deg": 36, "nulls": [{"theta": 40, "depth_db": -30}]}
    array = solved(posed(count, goal, vary=vary, symmetric=True), Coupled).array
    np.testing.assert_allclose(array.weights, array.weights[::-1].conj(), atol=1e-9)
    assert model_db(Coupled, array, array.weights)[abs(THETA - 40) < 1e-6].max() <= -30


def test_polish_finds_the_best_of_all_attenuator_states():
    design = posed(10, {"main_lobe_deg": 30}, symmetric=True, amplitude_bits=3, attenuator_step_db=1.5)
    array = solved(design).array
    states = -20 * np.log10(np.abs(array.weights)) / 1.5
    np.testing.assert_allclose(states, np.clip(states.round(), 0, 7), atol=1e-9)
    outside = abs(THETA) >= 15 - 1e-9
    every = 10 ** (-1.5 / 20 * np.indices([8] * 5).reshape(5, -1))
    cosines = np.cos(np.pi * np.outer(np.sin(np.radians(np.linspace(15, 90, 300))), np.arange(5) + 0.5))
    best = (np.abs(cosines @ every).max(axis=0) / every.sum(axis=0)).min()
    assert cut_db(array)[outside].max() == pytest.approx(20 * np.log10(best), abs=0.02)


@pytest.mark.parametrize("vary", ["amplitude", "phase", "complex"])
def test_phase_shifter_states_include_the_steering(vary):
    goal = {"main_lobe_deg": 20, "nulls": [{"theta": -25, "depth_db": -40}]}
    found = solved(posed(14, goal, 17, vary=vary, phase_bits=4))
    states = np.angle(found.array.weights, deg=True) / 22.5
    np.testing.assert_allclose(states, states.round(), atol=1e-9)
    assert cut_db(found.array)[abs(THETA + 25) < 1e-6].max() <= -40


@pytest.mark.parametrize("model", [ArrayFactor, lambda *layout: ElementArray(*layout, PATCH), Coupled])
def test_goal_holds_at_every_steering_angle(model):
    nulls = [{"theta": 60, "width": 2, "depth_db": -28}]
    goal = {"sidelobe_db": -18, "main_lobe_deg": 26, "scan_deg": [-25, 20], "nulls": nulls}
    found = solved(posed(12, goal, 10), model)
    assert found.met
    for theta in np.linspace(-25, 20, 46):
        levels = model_db(
            model, found.array, found.array.weights * ramp(found.array, theta) / ramp(found.array, 10)
        )
        away = abs(np.sin(np.radians(THETA)) - np.sin(np.radians(theta)))
        assert levels[away >= np.sin(np.radians(13))].max() <= -18
        assert levels[abs(THETA - 60) <= 1].max() <= -28


@pytest.mark.parametrize(("vary", "theta"), [("amplitude", 0), ("complex", 20)])
def test_symmetry_and_a_process_of_its_own_lose_nothing(vary, theta, monkeypatch):
    design = posed([5, 4], {"main_lobe_deg": 70, "region": "visible"}, theta, vary=vary)
    monkeypatch.setattr(cone_solvers, "OWN_PROCESS_FROM", 0)
    reduced = solved(design)
    monkeypatch.undo()
    monkeypatch.setattr(find, "exact_symmetries", lambda *problem: [])
    plain = solved(design)
    assert (reduced.solver, plain.solver) == ("CLARABEL", "CLARABEL")
    np.testing.assert_allclose(reduced.array.weights, plain.array.weights, atol=5e-3)


@pytest.mark.parametrize("solver", cone_solvers.SOLVERS)
def test_each_solver_proves_a_goal_unreachable(solver, monkeypatch):
    monkeypatch.setattr(cone_solvers, "SOLVERS", {solver: cone_solvers.SOLVERS[solver]})
    assert not solved(posed(10, {"sidelobe_db": -35, "main_lobe_deg": 20})).met


@pytest.mark.parametrize("extra", [{}, {"amplitude_range": [0.05, 1]}, {"phase_bits": 7}])
def test_reflection_limit_binds(extra):
    design = posed(10, {"main_lobe_deg": 30}, vary="complex", **extra)
    scattering = np.diag(np.linspace(0.05, 0.5, 10)) + 0.05j * (np.eye(10, k=1) + np.eye(10, k=-1))

    def reflection_db(found):
        sent = found.array.weights
        return 20 * np.log10(np.linalg.norm(scattering @ sent) / np.linalg.norm(sent))

    limit_db = reflection_db(solved(design, Coupled)) - 1
    found = solved(design, Coupled, reflection=ReflectionLimit(scattering, limit_db))
    assert found.met
    assert limit_db - 0.3 < reflection_db(found) <= limit_db


def test_unreachable_reflection_is_named():
    found = solved(posed(6, {"main_lobe_deg": 40}), reflection=ReflectionLimit(0.5 * np.eye(6), -10))
    assert not found.met
    assert "these weights give -6.0 dB" in found.notes[0]


@pytest.mark.parametrize(
    ("keys", "blamed"),
    [
        ({"population": 20}, "synthesis.population"),
        ({"amplitude_range": [0.6, 0.7], "attenuator_step_db": 6}, "synthesis.amplitude_range"),
        ({"vary": "phase", "phase_range_deg": [10, 20], "phase_bits": 2}, "synthesis.phase_range_deg"),
    ],
)
def test_keys_that_cannot_be_honored_are_refused(keys, blamed):
    with pytest.raises(InputError, match=blamed):
        arrayproof.synthesize(posed(6, {}, **keys))


@settings(max_examples=25)
@given(
    count=st.tuples(st.integers(2, 7), st.integers(2, 7)),
    keys=st.fixed_dictionaries(
        {"separable": st.booleans(), "symmetric": st.booleans()},
        optional={
            "outer": st.integers(1, 3),
            "amplitude_bits": st.integers(3, 6),
            "phase_bits": st.integers(4, 6),
        },
    ),
)
def test_controls_keep_their_ranges_and_have_exact_derivatives(count, keys):
    design = posed(
        list(count), {}, 20, vary="complex", amplitude_range=[0.2, 1], phase_range_deg=[-50, 70], **keys
    )
    array, random = load_array(design), np.random.default_rng(0)
    controls = Controls.of(design, array)
    at = controls.rounded(random.uniform(controls.low, controls.high))
    taper = controls.weights(at) / array.weights
    assert np.all((np.abs(taper) > 0.2 - 1e-9) & (np.abs(taper) < 1 + 1e-9))
    assert np.all(np.abs(np.angle(taper, deg=True) - 10) < 60 + 1e-6)
    slope, steps = random.normal(size=(len(array), 2)) @ [1, 1j], 1e-6 * np.eye(len(at))
    differences = ((controls.weights(at + steps) - controls.weights(at - steps)) @ slope).real / 2e-6
    np.testing.assert_allclose(controls.gradient(at, slope), differences, atol=1e-6)
