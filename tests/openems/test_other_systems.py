"""What differs on Windows and macOS, as far as it can be shown on any system."""

import resource
from types import SimpleNamespace

import pytest

import arrayproof
from arrayproof import InputError, SolverError
from arrayproof.design.load import design_from_dict
from arrayproof.openems.launch import cost
from arrayproof.openems.launch.install import find_executable
from arrayproof.openems.launch.process import allow_open_files, check_status
from arrayproof.openems.readout.log import check_log

FINISHED = "Time for 100 iterations with 1000 cells : 1 sec\n"


@pytest.mark.parametrize(
    "line",
    [
        "Can't open file: port_it_255",
        "ProcessFieldsTD::Process: can't dump to file... disabled! ",
        "cannot allocate aligned memory",
        "Energy: ~-nan(ind)",
    ],
)
def test_a_complaint_fails_a_run_that_went_on_to_its_end(line):
    check_log(FINISHED, 100)
    with pytest.raises(SolverError) as caught:
        check_log(f"{line}\r\n{FINISHED}", 100)
    assert line.strip() in str(caught.value)
    assert ("limit on open files" in str(caught.value)) == line.startswith("Can't open")


@pytest.mark.parametrize("command", [arrayproof.verify, arrayproof.characterize])
def test_more_ports_than_windows_can_hold_are_refused_beforehand(monkeypatch, command):
    monkeypatch.setattr(cost, "sys", SimpleNamespace(platform="win32"))
    cost.check_ports_here(254)
    layout = {"kind": "grid", "count": [17, 15], "spacing": "0.5 lambda"}
    with pytest.raises(InputError, match=r"layout: 255 ports .* 254 .* Windows"):
        command(design_from_dict({"frequency": "2.4 GHz", "layout": layout}))


def test_a_path_that_windows_left_in_quotes_is_found(tmp_path, monkeypatch):
    program = tmp_path / "Program Files" / "openEMS"
    program.parent.mkdir()
    program.touch(mode=0o755)
    monkeypatch.setenv("ARRAYPROOF_OPENEMS", f'"{program}" ')
    assert find_executable().program == str(program)


def test_a_missing_dll_is_named():
    with pytest.raises(SolverError, match=r"0xC0000135.*DLLs is missing"):
        check_status(3221225781)


@pytest.mark.parametrize(
    ("hard", "cure"), [(1024, "ulimit -Hn"), (resource.RLIM_INFINITY, "maxfilesperproc")]
)
def test_a_limit_on_open_files_that_cannot_be_raised_is_named(monkeypatch, hard, cure):
    def refuse(*_):
        raise ValueError("not allowed to raise maximum limit")

    monkeypatch.setattr(resource, "getrlimit", lambda _: (256, hard))
    monkeypatch.setattr(resource, "setrlimit", refuse)
    allow_open_files(256)
    with pytest.raises(SolverError, match=cure):
        allow_open_files(10256)


@pytest.mark.solver
def test_folders_with_spaces_and_accents_serve(tmp_path, monkeypatch):
    folder = tmp_path / "Zoë's error study (1)"
    folder.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    monkeypatch.setenv("ARRAYPROOF_CACHE", str(folder / "the cache"))
    result = arrayproof.verify("thesis-single", folder / "out put", quality="draft")
    assert result.full_wave.resonance_hz == pytest.approx(2.43e9, rel=0.01)
