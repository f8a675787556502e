"""Repaired weights, held against a fresh driven run."""

import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import changed

pytestmark = pytest.mark.solver


def line(**changes):
    return changed(arrayproof.load_design("coupled-null"), simulation={"quality": "draft"}, **changes)


@pytest.mark.parametrize("way", ["embedded", "residual"])
def test_a_null_that_coupling_fills_comes_back_and_holds_in_a_fresh_run(monkeypatch, tmp_path, way):
    if way == "residual":
        monkeypatch.setenv("ARRAYPROOF_CACHE", str(tmp_path / "own"))
    result = arrayproof.compensate(line(), tmp_path / "out", way=way)
    assert result.compensation.before.requirements[1].value_db > -40
    assert all(requirement.passed for requirement in result.requirements)
    assert result.solver_runs <= 5

    monkeypatch.setenv("ARRAYPROOF_CACHE", str(tmp_path / "empty"))
    fresh = arrayproof.verify(tmp_path / "out")
    assert fresh.solver_runs == 1
    assert fresh.requirements[1].value_db < -44
    assert fresh.requirements[1].value_db == pytest.approx(result.requirements[1].value_db, abs=1)


def test_limits_on_what_may_vary_are_kept(tmp_path):
    result = arrayproof.compensate(line(synthesis={"vary": "phase", "outer": 3, "phase_bits": 6}), tmp_path)
    weights = result.array.weights
    np.testing.assert_allclose(np.abs(weights), 1, atol=1e-9)
    np.testing.assert_allclose(weights[3:7], result.compensation.before.array.weights[3:7], atol=1e-9)
    np.testing.assert_allclose(weights**64, 1, atol=1e-6)
    (table,) = arrayproof.export(tmp_path, tmp_path, "csv").files["csv"]
    codes = np.genfromtxt(table, delimiter=",", names=True)["phase_code"]
    np.testing.assert_allclose(np.exp(2j * np.pi * codes / 64), weights, atol=1e-6)


def test_a_beam_that_a_table_steers_is_not_moved_unsaid_and_the_advice_keeps_it(tmp_path):
    rows = [f"{62.5 * n},0,1,{-30 * n}" for n in range(4)]
    (tmp_path / "w.csv").write_text("\n".join(["x_mm,y_mm,amplitude,phase_deg", *rows]))
    design = arrayproof.load_design(tmp_path / "w.csv", frequency="2.4 GHz")
    design = changed(design, goal={"sidelobe_db": -15}, simulation={"quality": "draft"})
    aim = np.degrees(np.arcsin(30 / 360 * 299.792458 / 2.4 / 62.5))
    own = arrayproof.compensate(design)
    assert own.full_wave.metrics.peak.theta_deg == pytest.approx(aim, abs=1)
    design = changed(design, synthesis={"vary": "complex"})
    assert f"steer = {{ theta = {aim:.1f}, phi = 0 }}" in "".join(arrayproof.compensate(design).warnings)
    kept = arrayproof.compensate(changed(design, excitation={"steer": {"theta": round(aim, 1)}}))
    assert "moved" not in "".join(kept.warnings)
    assert kept.full_wave.metrics.peak.theta_deg == pytest.approx(aim, abs=1)


def test_a_limit_on_active_reflection_binds():
    free = arrayproof.compensate(line(goal={"sidelobe_db": -10, "nulls": []})).full_wave.reflection_db
    limit = {"max_reflection_db": free - 0.05}
    bound = arrayproof.compensate(line(goal={"sidelobe_db": -10, "nulls": []}, synthesis=limit))
    assert bound.full_wave.reflection_db <= limit["max_reflection_db"]
    beyond = arrayproof.compensate(line(synthesis={"max_reflection_db": -30}))
    assert any("reflection" in warning and "-30" in warning for warning in beyond.warnings)


def test_a_goal_out_of_reach_gives_the_best_weights_and_the_miss():
    result = arrayproof.compensate(line(goal={"sidelobe_db": -40, "main_lobe_deg": 34}))
    assert result.verdict == "fail"
    miss = result.requirements[0].value_db + 40
    assert any(f"miss it by {miss:.2f} dB" in warning for warning in result.warnings)
    assert result.requirements[1].passed


@pytest.mark.parametrize("way", ["embedded", "residual"])
def test_the_repair_aims_past_the_error_so_that_its_verdict_is_resolved(way):
    result = arrayproof.compensate(line(goal={"sidelobe_db": -26, "nulls": []}), way=way)
    assert result.verdict == "pass"
    assert result.requirements[0].value_db < -28.1  # the usual margin of 2 dB is within the error here
