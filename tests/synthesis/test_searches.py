"""Thinning, interleaving and the population methods, each held against a plain sum."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arrayproof import synthesize
from arrayproof.arrays.array import Array
from arrayproof.arrays.layouts import lay_out
from arrayproof.core.errors import InputError
from arrayproof.design.spec import Design
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.geometry.build import with_sizes
from arrayproof.patterns.metrics.scan import measure_array
from arrayproof.patterns.models.cavity import CavityPatch
from arrayproof.patterns.models.ideal import ArrayFactor, ElementArray
from arrayproof.synthesis.budget import Budget
from arrayproof.synthesis.choose import synthesize_array
from arrayproof.synthesis.objective import Objective
from arrayproof.synthesis.population.operators import OuterCrossover, OuterMutation
from arrayproof.synthesis.population.optimizers import run_optimizer
from arrayproof.synthesis.population.space import GeneSpace
from arrayproof.synthesis.thinning import selection
from arrayproof.synthesis.thinning.interleave import interleave
from arrayproof.synthesis.thinning.switches import Switches

WAVELENGTH = 299_792_458 / 2.4e9
METHODS = ("ga", "mbc-ga", "ibc-ga", "pso", "iw-pso", "nsga-ii")
U = np.linspace(-1, 1, 8001)
FULL_WORK = selection._WORK_S


@pytest.fixture(autouse=True)
def short_tabu_search(monkeypatch):
    monkeypatch.setattr(selection, "_WORK_S", 0.2)


def design_of(count, goal=None, theta=0, frequency="2.4 GHz", **synthesis):
    kind = "linear" if isinstance(count, int) else "grid"
    content = {
        "frequency": frequency,
        "layout": {"kind": kind, "count": count, "spacing": f"{WAVELENGTH / 2} m"},
        "excitation": {"steer": {"theta": theta}},
        "goal": goal or {},
        "synthesis": {"vary": "thinning", "model": "array-factor"} | synthesis,
    }
    return with_sizes(Design.model_validate(content))


def search(*args, **keys):
    design = design_of(*args, **keys)
    array = lay_out(design)
    return synthesize_array(design, array, ArrayFactor(array.positions, design.frequency))


def levels_db(array, u=U, wavelength=WAVELENGTH, beam=0.0):
    def field(at):
        return np.abs(np.exp(2j * np.pi / wavelength * np.outer(at, array.positions[:, 0])) @ array.weights)

    return 20 * np.log10(np.maximum(field(u), 1e-12) / field([beam]))


def sidelobe_db(array, **keys):
    """The second highest local maximum along x."""
    levels = np.pad(levels_db(array, **keys), 1, constant_values=-np.inf)
    return np.sort(levels[1:-1][(levels[1:-1] > levels[:-2]) & (levels[1:-1] >= levels[2:])])[-2]


class Opaque:
    """An ideal model that gets no fast path."""

    def __init__(self, model):
        self.positions, self.frequency = model.positions, model.frequency
        self.response, self.pattern = model.response, model.pattern


@pytest.mark.parametrize("wrap", [lambda model: model, Opaque])
@pytest.mark.parametrize(
    ("count", "theta", "goal"),
    [
        (21, 20, {"main_lobe_deg": 16, "nulls": [{"theta": -40, "width": 3, "depth_db": -40}]}),
        (16, 0, {"scan_deg": [-10, 30], "nulls": [{"theta": 70, "width": 2, "depth_db": -40}]}),
        ([7, 6], 15, {"region": "visible"}),
    ],
)
def test_the_objective_agrees_with_exact_measurement(count, theta, goal, wrap):
    design = design_of(count, goal, theta)
    array = lay_out(design)
    model = ElementArray(array.positions, 2.4e9, CavityPatch(2.4e9, 0.0287, 0.0287, 0.0016, 4.3))
    weights = array.weights * np.random.default_rng(1).uniform(0.5, 1, len(array))
    exact = measure_array(model, weights, design.goal, design.excitation.steer)
    levels = Objective(design, wrap(model), widest=2, real_taper=True).of_weights(weights[None])[0]
    assert levels == pytest.approx([exact.sidelobe_db, *(null.depth_db for null in exact.nulls)], abs=0.4)


@pytest.mark.parametrize(("count", "reach", "symmetric"), [(40, -17.8, True), (100, -21.0, False)])
def test_thinning_reaches_its_figures(count, reach, symmetric, monkeypatch):
    monkeypatch.setattr(selection, "_WORK_S", FULL_WORK)
    array = search(count, symmetric=symmetric).array
    assert set(array.weights) == {0, 1}
    assert sidelobe_db(array) <= reach
    assert not symmetric or (array.weights == array.weights[::-1]).all()


def test_tabu_search_finds_what_enumeration_finds():
    positions = lay_out(design_of(12)).positions
    layouts = [np.array([n >> bit & 1 for bit in range(12)]) for n in range(4096) if n.bit_count() == 9]
    outside = U[::8][np.abs(U[::8]) >= np.sin(np.radians(12))]
    best = min(levels_db(Array(positions, on), outside).max() for on in layouts)
    found = search(12, {"main_lobe_deg": 24}, active=9).array
    assert levels_db(found, outside).max() == pytest.approx(best, abs=0.05)


@pytest.mark.parametrize("count", [4, 5, 8])
def test_a_small_array_is_not_thinned_to_nothing(count):
    result = synthesize(design_of(count, model="ideal"))
    assert np.count_nonzero(result.array.weights) >= 3


@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_thinning_keeps_every_limit(method):
    short = {} if method == "auto" else {"generations": 10, "population": 20}
    found = search(31, theta=20, method=method, active=23, core=15, outer=12, keep_ends=True, **short)
    on = found.array.weights != 0
    assert on.sum() == 23
    assert on[8:23].all()
    assert on[[0, -1]].all()
    assert np.abs(found.array.weights[on]) == pytest.approx(1)
    beam = np.sin(np.radians(20))
    assert U[levels_db(found.array, beam=beam).argmax()] == pytest.approx(beam, abs=1e-3)


def test_thinning_places_a_null_over_a_scan_range():
    goal = {"scan_deg": [-2, 2], "nulls": [{"theta": 40, "depth_db": -30}]}
    found = search(40, goal)
    seen = np.sin(np.radians(40)) - np.sin(np.radians(np.linspace(-2, 2, 81)))
    assert found.met
    assert levels_db(found.array, seen).max() <= -30


def test_planar_thinning_lowers_every_visible_sidelobe():
    found = search([10, 10], {"region": "visible", "main_lobe_deg": 34}, symmetric=True, active=68)
    on = found.array.weights.real.reshape(10, 10)
    assert on.sum() == 68
    assert (on == on[::-1]).all()
    assert (on == on[:, ::-1]).all()
    u = np.linspace(-1, 1, 401)
    phasors, sine = np.exp(1j * np.pi * np.outer(u, np.arange(10))), np.hypot(u, u[:, None])
    field = np.abs(phasors @ on @ phasors.T)[(sine >= np.sin(np.radians(17))) & (sine <= 1)]
    assert 20 * np.log10(field.max() / 68) < -17


def test_separable_thinning_turns_off_rows_and_columns():
    on = search([10, 8], separable=True, active=56).array.weights.real.reshape(8, 10)
    assert on.sum() == 56
    assert np.linalg.matrix_rank(on) == 1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"active": 21}, "has 20 elements"),
        ({"active": 1}, "no array"),
        ({"active": 11, "symmetric": True}, "10 or 12"),
        ({"active": 6, "core": 8}, "nearest that can: 8"),
        ({"core": 20}, "no element free"),
        ({"generations": 5}, "synthesis.generations"),
    ],
)
def test_impossible_thinning_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        search(20, **keys)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(3, 7), st.integers(3, 7), st.booleans(), st.booleans(), st.integers(0, 1000))
def test_repair_keeps_any_count_that_a_layout_can_have(columns, rows, symmetric, separable, seed):
    positions, random = lay_out(design_of([columns, rows])).positions, np.random.default_rng(seed)
    wanted = Synthesis(vary="thinning", symmetric=symmetric, separable=separable, core=1)
    dead = np.zeros(len(positions), bool)
    free = Switches(positions, wanted, dead, 1)
    active = int(free.on(random.integers(0, 2, free.count)).sum())
    fixed = Switches(positions, wanted.model_copy(update={"active": active}), dead, 1)
    assert (fixed.on(fixed.repair(random.random((9, fixed.count)), random)).sum(axis=1) == active).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("vary", ["amplitude", "phase", "complex", "positions", "thinning"])
def test_each_optimizer_improves_on_the_uniform_array(vary, method):
    found = search(
        24, {"main_lobe_deg": 12}, vary=vary, method=method, symmetric=vary != "phase", generations=25
    )
    level = levels_db(found.array, U[np.abs(U) >= np.sin(np.radians(6))]).max()
    assert level < -13.3  # the uniform array has -13.2
    assert level == pytest.approx(found.history[-1, 1], abs=0.3)
    assert (np.diff(found.history, axis=0) * [1, -1] >= 0).all()


@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_a_seed_repeats(method):
    short = {} if method == "auto" else {"generations": 5, "population": 12}
    first, again = (search(50, method=method, seed=4, **short).array.weights for _ in range(2))
    assert (first == again).all()


def test_evolved_weights_keep_their_ranges_and_the_inner_elements():
    limits = {"amplitude_range": [0.4, 1], "phase_range_deg": [-20, 20], "outer": 2, "separable": True}
    weights = search([8, 8], vary="complex", method="ga", generations=15, **limits).array.weights
    assert weights.reshape(8, 8)[2:6, 2:6] == pytest.approx(1)
    assert 0.4 - 1e-9 <= np.abs(weights).min() < 0.9
    assert np.abs(np.angle(weights, deg=True)).max() <= 20 + 1e-9


def test_evolved_weights_lie_on_the_hardware_states():
    states = {"amplitude_bits": 3, "attenuator_step_db": 1.5, "phase_bits": 4}
    weights = search(20, theta=17, vary="complex", method="iw-pso", generations=15, **states).array.weights
    attenuation, turns = -20 * np.log10(np.abs(weights)) / 1.5, np.angle(weights, deg=True) / 22.5
    assert attenuation == pytest.approx(attenuation.round(), abs=1e-6)
    assert 0 < attenuation.round().max() <= 7
    assert turns == pytest.approx(turns.round(), abs=1e-6)


def test_evolved_positions_keep_their_gaps_and_ends():
    limits = {"min_spacing": f"{0.4 * WAVELENGTH} m", "keep_ends": True}
    x = search(16, vary="positions", method="iw-pso", generations=15, **limits).array.positions[:, 0]
    assert np.diff(x).min() >= (0.4 - 1e-6) * WAVELENGTH
    assert x[[0, -1]] / WAVELENGTH == pytest.approx([-3.75, 3.75])


def test_evolved_planar_positions_are_judged_on_a_plane():
    design = design_of([4, 4], vary="positions", method="ga", generations=2, population=6)
    result = synthesize(design)
    assert result.synthesized.history[-1, 1] == pytest.approx(
        result.array_factor.metrics.sidelobe_db, abs=0.3
    )


def test_the_outer_operators_leave_the_inner_half_alone():
    places, random = np.tile(np.linspace(0, 1, 20)[:, None], 2), np.random.default_rng(0)
    parents = np.broadcast_to(np.arange(3.0)[:, None, None], (3, 50, 20))
    children = OuterCrossover(3, places[:, 0])._do(None, parents, random_state=random)
    assert (children[..., :10] == parents[..., :10]).all()
    assert (np.diff(children[0]) >= 0).all()
    assert set(children[0].ravel()) == {0, 1, 2}
    space = GeneSpace(np.zeros(20), np.ones(20), np.round, np.ones((1, 20)), True, places)
    mutated = OuterMutation(0.025, space)._do(None, np.zeros((200, 20)), random_state=random)
    assert (mutated[:, :10].sum(), mutated.sum()) == (0, 5)


def test_nsga_ii_finds_a_known_front():
    """Schaffer's problem: the front of x^2 against (x - 2)^2 is 0 <= x <= 2."""
    space = GeneSpace(np.array([-10.0]), np.array([10.0]), lambda x: x, np.zeros((0, 1)))
    wanted = Synthesis(population=30, generations=30)
    x, _ = run_optimizer("nsga-ii", space, lambda x: np.hstack([x**2, (x - 2) ** 2]), wanted, Budget(None))
    assert (x.min(), x.max()) == pytest.approx((0, 2), abs=0.05)


