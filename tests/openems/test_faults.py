"""Faults of the solver, with real processes, and the cleaning up afterwards."""

import os
import re
import shutil
import time
from pathlib import Path

import pytest
from typer.testing import CliRunner

from arrayproof.cli.app import app
from arrayproof.core.errors import InputError, SolverError
from arrayproof.core.progress import SILENT
from arrayproof.openems.launch.cache import claim
from arrayproof.openems.launch.executors import run_each
from arrayproof.openems.launch.install import HOW_TO_INSTALL
from arrayproof.openems.launch.scratch import run_folder

IMPATIENT = "from arrayproof.openems.launch import process; process.IDLE_SECONDS = 0.5"


def start(lab, prelude, *arguments, **environment):
    return lab.start(
        "a", "-c", f"{prelude}\nfrom arrayproof.cli import main; main()", *arguments, **environment
    )


def fake(lab, script):
    (lab.folder / "solver").write_text(f'#!/bin/sh\necho "$$ $PPID" >> "{lab.folder}/starts"\n{script}\n')


def failure(lab, **environment):
    status = start(lab, IMPATIENT, "verify", "design.toml", "-o", "out", **environment).wait(200)
    message = lab.log("a")
    assert status == 3, message
    assert "Traceback" not in message
    assert not lab.living_solvers()
    assert not [
        *lab.folder.glob("a/cache/*"),
        *lab.folder.glob("a/tmp/arrayproof-run-*"),
        *lab.folder.glob("out"),
    ]
    return message.partition("Error: ")[2]


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("exit 7", "exit status 7"),
        ("kill -9 $$", "signal 9"),
        ("sleep 600", "hung"),
        ("echo 'Energy: ~-nan'", "nan"),
        ("exit 0", "without simulating"),
        ("echo 'Time for 99999999 iterations'", "openEMS"),
    ],
)
def test_a_faulty_solver_exits_3_names_its_log_and_leaves_nothing(lab, script, cause):
    fake(lab, f"echo last words\n{script}")
    message = failure(lab)
    assert "openEMS" in message
    assert cause in message
    assert "last words" in Path(re.search(r"Its log is (.*?\.log)", message)[1]).read_text()


@pytest.mark.solver
def test_a_real_run_that_diverges_is_never_reported(lab):
    (lab.folder / "table.csv").write_text("x_mm,y_mm\n0,0\n")
    fake(
        lab,
        f'sed -i \'s/ TimeStep="[^"]*"/ TimeStep="2e-11"/\' "$1"\nexec "{lab.real_solver}" "$@"',
    )
    assert "Its log is" in failure(lab)


def test_a_missing_solver_says_how_to_install_it(lab):
    message = failure(lab, PATH="", ARRAYPROOF_OPENEMS="", ARRAYPROOF_OPENEMS_PYTHON=shutil.which("false"))
    assert "openEMS is not installed" in message
    assert HOW_TO_INSTALL in message


def test_an_unusable_temporary_folder_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    with pytest.raises(SolverError, match="TMPDIR"), run_folder():
        pass


@pytest.fixture
def cache(lab, monkeypatch):
    """Runs `arrayproof cache` on the folders of the lab's commands."""
    for name in ("cache", "tmp"):
        (lab.folder / "a" / name).mkdir(parents=True)
    monkeypatch.setenv("ARRAYPROOF_CACHE", str(lab.folder / "a/cache"))
    monkeypatch.setattr("tempfile.tempdir", str(lab.folder / "a/tmp"))
    return lambda *arguments: CliRunner().invoke(app, ["cache", *arguments], catch_exceptions=False).stdout


def test_pruning_removes_what_a_kill_left_but_nothing_of_a_running_command(lab, cache):
    fake(lab, "while echo; do sleep 0.1; done")
    command = start(lab, "", "verify", "design.toml")
    lab.until(lab.starts)
    assert "Removed 0 items" in cache("prune", "--all")
    command.kill()
    command.wait()
    lab.until(lambda: not lab.living_solvers(), 30)
    assert cache("list").count(" leftover ") == 2
    assert "Removed 2 items" in cache("prune")
    assert not [*lab.folder.glob("a/cache/*"), *lab.folder.glob("a/tmp/*")]


def test_pruning_goes_by_age_and_size_and_spares_the_users_files(lab, cache):
    folder = lab.folder / "a"
    runs = [folder / f"cache/run-{days:032x}.npz" for days in (1, 5, 10, 40)]
    for path, days in zip(runs, (1, 5, 10, 40), strict=True):
        path.write_bytes(bytes(10_000))
        os.utime(path, (time.time() - days * 86400,) * 2)
    failed = folder / "tmp/arrayproof-failed-x"
    theirs = [folder / "cache/run-1.npz", folder / "tmp/arrayproof-run-mine/model.xml", failed / "notes.txt"]
    for path in theirs:
        path.parent.mkdir(exist_ok=True)
        path.write_text("mine")
    assert "4 items, 0.04 MB" in cache("list")
    for options, left in (((), 4), (("--older-than", "30d"), 3), (("--max-size", "25 kB"), 2)):
        cache("prune", *options)
        assert [path for path in runs if path.exists()] == runs[:left]
    with claim("f" * 32), run_folder() as running:
        host = (running / ".arrayproof-owner").read_text().split(" ", 1)[1]
        (failed / ".arrayproof-owner").write_text(f"99999999 {host}")
        (failed / "openEMS.log").touch()
        assert "Removed 3 items" in cache("prune", "--all")
    assert {path for path in folder.rglob("*") if path.is_file()} == set(theirs)


@pytest.mark.parametrize("options", [("--older-than", "30"), ("--older-than", "-1d"), ("--max-size", "lots")])
def test_pruning_never_guesses_an_amount(cache, options):
    with pytest.raises(InputError, match=options[0]):
        cache("prune", *options)


def test_no_run_starts_after_one_has_failed():
    started = []

    def solve(key, report):
        started.append(key)
        raise SolverError(f"run {key} failed")

    with pytest.raises(SolverError, match="run a failed"):
        run_each("abcdef", solve, 1, SILENT)
    assert started == ["a"]
