"""Driven runs on real openEMS, against reference values and conservation of power."""

from dataclasses import replace

import numpy as np
import pytest

import arrayproof
from arrayproof.design.load import design_from_dict
from arrayproof.design.spec import Simulation
from arrayproof.geometry.board import Placement, Substrate
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.feeds.probes import probe_fed_board
from arrayproof.openems.launch import solve as run_module
from arrayproof.openems.launch.install import find_solver
from arrayproof.openems.launch.run import run_model
from arrayproof.openems.mesh.quality import RESOLUTIONS, TOLERANCES
from arrayproof.openems.model.build import build_model
from arrayproof.openems.simulate import DrivenRun

pytestmark = pytest.mark.solver

PATCH = Patch(28.7e-3, 28.7e-3, -6.175e-3, 0.5e-3)
FR4 = Substrate(4.3, 0.025, 1.6e-3)
PAIR = probe_fed_board(FR4, (Placement(0, 0, 0, PATCH), Placement(1, 0.0571, 0.0043, PATCH)), 4.8e-3)
WEIGHTS = np.array([1, 0.6 * np.exp(2.1j)])
DRAFT = Simulation(quality="draft")
THETA, PHI = np.radians(np.arange(0, 181, 5))[:, None], np.radians(np.arange(0, 360, 15))


def run_pair():
    model = build_model(PAIR, WEIGHTS, 2.4e9, RESOLUTIONS["draft"])
    return run_model(model, "draft", find_solver("auto"), lambda _: None)


def test_the_thesis_patch_matches_its_converged_values():
    result = arrayproof.verify("thesis-single", quality="standard")
    wave, near_resonance = result.full_wave, result.other_frequencies[-1]
    assert 2.42e9 <= wave.resonance_hz <= 2.44e9
    assert wave.metrics.directivity_dbi == pytest.approx(5.35, abs=0.2)
    assert 0.38 <= near_resonance.radiation_efficiency <= 0.43


@pytest.mark.parametrize(("frequency", "laminate"), [(2.4e9, "rt-duroid-5880"), (5.8e9, "ro4003c")])
def test_a_low_loss_patch_resonates_where_its_closed_form_sizing_says(frequency, laminate):
    design = {"frequency": frequency, "layout": {"kind": "linear", "count": 1}, "element": {"use": laminate}}
    wave = arrayproof.verify(design_from_dict(design)).full_wave
    assert wave.resonance_hz == pytest.approx(frequency, rel=0.01)
    assert wave.driven.total_reflection.min() < 0.2
    assert 0.9 < wave.radiation_efficiency < 1


def test_a_lossless_board_radiates_all_that_it_accepts():
    board = replace(PAIR, substrate=replace(FR4, loss_tangent=0))
    assert DrivenRun(board, WEIGHTS, 2.4e9, DRAFT).complete().array.radiation_efficiency == pytest.approx(
        1, abs=0.02
    )


def test_the_executable_and_the_bindings_agree(bindings_python):
    one, other = (
        DrivenRun(PAIR, WEIGHTS, 2.4e9, Simulation(quality="draft", launcher=launcher)).complete()
        for launcher in ("executable", "bindings")
    )
    assert (one.record.launcher, other.record.launcher) == ("executable", "bindings")
    field = one.array.pattern.field(THETA, PHI)
    np.testing.assert_allclose(other.array.pattern.field(THETA, PHI), field, atol=1e-4 * np.abs(field).max())
    np.testing.assert_allclose(other.array.reflected, one.array.reflected, atol=1e-4)


def test_the_bindings_stand_in_for_a_missing_executable(monkeypatch, tmp_path, bindings_python):
    (tmp_path / "python3").symlink_to(bindings_python)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("ARRAYPROOF_OPENEMS", raising=False)
    assert find_solver("auto").launcher == "bindings"


def test_the_incident_waves_are_the_weights():
    array = DrivenRun(PAIR, WEIGHTS, 2.4e9, DRAFT).complete().array
    np.testing.assert_allclose(array.incident[array.design_index], WEIGHTS, atol=1e-3)


def test_a_repeat_needs_no_solver_and_a_damaged_entry_is_run_again(monkeypatch, tmp_path):
    monkeypatch.setenv("ARRAYPROOF_CACHE", str(tmp_path))
    first = DrivenRun(PAIR, WEIGHTS, 2.4e9, DRAFT).complete()
    with monkeypatch.context() as patch:
        patch.setenv("PATH", "")
        again = DrivenRun(PAIR, WEIGHTS, 2.4e9, DRAFT).complete()
    assert (first.solver_runs, again.solver_runs) == (1, 0)
    np.testing.assert_array_equal(
        again.array.pattern.field(THETA, PHI), first.array.pattern.field(THETA, PHI)
    )

    (entry,) = tmp_path.glob("*.npz")
    content = bytearray(entry.read_bytes())
    content[len(content) // 2] ^= 1
    entry.write_bytes(content)
    assert DrivenRun(PAIR, WEIGHTS, 2.4e9, DRAFT).complete().solver_runs == 1


def test_a_run_that_has_not_decayed_enough_is_extended(monkeypatch):
    first = run_pair()
    demanded = first.record.checks[0].value - 6
    monkeypatch.setitem(TOLERANCES, "draft", replace(TOLERANCES["draft"], decay_db=demanded))
    longer = run_pair()
    assert longer.started > first.started
    assert longer.record.checks[0].value <= demanded
    np.testing.assert_allclose(longer.array.reflected, first.array.reflected, atol=0.005)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('Z="(abs', 'Z="(1+0.1*(x&gt;10))*(abs', "Incident waves"),
        ('Kappa="0.0', 'Kappa="0.00', "Power balance"),
        ('Name="patches">\n        <Primitives>', 'Name="patches"><Primitives>{stray}', "Unused primitive"),
    ],
)
def test_a_model_that_the_solver_misreads_fails_a_check(monkeypatch, tmp_path, old, new, message):
    stray = '<Box Priority="10"><P1 X="0" Y="0" Z="0.123"/><P2 X="9" Y="9" Z="0.123"/></Box>'
    write = run_module.model_xml
    monkeypatch.setattr(
        run_module, "model_xml", lambda model: write(model).replace(old, new.format(stray=stray))
    )
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with pytest.raises(arrayproof.SolverError, match=message):
        run_pair()
