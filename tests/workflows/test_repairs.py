"""The user's own pattern, shaped beams, and moved or chosen elements, on real boards."""

import numpy as np
import pytest

import arrayproof
from arrayproof import Design

SIX = (np.arange(6) - 2.5) / 2
OWN = {
    "flat top": ([-0.17, 0.25, 1, 1, 0.25, -0.17], {"sidelobe_db": -15}),
    "difference": ([-0.6, -1, -0.5, 0.5, 1, 0.6], {"nulls": [{"theta": 0, "depth_db": -28}]}),
    "Chebyshev": ([0.39, 0.73, 1, 1, 0.73, 0.39], None),
}
DRAFT = {"quality": "draft"}


def six(weights=None, **tables):
    return Design.from_arrays(SIX, weights, "2.4 GHz", "lambda", simulation=DRAFT, **tables)


def fresh(folder, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("ARRAYPROOF_CACHE", str(folder.with_name("empty")))
        result = arrayproof.verify(
            arrayproof.load_design(folder).replace(simulation={"characterization": None})
        )
    assert result.solver_runs == 1
    return result


def difference_db(one, other):
    fields = [10 ** (each.gain_dbi(np.linspace(-75, 75, 601)) / 20) for each in (one, other)]
    return 20 * np.log10(np.abs(fields[0] / fields[0].max() - fields[1] / fields[1].max()).max())


@pytest.mark.solver
@pytest.mark.parametrize("kind", OWN)
def test_own_weights_get_their_own_pattern_back(kind):
    result = arrayproof.compensate(six(OWN[kind][0], goal=OWN[kind][1]))
    before = result.compensation.before
    old, new = (difference_db(each.full_wave, before.ideal) for each in (before, result))
    assert result.verdict == "pass" and new < old - 3
    assert result.compensation.difference_db == pytest.approx((old, new), abs=0.1)
    assert result.full_wave.realized_gain_dbi > before.full_wave.realized_gain_dbi - 0.5
    assert result.full_wave.metrics.sidelobe_db < before.ideal.metrics.sidelobe_db + 3
    assert not any("steer" in each for each in result.warnings)


@pytest.mark.solver
def test_driven_runs_give_it_back_too_and_the_folder_says_so(tmp_path, monkeypatch):
    monkeypatch.setenv("ARRAYPROOF_CACHE", str(tmp_path / "cache"))
    design = Design.from_arrays(
        [-0.6, -0.2, 0.2, 0.6], [-1, -0.6, 0.6, 1], "2.4 GHz", "lambda", simulation=DRAFT
    )
    result = arrayproof.compensate(design, tmp_path / "out", way="residual")
    old, new = result.compensation.difference_db
    assert new < old - 3 and result.solver_runs == 4
    assert arrayproof.load_result(tmp_path / "out").compensation.difference_db == pytest.approx(
        (old, new), abs=0.01
    )
    assert "Largest difference from the ideal" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@pytest.mark.solver
def test_a_repair_that_would_not_help_leaves_the_weights_and_says_so():
    first = arrayproof.compensate(Design.from_arrays([0], [0.7j], "2.4 GHz", simulation=DRAFT))
    assert first.array.weights.tolist() == [0.7j]
    assert any("would not help" in each for each in first.warnings)


@pytest.mark.solver
def test_a_flat_top_is_repaired_within_its_error_and_holds_in_a_fresh_run(tmp_path, monkeypatch):
    sides = [{"theta": each, "max_db": -17} for each in ([48, 90], [-90, -48])]
    goal = {
        "masks": [{"theta": [-20, 20], "min_db": -1.5}, *sides],
        "min_gain_dbi": 1,
        "min_front_to_back_db": 3,
    }
    result = arrayproof.compensate(six(goal=goal, synthesis={}), tmp_path / "out", way="embedded")
    again = fresh(tmp_path / "out", monkeypatch)
    assert again.verdict == "pass"
    for own, other in zip(result.requirements, again.requirements, strict=True):
        assert own.value_db == pytest.approx(other.value_db, abs=0.1)
    floor, *_, gain, front_to_back = again.requirements
    assert floor.limit_db < floor.low_db < floor.value_db < floor.high_db
    assert (gain.value_db, gain.unit) == (pytest.approx(again.full_wave.realized_gain_dbi), "dBi")
    assert front_to_back.low_db < again.full_wave.metrics.front_to_back_db < front_to_back.high_db

    exact = result.design.replace(synthesis=None, excitation={"weights": result.array.weights})
    perfect = dict.fromkeys(("phase_deg", "phase_bits", "attenuator_step_db", "failure_rate"), 0)
    exact = exact.replace(tolerance={"amplitude_db": 1e-4, "trials": 20, **perfect})
    trials = arrayproof.characterize(exact).full_wave.tolerance.by_cause["all"]
    assert trials.probability == 1
    assert trials.level_90_db == pytest.approx([each.value_db for each in result.requirements], abs=0.1)
    stored = arrayproof.load_result(tmp_path / "out")
    assert [(each.lower, each.verdict) for each in stored.requirements] == [
        (each.lower, "pass") for each in again.requirements
    ]
    tight = exact.replace(
        goal={"masks": [{"theta": [-20, 20], "min_db": floor.value_db - 0.01}], "min_gain_dbi": 9}
    )
    assert [each.verdict for each in arrayproof.verify(tight).requirements] == ["unresolved", "fail", "pass"]


@pytest.mark.solver
def test_the_highest_realized_gain_is_the_largest_singular_value():
    search = {"vary": "complex", "objective": "gain"}
    result = arrayproof.compensate(six(excitation={"steer": {"theta": 25}}, synthesis=search), way="embedded")
    bound = np.linalg.norm(result.characterized.response(np.radians(25), 0.0), 2)
    assert result.full_wave.gain_dbi(25) == pytest.approx(20 * np.log10(bound), abs=0.02)


@pytest.mark.solver
def test_moving_elements_wins_back_what_coupling_cost(tmp_path, monkeypatch):
    search = {"vary": "positions", "keep_ends": True, "symmetric": True, "min_spacing": "0.27 lambda"}
    layout = {"kind": "linear", "count": 10, "spacing": "0.42 lambda"}
    tables = {"layout": layout, "element": {"use": "thesis-patch"}, "goal": {"main_lobe_deg": 30}}
    design = Design.from_dict({"frequency": "2.4 GHz", **tables, "synthesis": search, "simulation": DRAFT})
    result = arrayproof.compensate(design, tmp_path / "out", vary="positions")
    before, again = result.compensation.before, fresh(tmp_path / "out", monkeypatch)
    ideal, old, new = (each.metrics.sidelobe_db for each in (before.ideal, before.full_wave, again.full_wave))
    assert old - ideal > 1 and new < (old + ideal) / 2 and result.solver_runs <= 5
    x = again.array.positions[:, 0] / (299_792_458 / 2.4e9)
    np.testing.assert_allclose(again.array.weights, 1)
    assert np.diff(x).min() > 0.27 - 1e-6 and x[[0, -1]] == pytest.approx([-1.89, 1.89])

    # With no run behind it, the network model foresees most of that cost.
    from arrayproof.workflows.steps.beam import Beam, coupled_model

    foreseen = Beam(before.design, before.array).evaluate(
        "coupled", coupled_model(before.design, before.array)
    )
    assert abs(foreseen.metrics.sidelobe_db - old) < (old - ideal) / 2


@pytest.mark.parametrize(
    ("vary", "unused", "scan"),
    [
        ("positions", "terminated", [-10, 10]),
        ("thinning", "removed", None),
        ("thinning", "terminated", [0, 10]),
    ],
)
def test_a_table_keeps_its_weights_outline_and_count(solver, vary, unused, scan):
    weights = np.array([1, 1, 0, 1, 0, 1, 1, 1, 1, 1] if vary == "thinning" else [0.8, 1, 1, 1, 1, 0.8])
    tables = {"layout": {"unused": unused}, "goal": {"scan_deg": scan}}
    design = Design.from_arrays(np.arange(len(weights)) / 2, weights, "2.4 GHz", "lambda", **tables)
    result = arrayproof.compensate(design, vary=vary)
    before = result.compensation.before
    assert result.full_wave.metrics.sidelobe_db < before.full_wave.metrics.sidelobe_db - 1
    assert sorted(np.abs(result.array.weights)) == pytest.approx(sorted(weights))
    np.testing.assert_allclose(result.board.outline, before.board.outline, atol=1e-9)
    assert any(board.same_as(result.board) for _, board in solver.runs)
