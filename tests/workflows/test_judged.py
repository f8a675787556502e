"""What is judged is what was asked, and what is exported is what was simulated."""

import json
import re

import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import changed, design_from_dict
from arrayproof.report.tables import requirements_table

REMOVED = {"kind": "linear", "count": 6, "spacing": "0.5 lambda", "unused": "removed"}
THINNED = {"model": "embedded", "vary": "thinning", "active": 4}


def line(count=4, **sections):
    layout = {"kind": "linear", "count": count, "spacing": "0.5 lambda"}
    usual = {"frequency": "2.4 GHz", "layout": layout, "simulation": {"quality": "fine"}}
    return changed(design_from_dict(usual | {"tolerance": {"trials": 10}}), **sections)


def reflection_db(solver, result, weights=None):
    weights = result.array.weights if weights is None else weights
    reflected = solver.array_of(result.board, 2.4e9).design_scattering @ weights
    return 20 * np.log10(np.linalg.norm(reflected) / np.linalg.norm(weights))


def test_a_missed_reflection_limit_fails_a_repair_and_a_fresh_run_of_its_folder(solver, tmp_path):
    design = line(goal={"sidelobe_db": -15}, synthesis={"max_reflection_db": -20})
    result = arrayproof.compensate(design, tmp_path)
    written = json.loads((tmp_path / "result.json").read_text())
    sidelobes, reflection = written["requirements"]
    assert (written["verdict"], sidelobes["verdict"], reflection["verdict"]) == ("fail", "pass", "fail")
    assert (reflection["limit_db"], reflection["ideal_db"]) == (-20, None)
    assert reflection["full_wave_db"] == pytest.approx(reflection_db(solver, result))
    assert written["tolerance"]["all"]["probability"] == 0
    assert "Total active reflection" in written["reason"]
    assert requirements_table(result).rows[-1][-1] == "fail"

    solver.cache.clear()
    fresh = arrayproof.verify(tmp_path)
    assert (fresh.design.synthesis, fresh.verdict, fresh.requirements[-1].limit_db) == (None, "fail", -20)


@pytest.mark.parametrize("workflow", [arrayproof.verify, arrayproof.characterize])
@pytest.mark.parametrize("table", ["goal", "synthesis"])
@pytest.mark.parametrize(("limit", "verdict"), [(-6, "pass"), (-20, "fail")])
def test_a_reflection_limit_counts_in_either_table(solver, workflow, table, limit, verdict):
    result = workflow(line(2, **{table: {"max_reflection_db": limit}}))
    assert result.verdict == result.to_dict()["requirements"][0]["verdict"] == verdict


def test_the_lower_of_two_reflection_limits_holds_and_at_every_named_frequency(solver):
    design = line(2, goal={"max_reflection_db": -6}, synthesis={"max_reflection_db": -20})
    result = arrayproof.verify(design, frequencies=["2.45 GHz"])
    assert [(each.limit_db, each.verdict) for each in result.all_requirements] == [(-20, "fail")] * 2


def test_reflection_is_judged_at_the_worst_angle_of_a_scan_range(solver):
    result = arrayproof.verify(line(goal={"max_reflection_db": -6, "scan_deg": [-50, 50]}))
    ramps = np.exp(-1j * np.pi * np.outer(np.sin(np.radians(np.linspace(-50, 50, 41))), np.arange(4)))
    worst = max(reflection_db(solver, result, ramp) for ramp in ramps)
    assert result.requirements[0].value_db == pytest.approx(worst, abs=0.02)
    assert worst > result.full_wave.reflection_db + 0.5


def test_synthesize_says_which_limits_it_cannot_judge():
    design = line(goal={"max_reflection_db": -20}, simulation={"frequencies": ["2.45 GHz"]})
    said = " ".join(arrayproof.synthesize(design).warnings)
    assert "max_reflection_db takes a run" in said and "simulation.frequencies takes a run" in said


def test_the_second_subarray_has_its_own_reflection_limit_and_its_own_run(solver):
    result = arrayproof.verify(line(shared={"goal": {"max_reflection_db": -20}}))
    assert (result.verdict, result.requirements) == ("fail", ())
    assert (result.solver_runs, result.second.solver_runs, len(solver.runs)) == (2, 1, 2)


@pytest.mark.parametrize("workflow", [arrayproof.verify, arrayproof.characterize])
def test_a_thinned_board_is_simulated_without_the_patches_that_it_loses(solver, tmp_path, workflow):
    result = workflow(line(layout=REMOVED, synthesis=THINNED), tmp_path)
    kept = np.flatnonzero(result.array.weights)
    assert len(kept) == 4
    assert result.board == result.full_wave.board == solver.runs[-1][1]
    np.testing.assert_array_equal(result.board.elements, kept)
    assert result.solver_runs == len(solver.runs)
    again = arrayproof.verify(tmp_path)
    np.testing.assert_allclose(again.board.centers, result.board.centers, atol=1e-9)


