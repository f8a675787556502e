"""Limits on time and memory. The clock is one that each look at it moves on, so no test is timed."""

import tracemalloc

import numpy as np
import pytest

from arrayproof import InputError, synthesize
from arrayproof.arrays.layouts import lay_out
from arrayproof.core import deadline, memory
from arrayproof.core.progress import SILENT
from arrayproof.design.spec import Design
from arrayproof.geometry.build import with_sizes
from arrayproof.patterns.models.ideal import ArrayFactor
from arrayproof.synthesis.choose import synthesize_array
from arrayproof.synthesis.cut_short import NOTHING_FOUND
from arrayproof.synthesis.weights import cone_solvers
from arrayproof.workflows.steps import ideal
from arrayproof.workflows.steps import plan as steps
from arrayproof.workflows.steps import subarrays as shared_aperture

WAVELENGTH = 299_792_458 / 2.4e9
GOAL = {"sidelobe_db": -35, "nulls": [{"theta": 50, "width": 4, "depth_db": -60}]}
POSITIONS = {"vary": "positions", "min_spacing": 0.55 * WAVELENGTH}
SEARCHES = {
    "convex": {"vary": "complex"},
    "gradient": {"vary": "phase", "phase_bits": 3},
    "positions": POSITIONS,
    "compact": POSITIONS | {"objective": "compact", "merge_within": 0.1 * WAVELENGTH},
    "thinning": {"vary": "thinning", "active": 16},
    "ga": {"method": "ga", "generations": 10_000, "amplitude_range": [0.2, 0.8]},
    "pso": {"vary": "thinning", "active": 16, "method": "pso", "generations": 10_000},
    "front of weights": {"objective": "pareto"},
    "front of positions": POSITIONS | {"objective": "pareto"},
    "nsga-ii": {"objective": "pareto", "method": "nsga-ii", "generations": 10_000},
}


class Clock:
    def __init__(self):
        self.now, self.tick = 0.0, 0.01

    def __call__(self):
        self.now += self.tick
        return self.now


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(deadline, "monotonic", clock := Clock())
    return clock


def design_of(count=(24, 1), goal=GOAL, layout=None, spacing=0.5, **tables):
    layout = {"kind": "grid", "count": count, "spacing": spacing * WAVELENGTH} | (layout or {})
    return with_sizes(
        Design.model_validate({"frequency": "2.4 GHz", "layout": layout, "goal": goal} | tables)
    )


def search(design):
    array = lay_out(design)
    return synthesize_array(design, array, ArrayFactor(array.positions, design.frequency))


@pytest.mark.parametrize("tick", [0.01, 0.3, 1.0])
@pytest.mark.parametrize("name", SEARCHES)
def test_every_method_ends_in_time_with_a_feasible_array(clock, name, tick):
    wanted, clock.tick = SEARCHES[name], tick
    found = search(design_of(synthesis=wanted | {"time_limit_s": 2}))
    assert 2 <= clock.now <= 2.7 + 12 * tick
    assert any("time limit of 2 s" in note for note in found.notes)
    weights, x = found.array.weights, found.array.positions[:, 0]
    assert np.isfinite(weights).all()
    assert np.count_nonzero(weights) == wanted.get("active", np.count_nonzero(weights)) > 0
    assert np.diff(np.sort(x)).min() >= wanted.get("min_spacing", 0) - 1e-9
    if "phase_bits" in wanted:
        np.testing.assert_allclose((weights / np.abs(weights)) ** 8, 1, atol=1e-9)
    if "amplitude_range" in wanted:
        assert 0.2 - 1e-9 <= np.abs(weights).min() <= np.abs(weights).max() <= 0.8 + 1e-9


def test_a_large_cone_program_is_ended_at_the_limit(clock, monkeypatch):
    monkeypatch.setattr(cone_solvers, "OWN_PROCESS_FROM", 0)
    monkeypatch.setattr(cone_solvers, "seconds_to_stop", lambda: 1e-3)
    result = search(design_of(synthesis={"time_limit_s": 500}))
    assert "time limit of 500 s" in result.notes[0]
    assert clock.now < 100


