"""The command from end to end, on real openEMS."""

import json
import os
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest

pytestmark = pytest.mark.solver

STEERED = """frequency = "2.4 GHz"
[layout]
kind = "grid"
count = {count}
spacing = "0.5 lambda"
[element]
use = "thesis-patch"
[excitation]
steer = {{ theta = 20, phi = {phi} }}
"""


@pytest.mark.parametrize(("count", "phi"), [([6, 1], 0), ([1, 6], 90)])
def test_a_beam_steered_to_20_degrees_points_there(run, tmp_path, count, phi):
    (tmp_path / "a.toml").write_text(STEERED.format(count=count, phi=phi))
    done = run("verify", "a.toml", "-o", "out", "--quality", "draft", "--jobs", "1")
    assert done.returncode == 0, done.stderr
    assert "Realized gain" in done.stdout
    cuts = np.genfromtxt(tmp_path / "out/cuts.csv", delimiter=",", names=True)
    cut = cuts[cuts["phi_deg"] == phi]
    # The patch's own pattern pulls the beam of six elements about a degree toward broadside.
    assert cut["theta_deg"][np.argmax(cut["full_wave_db"])] == pytest.approx(20, abs=2)

    wave = json.loads((tmp_path / "out/result.json").read_text())["full_wave"]
    efficiency = wave["radiation_efficiency"] * (1 - 10 ** (wave["reflection_db"] / 10))
    expected = wave["directivity_dbi"] + 10 * np.log10(efficiency)
    assert wave["realized_gain_dbi"] == pytest.approx(expected, abs=0.2)


def test_an_output_folder_reruns_to_the_same_result_with_no_solver(run, tmp_path):
    (tmp_path / "a.csv").write_text("x_mm,y_mm,amplitude,phase_deg\n0,0,1,0\n57.3,4.1,0.6,25\n")
    cache = {"ARRAYPROOF_CACHE": str(tmp_path / "cache")}
    options = ("--frequency", "2.4 GHz", "--quality", "draft", "--jobs", "1")
    first = json.loads(run("verify", "a.csv", "-o", "one", "--json", *options, **cache).stdout)
    assert first["solver_runs"] == 1
    (tmp_path / "a.csv").unlink()
    again = json.loads(run("verify", "one", "-o", "two", "--json", **cache).stdout)
    assert again == first | {"solver_runs": 0}
    for name in ("cuts.csv", "elements.csv", "design.toml"):
        assert (tmp_path / "one" / name).read_bytes() == (tmp_path / "two" / name).read_bytes()


def test_sigterm_stops_the_solver_and_writes_nothing(tmp_path):
    command = [
        sys.executable,
        "-m",
        "arrayproof",
        "verify",
        "thesis-single",
        "--quality",
        "fine",
        "-o",
        "out",
    ]
    environment = os.environ | {"ARRAYPROOF_CACHE": str(tmp_path / "cache")}
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as process:
        solvers = []
        while not solvers:
            assert process.poll() is None
            time.sleep(0.1)
            solvers = [child for child in psutil.Process(process.pid).children() if has_a_model(child)]
        process.terminate()
    assert process.returncode == 143
    assert not psutil.wait_procs(solvers, timeout=5)[1]
    assert not (tmp_path / "out").exists()


def has_a_model(process):
    try:
        return any(argument.endswith(".xml") for argument in process.cmdline())
    except psutil.Error:
        return False


@pytest.mark.parametrize("case", ["thinned-line", "spaced-line"])
def test_a_synthesized_layout_goes_straight_on_to_the_solver(run, tmp_path, case):
    result = json.loads(run("verify", case, "-o", "out", "--quality", "draft", "--json").stdout)
    # Coupling costs the close patches over 3 dB, at every quality; both lines still beat a uniform one.
    assert result["full_wave"]["sidelobe_db"] < -15
    assert result["full_wave"]["hpbw_deg"] == pytest.approx(result["ideal"]["hpbw_deg"], rel=0.05)
    assert result["ideal"]["sidelobe_db"] < -14
