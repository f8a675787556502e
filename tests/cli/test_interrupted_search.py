"""Signals to the real command, in the middle of a search."""

import json
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

DESIGN = """
frequency = "2.4 GHz"
layout = { kind = "linear", count = 30, spacing = "0.5 lambda" }
synthesis = { vary = "thinning", method = "ga", generations = 1000, population = 20 }
"""


def signaled(tmp_path, number):
    (tmp_path / "design.toml").write_text(DESIGN)
    command = [sys.executable, "-m", "arrayproof", "synthesize", "design.toml", "-o", "out"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        # A test runner in the background passes on an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "Thinning" in process.stderr.readline()
        process.send_signal(number)
        said = process.stderr.read()
    return process.returncode, said


def test_ctrl_c_keeps_the_best_so_far(tmp_path):
    status, said = signaled(tmp_path, signal.SIGINT)
    result = json.loads((tmp_path / "out/result.json").read_text())
    assert status == 0
    assert "interrupted" in said
    assert any("interrupted" in warning for warning in result["warnings"])
    assert result["ideal"]["sidelobe_db"] < -15
    assert "best so far" in (tmp_path / "out/report.html").read_text()


def test_sigterm_ends_the_search(tmp_path):
    status, _ = signaled(tmp_path, signal.SIGTERM)
    assert status == 128 + signal.SIGTERM
    assert not (tmp_path / "out/result.json").exists()