def test_more_time_gives_no_worse_weights(clock):
    def sidelobe_db(limit_s):
        goal = {"sidelobe_db": -35, "main_lobe_deg": 16}
        array = search(design_of(goal=goal, synthesis={"time_limit_s": limit_s})).array
        u = np.linspace(np.sin(np.radians(8)), 1, 2000)
        field = np.exp(2j * np.pi / WAVELENGTH * np.outer(u, array.positions[:, 0])) @ array.weights
        return 20 * np.log10(np.abs(field).max() / abs(array.weights.sum()))

    levels = [sidelobe_db(limit_s) for limit_s in (0.01, 1, 2, 3, 100)]
    assert levels[0] > -16  # equal amplitudes
    assert levels[-1] < -35
    assert (np.diff(np.maximum(levels, -35)) < 1e-6).all()


@pytest.mark.parametrize(
    "tables",
    [
        {
            "count": (21, 21),
            "layout": {"kind": "cross", "arms": "multiplied"},
            "synthesis": {"vary": "phase"},
        },
        {"shared": {"goal": GOAL}, "synthesis": {"vary": "phase"}},
        {"shared": {"goal": GOAL}, "synthesis": {"vary": "thinning"}},
    ],
    ids=["mills", "subarrays", "interleaved"],
)
def test_two_searches_share_one_limit(clock, monkeypatch, tables):
    design = design_of(**tables | {"synthesis": tables["synthesis"] | {"time_limit_s": 5}})
    sites = lay_out(design)
    monkeypatch.setattr(shared_aperture, "ideal_result", lambda design, array, board, found: found)
    if design.shared:
        found, _ = shared_aperture.subarrays(design, sites, SILENT)
    else:
        found = ideal.synthesized(design, sites, SILENT)
    assert 5 <= clock.now <= 6
    assert any("time limit of 5 s" in note for note in found.notes)


def test_the_time_between_shared_searches_does_not_count(clock):
    design = design_of(synthesis={"vary": "phase"})
    with deadline.shared_time(8) as shared:
        for _ in range(6):
            search(design)
            clock.now += 1000
    assert shared.reached
    assert 7 <= clock.now - 6000 <= 9.6


@pytest.mark.parametrize(
    ("design", "place"),
    [
        (design_of((40, 40), None, spacing=50), "layout: .* square wavelengths"),
        (design_of(goal={"cuts": np.linspace(0, 179, 17_901).tolist()}), "goal.cuts: 17,901"),
        (design_of((4000, 1), {"cuts": list(range(30))}), "goal.cuts: 30 .* limit of 25"),
        (design_of(goal={"cuts": list(range(100)), "nulls": GOAL["nulls"] * 201}), "goal.nulls: .* 20,100"),
        *(
            (design_of((200, 200), {"region": "visible"}, synthesis=wanted), "synthesis: .* limit of 2 GB")
            for wanted in ({"vary": "complex"}, {"vary": "phase"}, {"vary": "thinning"}, {"method": "ga"})
        ),
        (design_of((50, 50), {}, synthesis={"method": "ga", "population": 10_000}), "synthesis.population"),
    ],
)
def test_what_is_too_large_is_refused_before_it_is_allocated(design, place, monkeypatch):
    import arrayproof.synthesis.population.evolution  # noqa: F401  (tracing an import is slow)

    monkeypatch.setattr(steps, "ideal_result", lambda *_: pytest.fail("It was accepted."))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=place):
            synthesize(design)
        assert tracemalloc.get_traced_memory()[1] < 200e6
    finally:
        tracemalloc.stop()


def test_with_a_time_limit_a_search_too_large_returns_its_start_and_says_why(monkeypatch):
    monkeypatch.setattr(memory, "MAX_SEARCH_BYTES", 1000)
    design = design_of(synthesis={"time_limit_s": 500}, excitation={"taper": "hamming"})
    found = search(design)
    assert "too many for a search" in found.notes[0]
    assert NOTHING_FOUND in found.notes
    assert not found.met
    given = lay_out(design).weights
    np.testing.assert_allclose(found.array.weights, given / np.abs(given).max())
