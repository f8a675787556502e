"""What the folder of a characterized board holds, and what can be done with it afterwards."""

import shutil

import numpy as np
import pytest
import skrf

import arrayproof

pytestmark = pytest.mark.solver

DESIGN = """frequency = "2.4 GHz"
element = {{ use = "thesis-patch" }}
layout = {{ {layout} }}
simulation = {{ quality = "draft"{simulation} }}
"""
LINE = 'kind = "linear", count = 3, spacing = "50 mm"'
GOAL = "goal = { cuts = [0], nulls = [{ theta = 40, width = 1, depth_db = -30 }] }\n"
COSTLY = {"array.s3p", "characterization.h5"}


def design(folder, layout=LINE, more="", stored=None):
    simulation = f', characterization = "{stored}"' if stored else ""
    (folder / "a.toml").write_text(DESIGN.format(layout=layout, simulation=simulation) + more)
    return folder / "a.toml"


def table(folder, rows="-50,0,0.5,10\n0,0,1,0\n50,0,0.7,-40\n"):
    (folder / "a.csv").write_text("x_mm,y_mm,amplitude,phase_deg\n" + rows)
    return 'kind = "table", file = "a.csv", unused = "removed"'


def costly(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.suffix in (".h5", ".s3p")}


@pytest.fixture(scope="module")
def characterized(tmp_path_factory):
    folder = tmp_path_factory.mktemp("characterized")
    return folder / "out", arrayproof.characterize(design(folder), folder / "out")


@pytest.fixture
def out(characterized, tmp_path, monkeypatch):
    """A copy of the folder, and no solver from here on."""
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("ARRAYPROOF_OPENEMS", raising=False)
    return shutil.copytree(characterized[0], tmp_path / "out")


def forget(monkeypatch, tmp_path):
    monkeypatch.setenv("ARRAYPROOF_CACHE", str(tmp_path / "empty"))


def test_the_touchstone_file_covers_the_band(characterized):
    folder, result = characterized
    network = skrf.Network(str(folder / "array.s3p"))
    assert network.f[0] <= 0.9 * 2.4e9 and network.f[-1] >= 1.1 * 2.4e9
    assert np.diff(network.f).max() <= 0.0025 * 2.4e9
    np.testing.assert_allclose(network.s, result.network.s, atol=1e-6)


def test_the_folder_reruns_with_no_cache_and_no_solver(characterized, out, tmp_path, monkeypatch):
    forget(monkeypatch, tmp_path)
    before, gain = costly(out), characterized[1].full_wave.realized_gain_dbi
    for source, target in ((out, out), (out, tmp_path / "other"), (tmp_path / "other", None)):
        result = arrayproof.verify(source, target)
        assert result.solver_runs == 0
        assert result.full_wave.realized_gain_dbi == pytest.approx(gain, abs=1e-4)
    assert costly(out) == before and set(before) == COSTLY


def test_other_weights_need_no_solver_and_keep_the_characterization(out, tmp_path, monkeypatch):
    before, layout = costly(out), table(tmp_path)
    first = arrayproof.verify(design(tmp_path, layout), out)
    embedded = GOAL.replace("40", "60") + 'synthesis = { vary = "complex", model = "embedded" }'
    assert arrayproof.synthesize(design(tmp_path, layout, embedded)).synthesized.met
    assert costly(out) == before

    forget(monkeypatch, tmp_path)
    gain = first.full_wave.realized_gain_dbi
    assert arrayproof.verify(out).full_wave.realized_gain_dbi == pytest.approx(gain, abs=1e-4)
    named = design(tmp_path, layout, embedded, stored="out/characterization.h5")
    assert arrayproof.synthesize(named).synthesized.met


def test_another_characterized_board_of_as_many_ports_clears_the_folder(characterized, tmp_path):
    out = shutil.copytree(characterized[0], tmp_path / "out")
    other = design(tmp_path, LINE.replace("50", "40"))
    arrayproof.characterize(other)
    assert arrayproof.verify(other, out).characterized is not None
    assert not costly(out)


def test_a_named_characterization_of_another_board_is_neither_copied_nor_deleted(out, tmp_path):
    other = design(tmp_path, LINE.replace("50", "40"), stored="out/characterization.h5")
    for target, left in ((tmp_path / "other", set()), (out, {"characterization.h5"})):
        arrayproof.synthesize(other, target)
        assert set(costly(target)) == left
        assert "characterization" not in (target / "design.toml").read_text()


def test_the_touchstone_file_goes_when_its_ports_have_other_elements(out, tmp_path):
    arrayproof.verify(design(tmp_path, table(tmp_path, "-50,0,1,0\n0,70,0,0\n0,0,1,0\n50,0,1,0\n")), out)
    assert set(costly(out)) == {"characterization.h5"}


def test_a_compensated_folder_reruns_with_the_corrected_weights(out, tmp_path):
    steered = GOAL + "excitation = { steer = { theta = -5, phi = 0 } }"
    repaired = arrayproof.compensate(design(tmp_path, more=steered), out)
    assert (repaired.compensation.before.verdict, repaired.synthesized.met) == ("fail", True)
    for target in (tmp_path / "other", out, out):
        again = arrayproof.verify(out, target)
        assert (again.verdict, again.solver_runs) == (repaired.verdict, 0)
        np.testing.assert_allclose(again.array.weights, repaired.array.weights, atol=1e-6)
    assert set(costly(out)) == COSTLY
