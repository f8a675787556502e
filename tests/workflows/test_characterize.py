"""Coupling on real openEMS, against an FEM solver, conservation laws and separate driven runs."""

import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import changed, design_from_dict
from arrayproof.openems.simulate import DrivenRun

pytestmark = pytest.mark.solver

THETA, PHI = np.radians(np.arange(0, 181, 3))[:, None], np.radians(np.arange(0, 360, 6))


def grid(count, quality, **sections):
    layout = {"kind": "grid", "count": count, "spacing": "62.5 mm"}
    return design_from_dict(
        {"frequency": "2.4 GHz", "layout": layout, "element": {"use": "thesis-patch"}}
        | {"simulation": {"quality": quality}, **sections}
    )


def test_coupling_of_a_2x2_matches_fem_and_is_reciprocal_and_passive():
    result = arrayproof.characterize(grid([2, 2], "standard"))
    assert result.solver_runs == 2
    # EMerge 2.8.9, finite elements: H plane, E plane, diagonal.
    coupling = 20 * np.log10(np.abs(result.characterized.design_scattering[1:, 0]))
    assert np.all(np.abs(coupling - [-24.74, -19.87, -32.42]) < [0.7, 0.7, 2])
    assert result.network.is_reciprocal(tol=1e-3)
    assert np.linalg.norm(result.network.s, 2, axis=(1, 2)).max() < 1


def test_a_lossless_board_radiates_what_its_s_matrix_does_not_return():
    array = arrayproof.characterize(grid([2, 2], "standard", board={"loss_tangent": 0})).characterized
    for weights in np.random.default_rng(1).normal(size=(5, 4, 2)) @ [1, 1j]:
        assert array.drive(weights).radiation_efficiency == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(("symmetry", "runs"), [(True, 4), (False, 6)])
def test_superposed_embedded_patterns_equal_a_driven_run(monkeypatch, tmp_path, symmetry, runs):
    monkeypatch.setenv("ARRAYPROOF_CACHE", str(tmp_path))
    design = grid([3, 2], "draft")
    result = arrayproof.characterize(design, symmetry=symmetry)
    assert result.solver_runs == runs
    weights = np.random.default_rng(2).normal(size=(6, 2)) @ [1, 1j]
    driven = DrivenRun(result.board, weights, design.frequency, design.simulation).complete().array
    incident, reflected = driven.incident[driven.design_index], driven.reflected[driven.design_index]
    field = driven.pattern.field(THETA, PHI)
    error = result.characterized.response(THETA, PHI) @ incident - field
    assert np.linalg.norm(error, axis=-1).max() < 10 ** (-50 / 20) * np.linalg.norm(field, axis=-1).max()
    np.testing.assert_allclose(result.characterized.design_scattering @ incident, reflected, atol=3e-3)

    steered = arrayproof.verify(changed(design, excitation={"steer": {"theta": 25}}))
    assert (steered.solver_runs, steered.characterized is not None) == (0, True)


def test_a_layout_with_no_mirror_image_runs_every_port(tmp_path):
    (tmp_path / "a.csv").write_text("x_mm,y_mm\n0,0\n60,0\n125,0\n")
    assert arrayproof.characterize(tmp_path / "a.csv", frequency=2.4e9, quality="draft").solver_runs == 3


def test_a_scan_range_is_judged_at_its_worst_angle():
    goal = {"sidelobe_db": -11, "main_lobe_deg": 60}
    design = grid([4, 1], "draft", goal=goal | {"scan_deg": [-40, 40]})
    scanned, broadside = (
        arrayproof.verify(design),
        arrayproof.verify(changed(design, goal={"scan_deg": None})),
    )
    assert scanned.requirements[0].value_db > broadside.requirements[0].value_db + 2
    assert (scanned.verdict, broadside.verdict) == ("fail", "pass")


def test_a_steered_array_on_foam_gets_its_weights_though_its_sources_are_mismatched():
    design = design_from_dict(
        {
            "frequency": "2.4 GHz",
            "layout": {"kind": "grid", "count": [1, 2], "spacing": "0.65 lambda"},
            "board": {"permittivity": 1.05, "thickness": "10 mm", "margin": "0.1 lambda"},
            "excitation": {"steer": {"theta": 20, "phi": 90}},
            "simulation": {"quality": "draft"},
        }
    )
    result = arrayproof.verify(design)
    driven, weights = result.full_wave.driven, result.array.weights
    assert result.solver_runs == 2
    np.testing.assert_allclose(driven.incident[driven.design_index], weights, atol=10 ** (-50 / 20))
    field = driven.pattern.field(THETA, PHI)
    error = arrayproof.characterize(design).characterized.response(THETA, PHI) @ weights - field
    assert np.linalg.norm(error, axis=-1).max() < 10 ** (-45 / 20) * np.linalg.norm(field, axis=-1).max()