def test_a_repair_that_turns_elements_off_is_judged_without_their_patches(solver):
    off = {"vary": "amplitude", "outer": 1, "amplitude_range": [0, 0]}
    table = line(layout=REMOVED, goal={"sidelobe_db": -8}, synthesis=off)
    result = arrayproof.compensate(table)
    assert result.full_wave.board.elements.tolist() == np.flatnonzero(result.array.weights).tolist()
    assert len(result.board.placements) == 4


@pytest.mark.parametrize(
    "more",
    [
        {"simulation": {"converge": True}},
        {"simulation": {"frequencies": ["2.45 GHz"]}},
        {"layout": REMOVED, "synthesis": THINNED},
    ],
)
def test_synthesize_starts_no_solver(solver, more):
    arrayproof.characterize(line(6))
    solver.runs.clear()
    design = changed(line(6, goal={"sidelobe_db": -15}, synthesis={"model": "embedded"}), **more)
    result = arrayproof.synthesize(design)
    assert not solver.runs
    assert result.design.simulation == design.simulation
    assert any("verify" in warning for warning in result.warnings)


def test_imported_patterns_cannot_be_tuned(tmp_path):
    with pytest.raises(arrayproof.InputError, match=r"simulation\.characterization: .* cannot be resized"):
        arrayproof.tune(line(simulation={"characterization": tmp_path}))


@pytest.mark.parametrize("way", ["embedded", "residual"])
def test_a_repair_holds_at_the_frequencies_that_the_verdict_counts(solver, way):
    goal, band = {"sidelobe_db": -12, "nulls": [{"theta": 40, "depth_db": -42}]}, (2.3e9, 2.5e9)

    def worst_null_db(result):
        patterns = [solver.array_of(result.board, each).pattern(result.array.weights) for each in band]
        null, peak = np.linalg.norm([each.field(np.radians([40, 0]), 0) for each in patterns], axis=-1).T
        return 20 * np.log10(max(null / peak))

    result = arrayproof.compensate(
        line(6, goal=goal, simulation={"frequencies": band, "quality": "fine"}), way=way
    )
    assert result.verdict == "pass", result.reason
    assert worst_null_db(result) < -42 < worst_null_db(arrayproof.compensate(line(6, goal=goal)))


def test_a_repair_goes_on_while_a_null_improves_though_the_sidelobes_have_settled(solver):
    goal = {"sidelobe_db": -12, "nulls": [{"theta": -50, "depth_db": -42}]}
    design = line(8, goal=goal, simulation={"frequencies": (2.3e9, 2.5e9), "quality": "fine"})
    result = arrayproof.compensate(design, way="embedded")
    assert result.verdict == "pass", result.reason


def test_the_report_has_the_same_parts_whatever_the_cache_holds(solver, tmp_path):
    def parts(name):
        runs = arrayproof.verify(line(2, goal={"sidelobe_db": -5}), tmp_path / name).solver_runs
        written = json.loads((tmp_path / name / "result.json").read_text())
        return runs, (
            re.findall(r"<h2.*?</h2>", (tmp_path / name / "report.html").read_text(encoding="utf-8")),
            {key: value is None for key, value in written.items()},
            [(each["frequency_hz"], list(each)) for each in written["other_frequencies"]],
        )

    runs, driven = parts("driven")
    solver.cache.clear()
    assert arrayproof.characterize(line(2)).to_dict()["coupling"] is not None
    assert (runs, *parts("superposed")) == (1, 0, driven)
    assert len(driven[0]) > 5


def test_the_error_floor_is_of_the_real_peak(solver, tmp_path):
    def floor(phases_deg):
        rows = "".join(f"{62.5 * index},0,1,{phase}\n" for index, phase in enumerate(phases_deg))
        (tmp_path / "w.csv").write_text("x_mm,y_mm,amplitude,phase_deg\n" + rows)
        error = arrayproof.verify(tmp_path / "w.csv", frequency="2.4 GHz").full_wave.error
        return error.estimate(0, 0, 0) / error.law.scattered

    broadened = 8 * (np.arange(8) - 3.5) ** 2
    in_phase = abs(np.exp(1j * np.radians(broadened)).sum()) / 8
    assert floor(broadened) / floor(np.zeros(8)) == pytest.approx(1 / in_phase, rel=1e-3)