def shared(**keys):
    designs = design_of(41, **keys), design_of(41, theta=10, frequency="2.6 GHz", **keys)
    arrays = tuple(map(lay_out, designs))
    models = tuple(ArrayFactor(arrays[0].positions, design.frequency) for design in designs)
    first = interleave(designs, arrays, models).array
    return first, Array(first.positions, arrays[1].weights * (first.weights == 0))


@pytest.mark.parametrize(
    ("keys", "count"),
    [({}, 21), ({"active": 18}, 18), ({"symmetric": True}, 21), ({"method": "ga", "generations": 30}, 21)],
)
def test_interleaving_leaves_neither_subarray_a_grating_lobe(keys, count):
    first, second = shared(**keys)
    assert np.count_nonzero(first.weights) == count
    assert sidelobe_db(first) < -7
    assert sidelobe_db(second, wavelength=WAVELENGTH * 2.4 / 2.6, beam=np.sin(np.radians(10))) < -7


@pytest.mark.parametrize("keys", [{"active": 40}, {"separable": True}, {"population": 20}])
def test_interleaving_refuses_what_it_cannot_honor(keys):
    with pytest.raises(InputError, match=f"synthesis.{next(iter(keys))}"):
        shared(**keys)


def test_a_time_limit_keeps_the_best_so_far_and_says_so():
    found = search(40, method="ga", generations=10_000, time_limit_s=0.05)
    assert "time limit of 0.05 s" in found.notes[-1]
    assert sidelobe_db(found.array) < -13


def test_complexity_and_dilution_are_those_of_the_thesis():
    """Its table 3.1 has 51 % for three rings of 20x20, and its equation 4.3 has 68 % for the small cross."""
    keys = {"vary": "amplitude", "method": "pso", "generations": 1, "population": 4}
    assert synthesize(design_of([20, 20], outer=3, **keys)).synthesis["complexity"] == 0.51
    design = design_of([9, 9], **keys)
    cross = design.model_copy(update={"layout": design.layout.model_copy(update={"kind": "cross"})})
    assert synthesize(cross).synthesis["dilution"] == 0.68
    thinned = synthesize(design_of(20, active=15, core=8)).synthesis
    assert (thinned["complexity"], thinned["dilution"]) == (0.6, 0.75)
