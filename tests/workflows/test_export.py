import ast
import json
import subprocess

import numpy as np
import pytest
from scipy.io import loadmat

import arrayproof
from arrayproof import InputError
from arrayproof.design.load import design_from_dict
from arrayproof.formats.exports import formats

OWN = ["weights", "cst", "hfss", "openems"]
TITLE = 'a "b"\nKill x _\r$\\frac$ \u00e9'
ON_ONE_LINE = 'a "b" Kill x _ $\\frac$ \u00e9'


def line(spacing="0.5 lambda", **more):
    return design_from_dict(
        {
            "title": TITLE,
            "frequency": "2.4 GHz",
            "layout": {"kind": "linear", "count": 3, "spacing": spacing},
            "element": {"use": "thesis-patch"},
            "excitation": {"steer": {"theta": 30, "phi": 0}},
            "simulation": {"quality": "draft"},
        }
        | more
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name[0] != "."}


def test_every_file_has_the_same_weights_under_the_elements_own_numbers(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("x_mm,y_mm,amplitude,phase_deg\n0,5,1,0\n60,5,0,0\n120,5,0.5,-40\n")
    layout = {"kind": "table", "file": str(table), "unused": "removed"}
    out = tmp_path / "out"
    arrayproof.export(line(layout=layout, excitation={}), out, OWN)
    expected = [1, 0, 0.5 * np.exp(-1j * np.radians(40))]
    assert np.load(out / "weights.npz")["weights"] == pytest.approx(expected)
    assert loadmat(out / "weights.mat")["weights"].ravel() == pytest.approx(expected)
    assert json.loads((out / "weights.json").read_text())["elements"][2]["phase_deg"] == -40
    for name, last in {
        "weights.csv": "3,120,5,0.5,-40",
        "hfss-sources-modal.csv": "Port3:1,0.25W,-40deg",
        "hfss-sources-terminal.csv": "Port3_T1,0.5V,-40deg",
        "hfss-array.txt": "120mm 5mm 0mm 0.5 -40deg",
        "cst-array.tsv": "3\t0.12\t0.005\t0\t0.5\t-40\t0\t0\t0",
    }.items():
        assert (out / name).read_text().splitlines()[-1] == last
    macro = (out / "cst-model.bas").read_text().replace('""', '"')
    assert 'ExcitationPortMode "3", "1", "0.5", "-40"' in macro
    assert '.SetP2 "False", "120", "-1.175", "1.6"' in macro
    assert "patch_2" not in macro


def test_the_title_stays_text_and_a_repeat_is_identical(tmp_path):
    for folder in "ab":
        arrayproof.export(line(), tmp_path / folder, OWN)
    files = contents(tmp_path / "a")
    assert files == contents(tmp_path / "b")
    assert [row[:1] for row in files["cst-model.bas"].splitlines() if b"Kill" in row] == [b"'"]
    for name in ("hfss-model.py", "openems-model.py"):
        assert ON_ONE_LINE in [getattr(node, "value", None) for node in ast.walk(ast.parse(files[name]))]


def test_uncorrected_sources_in_the_openems_model_are_warned_of(tmp_path):
    foam = line("0.65 lambda", element={}, board={"permittivity": 1.05, "thickness": "10 mm"})
    assert "not quite 50 ohm" in "".join(arrayproof.export(foam, tmp_path / "foam", "openems").warnings)
    assert not arrayproof.export(line(), tmp_path / "fr4", "openems").warnings


def test_codes_give_back_the_weights(tmp_path):
    design = line(
        layout={"kind": "linear", "count": 6, "spacing": "0.5 lambda"},
        goal={"sidelobe_db": -18, "main_lobe_deg": 70},
        synthesis={"vary": "amplitude", "amplitude_bits": 5, "phase_bits": 4},
    )
    arrayproof.export(design, tmp_path, "NPZ")
    stored = np.load(tmp_path / "weights.npz")
    assert stored["attenuator_code"].max() > 0
    coded = 10 ** (-stored["attenuator_code"] / 20) * np.exp(2j * np.pi * stored["phase_code"] / 16)
    assert coded == pytest.approx(stored["weights"])
    arrayproof.export(design, tmp_path, "csv")
    read_back = arrayproof.synthesize(tmp_path / "weights.csv", frequency="2.4 GHz")
    assert read_back.array.weights == pytest.approx(coded)


def test_a_folder_keeps_its_files_and_its_exports(tmp_path):
    arrayproof.synthesize(line(), tmp_path)
    before = contents(tmp_path)
    arrayproof.export(tmp_path, tmp_path, "csv")
    arrayproof.export(tmp_path, tmp_path, "cst")
    after = contents(tmp_path)
    assert before.items() < after.items()
    assert {"weights.csv", "cst-model.bas"} < after.keys()
    arrayproof.synthesize(line(), tmp_path)
    assert contents(tmp_path).keys() == after.keys()
    (tmp_path / "weights.csv").write_text("mine")
    with pytest.raises(InputError, match="will not overwrite"):
        arrayproof.export(tmp_path, tmp_path, "csv")
    (tmp_path / "elements.csv").write_text("x_mm,y_mm,amplitude,phase_deg\n7,0,0.25,10\n")
    arrayproof.export(tmp_path, tmp_path / "new", "csv")
    assert (tmp_path / "new/weights.csv").read_text().splitlines()[1:] == ["1,7,0,0.25,10"]


def test_a_shared_aperture_exports_alike_from_design_and_folder(tmp_path):
    design = line(shared={"frequency": "3 GHz"}, excitation={})
    arrayproof.synthesize(design, tmp_path / "run")
    arrayproof.export(design, tmp_path / "a", "hfss")
    arrayproof.export(tmp_path / "run", tmp_path / "b", "hfss")
    assert "second-hfss-model.py" in contents(tmp_path / "a")
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_what_cannot_be_written_is_listed_or_refused(tmp_path):
    with pytest.raises(InputError, match='Did you mean "hfss"'):
        arrayproof.export(line(), tmp_path, "hfs")
    with pytest.raises(InputError, match=r"gerber +Gerber layers"):
        arrayproof.export(line(), tmp_path, [])
    with pytest.raises(InputError, match="overlap"):
        arrayproof.export(line("10 mm"), tmp_path, ["csv", "cst"])
    for name, each in formats().items():
        if each.needs in ("run", "characterization"):
            with pytest.raises(InputError, match="needs a run first: `arrayproof"):
                arrayproof.export(line("71 mm"), tmp_path, name)
    assert not contents(tmp_path)
    done = arrayproof.export(line("10 mm"), tmp_path, "all")
    assert "overlap" in done.skipped["cst"]
    assert "csv" in done.files


@pytest.mark.solver
def test_a_characterized_folder_exports_into_itself_with_no_cache(tmp_path, monkeypatch):
    folder = tmp_path / "out"
    arrayproof.characterize(
        line(layout={"kind": "linear", "count": 2, "spacing": "0.5 lambda"}), folder, jobs=1
    )
    before = contents(folder)
    monkeypatch.setenv("ARRAYPROOF_CACHE", str(tmp_path / "empty"))
    assert not arrayproof.export(folder, folder, "all").skipped
    assert before.items() < contents(folder).items()


@pytest.mark.solver
def test_the_openems_script_gives_the_pattern_of_verify(tmp_path, bindings_python):
    result = arrayproof.verify(line(), tmp_path)
    arrayproof.export(tmp_path, tmp_path, "openems")
    command = [bindings_python, tmp_path / "openems-model.py"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "still ring" not in done.stdout
    (table,) = tmp_path.glob("openems-run-*/pattern.csv")
    phi, theta, level = np.loadtxt(table, delimiter=",", skiprows=1).T
    field = result.full_wave.pattern.field(np.radians(abs(theta)), np.radians(phi + 180 * (theta < 0)))
    expected = np.linalg.norm(field, axis=-1)
    error = np.abs(10 ** (level / 20) - expected / expected.max()).max()
    assert 20 * np.log10(error) < -40
