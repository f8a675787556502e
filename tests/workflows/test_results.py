"""What can be done with a result: gains, other weights, saving and loading, exports and views."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import arrayproof
from arrayproof import Design, InputError

STORED = Path(__file__).parents[1] / "release" / "stored"
WEIGHTS = np.array([1, 0.6 * np.exp(-0.9j)])


@pytest.fixture(scope="module")
def board():
    return arrayproof.verify(STORED / "characterize")


@pytest.fixture
def another_machine(tmp_path, monkeypatch):
    """Call it to lose the solver and the cache."""

    def move():
        for name in ("ARRAYPROOF_OPENEMS", "ARRAYPROOF_OPENEMS_PYTHON", "ARRAYPROOF_CACHE"):
            monkeypatch.setenv(name, str(tmp_path / "absent"))

    return move


def mean_over_the_sphere(gain_dbi):
    cosines, weights = np.polynomial.legendre.leggauss(60)
    gains = 10 ** (gain_dbi(np.degrees(np.arccos(cosines))[:, None], np.arange(0, 360, 3)) / 10)
    return weights @ gains.mean(axis=1) / 2


def test_the_gain_averages_to_the_share_of_the_power_that_is_radiated(board):
    wave = arrayproof.reweight(board, 7 * WEIGHTS).full_wave
    accepted = 1 - 10 ** (wave.reflection_db / 10)
    assert mean_over_the_sphere(wave.gain_dbi) == pytest.approx(
        accepted * wave.radiation_efficiency, rel=1e-4
    )
    assert mean_over_the_sphere(board.array_factor.gain_dbi) == pytest.approx(1, rel=1e-4)
    peak = wave.metrics.peak
    assert wave.gain_dbi(peak.theta_deg, peak.phi_deg) == pytest.approx(wave.realized_gain_dbi, abs=1e-6)
    assert wave.gain_dbi(-30, 20) == pytest.approx(wave.gain_dbi(30, 200))
    assert (np.shape(wave.gain_dbi(0, 0)), wave.gain_dbi([0, 10, 20], [[0], [90]]).shape) == ((), (2, 3))
    with pytest.raises(InputError, match="degrees"):
        wave.gain_dbi("ten", 0)


@pytest.mark.solver
def test_reweighting_agrees_with_a_driven_run_of_its_design(board):
    board = arrayproof.characterize(board.design.replace(simulation={"characterization": None}))
    result = arrayproof.reweight(board, WEIGHTS, steer={"theta": 15}, goal={"max_reflection_db": -40})
    assert (result.solver_runs, result.verdict, result.design.excitation.steer.theta) == (0, "fail", 15)
    driven = arrayproof.verify(
        result.design.replace(simulation={"characterization": None, "frequencies": ["2.41 GHz"]})
    )
    assert driven.array.weights == pytest.approx(WEIGHTS)
    theta = np.arange(-80, 81, 10)
    assert result.full_wave.gain_dbi(theta) == pytest.approx(driven.full_wave.gain_dbi(theta), abs=0.1)
    assert result.full_wave.reflection_db == pytest.approx(driven.full_wave.reflection_db, abs=0.3)


def test_reweighting_names_what_it_lacks(board):
    with pytest.raises(InputError, match=r"not characterized.*characterize"):
        arrayproof.reweight(arrayproof.synthesize(board.design), WEIGHTS)
    with pytest.raises(InputError, match="2 in all"):
        arrayproof.reweight(board, [1, 2, 3])
    with pytest.raises(InputError, match="expected a Result"):
        arrayproof.reweight(board.design, WEIGHTS)


def test_a_port_without_a_weight_stays_on_the_board(board):
    removing = arrayproof.verify(board.design.replace(layout={"unused": "removed"}))
    result = arrayproof.reweight(removing, [1, 0])
    assert len(arrayproof.synthesize(result.design).board.ports) == 2
    assert result.full_wave.reflection_db == pytest.approx(
        10 * np.log10(np.sum(np.abs(board.characterized.design_scattering[:, 0]) ** 2))
    )


@pytest.mark.solver
@pytest.mark.parametrize("arms", [False, True])
def test_a_folder_loads_whole_on_another_machine(tmp_path, another_machine, arms):
    tables = {"goal": {"nulls": [{"theta": 70, "depth_db": -3}]}, "simulation": {"quality": "draft"}}
    design = Design.from_arrays([-40, 40], WEIGHTS, "2.4 GHz", "mm", **tables)
    if arms:
        cross = {"kind": "cross", "count": [3, 1], "spacing": "45 mm", "arms": "multiplied"}
        design = design.replace(layout=cross, excitation={"weights": [0.5, 1, 0.5j]})
    result = arrayproof.verify(design, tmp_path / "a", frequencies="2.42 GHz")
    another_machine()
    loaded = arrayproof.load_result((tmp_path / "a").rename(tmp_path / "b"))

    assert loaded.to_dict() == json.loads(json.dumps(result.to_dict()))
    assert (loaded.all_requirements, loaded.warnings) == (result.all_requirements, result.warnings)
    for new, old in (
        (loaded.full_wave, result.full_wave),
        (loaded.other_frequencies[0], result.other_frequencies[0]),
    ):
        assert new.pattern.field(2.5, 1.0) == pytest.approx(old.pattern.field(2.5, 1.0))
        assert new.port_reflection_db == pytest.approx(old.port_reflection_db, nan_ok=True)
    assert loaded.full_wave.error(0.3, 0.0) == pytest.approx(result.full_wave.error(0.3, 0.0))
    if not arms:
        assert arrayproof.export(loaded, tmp_path / "files", "ffs,gerber").files["ffs"][0].stat().st_size > 0


@pytest.mark.parametrize(
    "name", ["table", "synthesize", "shared", "verify", "characterize", "tune", "compensate"]
)
def test_a_folder_of_the_first_format_loads_with_its_figures(name, another_machine):
    another_machine()
    result, written = (
        arrayproof.load_result(STORED / name),
        json.loads((STORED / name / "result.json").read_text()),
    )
    assert result.to_dict() == written
    assert (result.verdict, result.reason, result.synthesis) == tuple(
        map(written.get, ("verdict", "reason", "synthesis"))
    )
    assert [each.verdict for each in result.requirements] == [
        each["verdict"] for each in written["requirements"]
    ]
    assert list(result.warnings) == written["warnings"]
    assert (result.second is None) == (written["second"] is None)
    assert result.verdict.upper() in result._repr_html_()
    cuts = np.genfromtxt(STORED / name / "cuts.csv", delimiter=",", names=True)
    kind = result.judged.kind
    assert result.cuts.levels_db[kind].ravel().clip(-60) == pytest.approx(
        cuts[f"{kind}_db"].clip(-60), abs=0.01
    )
    if figures := written["full_wave"]:
        wave = result.full_wave
        assert (wave.realized_gain_dbi, wave.reflection_db) == pytest.approx(
            (figures["realized_gain_dbi"], figures["reflection_db"]), abs=1e-3
        )
        row = cuts[100]
        gain_dbi = figures["realized_gain_dbi"] + row["full_wave_db"]
        assert wave.gain_dbi(row["theta_deg"], row["phi_deg"]) == pytest.approx(gain_dbi, abs=0.01)
    if name == "tune":
        assert result.tuning.to_dict() == written["tuning"]
    if name == "compensate":
        assert result.compensation.before.verdict == written["compensation"]["before"]["verdict"]
    if name == "characterize":
        assert arrayproof.reweight(result, WEIGHTS).network.nports == 2


def test_what_a_folder_lacks_is_not_made_up(tmp_path, another_machine):
    another_machine()
    result = arrayproof.load_result(STORED / "verify")
    with pytest.raises(InputError, match="only in its cuts"):
        result.full_wave.gain_dbi(20, 45)
    with pytest.raises(InputError, match="does not hold the fields"):
        _ = result.full_wave.driven.reflected
    assert "ffs" in arrayproof.export(result, tmp_path, "all").skipped


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("result.json", lambda text: text[:200], "result.json: it is damaged"),
        ("result.json", lambda text: text.replace('"format": 1', '"format": 9'), "Upgrade"),
        ("result.json", lambda text: text.replace('"full_wave"', '"other"'), "damaged or incomplete"),
        ("design.toml", lambda text: text.replace("2.4 GHz", "2.45 GHz"), "changed after the run"),
        ("elements.csv", lambda text: text.replace(",1,", ",0.2,", 1), "changed after the run"),
    ],
)
def test_a_changed_folder_is_refused(tmp_path, name, edit, message):
    path = shutil.copytree(STORED / "verify", tmp_path / "run") / name
    path.write_text(edit(path.read_text()))
    with pytest.raises(InputError, match=message):
        arrayproof.load_result(path.parent)


def test_a_folder_without_a_result_is_refused(tmp_path):
    with pytest.raises(InputError, match="no output folder"):
        arrayproof.load_result(tmp_path)


def test_a_result_is_exported_with_its_own_weights(board, tmp_path):
    result = arrayproof.reweight(board, WEIGHTS)
    own = arrayproof.export(result, tmp_path / "result", "all")
    designed = arrayproof.export(result.design, tmp_path / "design", "csv,ffs,touchstone")
    assert not own.skipped
    for kind, paths in designed.files.items():
        assert [path.read_bytes() for path in own.files[kind]] == [path.read_bytes() for path in paths]
    rows = np.genfromtxt(own.files["csv"][0], delimiter=",", names=True)
    assert rows["amplitude"] * np.exp(1j * np.radians(rows["phase_deg"])) == pytest.approx(WEIGHTS)
    with pytest.raises(InputError, match="as it was judged"):
        arrayproof.export(result, tmp_path / "other", "csv", frequency="5 GHz")


def test_the_dataset_holds_the_gains_fields_and_s_matrix(board):
    data = arrayproof.reweight(board, 3 * WEIGHTS).to_xarray(step_deg=5)
    at = data.sel(theta_deg=25, phi_deg=130)
    embedded = board.characterized.response(np.radians(25), np.radians(130))
    gain = np.sum(np.abs(embedded @ WEIGHTS) ** 2) / np.sum(np.abs(WEIGHTS) ** 2)
    assert float(abs(at.e_theta) ** 2 + abs(at.e_phi) ** 2) == pytest.approx(gain)
    assert float(at.gain_dbi.sel(pattern="full_wave")) == pytest.approx(10 * np.log10(gain), abs=1e-3)
    assert data.s.sel(port=2, driven_port=1).values == pytest.approx(board.network.s[:, 1, 0])
    assert "e_theta" not in arrayproof.synthesize(board.design).to_xarray(30)
    with pytest.raises(InputError, match="step_deg"):
        board.to_xarray(0)


def test_the_notebook_view_has_the_verdict_and_keeps_text_as_text(board):
    result = arrayproof.verify(board.design.replace(title="<script>alert(1)</script>"))
    view = result._repr_html_()
    assert "<script" not in view and "&lt;script&gt;" in view
    assert result.verdict.upper() in view and f"{result.full_wave.realized_gain_dbi:.1f} dBi" in view


def test_reprs_are_short(board):
    parts = board, board.design, board.array, board.board, board.ideal, board.full_wave, board.cuts
    assert [
        each for each in map(repr, (*parts, board.characterized, board.full_wave.driven)) if len(each) > 250
    ] == []


@pytest.mark.parametrize("name", ["shared", "verify", "characterize", "tune", "compensate"])
def test_a_loaded_result_plots_its_cut(name, another_machine):
    from matplotlib.figure import Figure

    another_machine()
    result = arrayproof.load_result(STORED / name)
    axes = result.plot.cut(phi=0, ax=Figure().add_subplot())
    (line,) = (each for each in axes.lines if each.get_label() in (result.evaluations[-1].label, "After"))
    assert np.nanmax(line.get_ydata()) == pytest.approx(
        result.cuts.levels_db[result.evaluations[-1].kind][0].max(), abs=0.01
    )
