"""What PyAEDT and CST need of our files. verify/hfss.py gives them to the real PyAEDT."""

import json
import re
import runpy
import sys
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import MagicMock

import numpy as np
import pytest

from arrayproof.design.load import design_from_dict
from arrayproof.formats.exports import Bundle, cst, far_fields, hfss
from arrayproof.formats.fields.pattern_set import import_set
from arrayproof.geometry.build import build_board
from arrayproof.workflows.steps.prepare import checked_array

FREQUENCY = 2.4e9 + 1e3 / 3


def line(count):
    design = design_from_dict(
        {
            "frequency": f"{FREQUENCY!r} Hz",
            "layout": {"kind": "linear", "count": count, "spacing": "0.5 lambda"},
            "element": {"use": "thesis-patch"},
            "excitation": {"steer": {"theta": 30, "phi": 0}},
        }
    )
    array = checked_array(design)
    return Bundle(design, array, build_board(design, array), MagicMock(), str)


def write_set(folder, bundle, array):
    files = far_fields.FFD.files(
        replace(bundle, characterized=array, driven=array.drive(bundle.array.weights))
    )
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return json.loads(files["ffd-set.json"])


@pytest.mark.parametrize("has_match", [True, False])
def test_a_set_has_what_pyaedt_looks_up_and_invents_nothing(tmp_path, made_up_array, has_match):
    bundle = line(2)
    array = made_up_array(bundle.board.centers, np.eye(2) / 2, FREQUENCY)
    if not has_match:
        array = replace(array, scattering=array.scattering * np.nan)
    index = write_set(tmp_path, bundle, array)
    assert (tmp_path / index["touchstone_file"]).is_file() == has_match
    assert ("only the realized gain" in str(bundle.warn.call_args_list)) != has_match
    for port in index["element_pattern"].values():
        hertz = float(re.search(r"Frequency (\S+)", (tmp_path / port["file_name"]).read_text())[1])
        powers = [
            {float(at): watts for at, watts in port[f"{kind}_power"].items()}.get(hertz)
            for kind in ("incident", "accepted", "radiated")
        ]
        # The current is 1 - S = 1/2, and cos^4(theta / 2) has the mean 1/3.
        assert powers == pytest.approx([1, 0.75 if has_match else None, 1 / 12])


def test_the_ports_of_a_long_line_share_one_grid(tmp_path, made_up_array):
    bundle = line(9)
    write_set(tmp_path, bundle, made_up_array(bundle.board.centers, None, FREQUENCY))
    assert len({path.read_text().partition("Frequencies")[0] for path in tmp_path.glob("port-*")}) == 1


def test_an_index_with_a_null_touchstone_file_and_no_accepted_power_opens(tmp_path, made_up_array):
    bundle = line(2)
    array = made_up_array(bundle.board.centers, None, FREQUENCY)
    index = write_set(tmp_path, bundle, array) | {"touchstone_file": None}
    for port in index["element_pattern"].values():
        del port["accepted_power"]
    (tmp_path / "ffd-set.json").write_text(json.dumps(index))
    read, _ = import_set(tmp_path / "ffd-set.json", bundle.board.centers, FREQUENCY)
    angles = np.array([0.3, 1.1]), np.array([0.2, 4.0])
    assert not read.has_match
    assert read.response(*angles) == pytest.approx(array.response(*angles), abs=1e-4)


@pytest.mark.parametrize(
    ("version", "runs"),
    [(None, False), ("0.9.11", False), ("0.24.1", False), ("0.25.1", True), ("1.10.dev0", True)],
)
def test_the_hfss_script_stops_on_an_old_pyaedt_before_it_opens_hfss(tmp_path, monkeypatch, version, runs):
    script, application = tmp_path / "model.py", MagicMock()
    script.write_bytes(hfss.EXPORT.files(line(2))["hfss-model.py"])
    core = version and SimpleNamespace(Hfss=application, __version__=version)
    monkeypatch.setitem(sys.modules, "ansys.aedt.core", core)
    if runs:
        runpy.run_path(str(script))
        (sources,) = application.return_value.edit_sources.call_args.args
        assert sources.keys() == {"Port1:1", "Port2:1"}
    else:
        with pytest.raises(SystemExit, match=r"needs PyAEDT 0\.25\.1 or later"):
            runpy.run_path(str(script))
        assert not application.called


def test_the_cst_macro_drives_every_port_in_one_labelled_excitation():
    macro = cst.EXPORT.files(line(700))["cst-model.bas"].decode()
    procedures = dict(re.findall(r"(?ms)^Sub (\w+)(.*?)^End Sub", macro))
    assert max(map(len, procedures.values())) < 2**15  # half of VBA's limit
    run = "".join(procedures[name] for name in procedures["Main"].split()).replace('""', '"')
    (step,) = re.findall(r"(?s)\.ResetExcitationModes.*?AddToHistory", run)
    assert '.SParameterPortExcitation "False"' in step
    assert '.SetSimultaneousExcitAutoLabel "False"' in step
    assert '.SetSimultaneousExcitationLabel "weights"' in step
    drives = np.array(re.findall(r'ExcitationPortMode "(\d+)", "1", "(\S+)", "(\S+)",', step), dtype=float)
    assert drives[:, 0].tolist() == list(range(1, 701))
    waves = drives[:, 1] * np.exp(1j * np.radians(drives[:, 2]))
    assert waves[1:] / waves[:-1] == pytest.approx(np.full(699, -1j), abs=1e-4)  # k d sin(30°) is 90°
