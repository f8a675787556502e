import json

import numpy as np
import pytest

import arrayproof

LINE = """frequency = "2.4 GHz"
[layout]
kind = "linear"
count = 8
spacing = "0.5 lambda"
"""
TABLE = "x_mm,y_mm,amplitude,phase_deg\n0,0,0.5,0\n60,5,1,10\n125,0,0,0\n190,-3,0.7,-20\n"
FILES = {"cuts.csv", "design.toml", "elements.csv", "report.html", "result.json"}
FILES |= {f"{name}.{kind}" for name in ("cuts", "pattern-uv", "pattern-3d") for kind in ("svg", "png")}


def save(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def content(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


def test_the_files_of_a_chebyshev_line_hold_its_closed_form(tmp_path):
    text = LINE + '[excitation]\ntaper = { kind = "chebyshev", sidelobe_db = -25 }\n'
    result = arrayproof.synthesize(save(tmp_path / "line.toml", text), tmp_path / "out")
    assert content(tmp_path / "out").keys() == FILES

    document = json.loads((tmp_path / "out/result.json").read_text())
    assert document == result.to_dict()
    assert (document["format"], document["verdict"], document["solver_runs"]) == (1, "pass", 0)
    assert "nothing can fail" in document["reason"]
    assert document["full_wave"] is None
    assert document["array_factor"]["sidelobe_db"] == pytest.approx(-25, abs=0.01)

    cuts = np.genfromtxt(tmp_path / "out/cuts.csv", delimiter=",", names=True)
    assert set(cuts["phi_deg"]) == {0, 90}
    cut = cuts[cuts["phi_deg"] == 0]
    assert cut["theta_deg"][[0, -1]].tolist() == [-90, 90]
    assert 0 < np.diff(cut["theta_deg"]).min() <= np.diff(cut["theta_deg"]).max() <= 0.5
    ratio = 10 ** (25 / 20)
    x = np.cosh(np.arccosh(ratio) / 7) * np.cos(np.pi / 2 * np.sin(np.radians(cut["theta_deg"])))
    expected = np.abs(np.polynomial.Chebyshev.basis(7)(x)) / ratio
    np.testing.assert_allclose(10 ** (cut["array_factor_db"] / 20), expected, atol=1e-4)


def test_a_missed_limit_fails_with_its_reason(tmp_path):
    result = arrayproof.synthesize(save(tmp_path / "line.toml", LINE + "[goal]\nsidelobe_db = -20\n"))
    (requirement,) = result.to_dict()["requirements"]
    assert result.verdict == requirement["verdict"] == "fail"
    assert requirement["array_factor_db"] == pytest.approx(-12.8, abs=0.05)
    assert requirement["margin_db"] == pytest.approx(-20 - requirement["ideal_db"])
    assert "over the limit of -20 dB" in result.reason
    assert [path.name for path in tmp_path.iterdir()] == ["line.toml"]


@pytest.mark.parametrize(("model", "judged"), [("ideal", "ideal"), ("array-factor", "array_factor")])
def test_the_verdict_is_on_the_model_that_was_synthesized_on(tmp_path, model, judged):
    text = LINE + f'[goal]\nsidelobe_db = -20\nmain_lobe_deg = 46\n[synthesis]\nmodel = "{model}"\n'
    result = arrayproof.synthesize(save(tmp_path / "line.toml", text))
    assert (result.judged.kind, result.verdict) == (judged, "pass")


def test_a_moved_folder_reruns_to_the_same_files_without_its_table(tmp_path):
    table = save(tmp_path / "mine.csv", TABLE)
    arrayproof.synthesize(table, tmp_path / "first", frequency="2.4 GHz")
    table.unlink()
    moved = (tmp_path / "first").rename(tmp_path / "moved é")
    before = content(moved)
    assert before["input-table.csv"].decode() == TABLE
    arrayproof.synthesize(moved, moved)
    assert content(moved) == before

    arrayproof.synthesize(save(tmp_path / "line.toml", LINE), moved)
    assert content(moved).keys() == FILES


def test_overlapping_patches_are_only_a_warning(tmp_path):
    design = save(tmp_path / "line.toml", LINE.replace("0.5 lambda", "20 mm"))
    assert any("overlap" in warning for warning in arrayproof.synthesize(design, tmp_path / "out").warnings)


def test_a_grating_lobe_and_an_undeclared_steering_are_warned_of(tmp_path):
    wide = arrayproof.synthesize(save(tmp_path / "line.toml", LINE.replace("0.5 lambda", "1.5 lambda")))
    assert any("grating lobe" in warning for warning in wide.warnings)
    rows = "".join(f"{62.5 * n},0,1,{-90 * n}\n" for n in range(8))
    table = save(tmp_path / "steered.csv", "x_mm,y_mm,amplitude,phase_deg\n" + rows)
    assert any("`steer`" in warning for warning in arrayproof.synthesize(table, frequency=2.4e9).warnings)
